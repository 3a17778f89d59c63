package io.tightbeam.transport;

import java.net.InetAddress;
import java.security.cert.X509Certificate;
import java.util.List;
import java.util.Optional;

/** The other end of a connection, which may be a gateway rather than the frame's sender. */
public interface Peer {
    /** Returns the peer's address as text, such as {@code 10.0.0.5:41234}. */
    String address();

    /** Returns the peer's IP address, if the transport has such a thing. */
    Optional<InetAddress> ip();

    /** Returns the chain that the peer proved in its handshake, its own certificate first; empty if it is anonymous. */
    List<X509Certificate> certificateChain();

    /** Returns the peer's own certificate, unless it is anonymous. */
    default Optional<X509Certificate> certificate() {
        return certificateChain().stream().findFirst();
    }
}
