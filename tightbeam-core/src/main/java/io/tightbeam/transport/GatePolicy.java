package io.tightbeam.transport;

import io.tightbeam.frame.Frame;

/**
 * Admits or refuses frames before anything in them is verified, decrypted or decoded.
 *
 * <p>Called concurrently. A gate that throws refuses the call as {@code failed}.
 */
@FunctionalInterface
public interface GatePolicy {
    /** Judges a frame, whose contents are so far only the sender's claims. A stream opens with an empty frame that has no id. */
    Verdict evaluate(Frame frame, CallInfo call);

    /**
     * Returns whether {@link #evaluate} is quick and never waits. Such gates, when they come first, run on the event
     * loop and refuse calls before they queue; any other gate moves the call to a handler thread.
     */
    default boolean isNonBlocking() {
        return false;
    }
}
