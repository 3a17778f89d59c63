package io.tightbeam.semp.trust;

import io.tightbeam.semp.Term;
import io.tightbeam.transport.Peer;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** A function that TRUST peers may call. */
@FunctionalInterface
public interface TrustHandler {
    /**
     * Returns the result, which is written as {@link Term#of} writes it. Called concurrently, on a thread that may block
     * and that is interrupted when the call's time is up. A throw closes the connection and raises the peer's suspicion.
     */
    @Nullable
    Object call(List<Term> arguments, Peer peer) throws Exception;
}
