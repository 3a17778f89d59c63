package io.tightbeam.transport.internal.call;

import io.tightbeam.frame.Frame;
import io.tightbeam.internal.util.MemoryGrant;
import io.tightbeam.transport.Deadline;
import io.tightbeam.transport.Peer;
import java.time.Duration;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** A request that a transport has received. Its methods may be called from any thread. */
public interface InboundCall extends MemoryGrant {
    /** Returns the servlet named, or empty text. */
    String servlet();

    /** Returns the request, or an empty frame that stands for the opening of a stream. */
    Frame frame();

    /** Returns the streams of a call that is not unary. */
    default @Nullable InboundStreams streams() {
        return null;
    }

    Peer peer();

    /** Returns how old the source allows a signed frame to be, or null to leave that to the server's replay window. */
    default @Nullable Duration maxAge() {
        return null;
    }

    Deadline deadline();

    /** Returns the caller's trace context. */
    Map<String, String> context();

    /** Returns whether the caller is gone, has cancelled, or has run out of time. */
    boolean isCancelled();

    /** Runs {@code action}, which must not block, once the call is cancelled, or now if it already is. */
    void onCancel(Runnable action);

    /** Returns a number that stands for the caller: the peer, or whoever a gateway says that it relays for. */
    default long caller() {
        return Callers.tagOf(peer());
    }

    /** Returns whether the caller has room for this call's reply, beside those that it has yet to read. */
    default boolean tryStart() {
        return true;
    }

    /** Runs {@code resume}, which must not block, once {@link #tryStart()} would be true, unless the call ends first. */
    default void whenMayStart(Runnable resume) {
        resume.run();
    }

    /** Ends the call and frees what it holds. Must be called exactly once, even after it was cancelled. */
    void reply(Outcome outcome, @Nullable Frame frame);
}
