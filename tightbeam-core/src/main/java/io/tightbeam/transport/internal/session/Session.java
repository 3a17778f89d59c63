package io.tightbeam.transport.internal.session;

import io.tightbeam.transport.internal.wire.Envelope;
import io.tightbeam.transport.internal.wire.Violation;
import org.jspecify.annotations.Nullable;

/** One side's calls on a connection. Output is pulled, so nothing is encoded that the link cannot take. */
interface Session {
    /** What {@link #sweep} returns when nothing can expire. */
    long NEVER = Long.MAX_VALUE;

    /** Takes an envelope, or throws {@link Violation}. */
    void receive(Envelope envelope);

    /** Returns the next envelope to send, if there is one. Must not call out to handlers or callers. */
    @Nullable
    Envelope next();

    /** Ends the calls whose time is up, and returns the nanoseconds until the next could be. */
    long sweep(long now);

    /** Returns whether no call is under way. */
    boolean isIdle();

    /** Takes no more calls, and has the connection finish once those under way have ended. */
    void drain();

    /** Ends every call, because the connection is gone. */
    void abort(String reason);

    /** Queues a ping, or returns false if this protocol has none. */
    default boolean ping() {
        return false;
    }

    /** Returns the envelope that tells the peer of its violation, if this protocol has one. */
    default @Nullable Envelope protest() {
        return null;
    }

    /** Returns whether the calls received can still be answered after the peer has ended its output. */
    default boolean outlivesInput() {
        return false;
    }
}
