package io.tightbeam.transport;

import io.tightbeam.frame.Frame;
import java.security.cert.X509Certificate;
import java.util.Optional;

/** A call that was not accepted. The runtime implements this, and later releases may add methods. */
public interface Refusal {
    /** Returns the servlet's name, empty text if the call named none, or {@code ?} if what it named is not a valid name. */
    String servlet();

    /** Returns the other end. */
    Peer peer();

    /** Returns how the call ended. */
    Status status();

    /** Returns the reason that the caller gets, or empty text. */
    String reason();

    /** Returns whether it is certain that no handler ran. */
    boolean isUnprocessed();

    /**
     * Returns the request, which may be forged. For a stream it is the request that was refused, if one was. It is empty
     * if the call ended before a whole frame was read or built.
     */
    Optional<Frame> frame();

    /** Returns who signed the request, if this server had verified that by the time it refused. */
    Optional<X509Certificate> signer();
}
