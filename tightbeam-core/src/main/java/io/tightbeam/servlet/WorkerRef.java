package io.tightbeam.servlet;

import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import org.jspecify.annotations.Nullable;

/**
 * A handle on a worker: a function that takes one message at a time from a bounded queue, on a thread of its own.
 *
 * <p>A worker needs no locks, and its failures fail only the message that caused them. A message relayed from a handler
 * inherits that call's priority, trace and logging context. Thread-safe.
 *
 * @param <Q> the message type
 * @param <R> the result type
 */
public interface WorkerRef<Q, R> extends AutoCloseable {
    /** What a worker does with each message. */
    @FunctionalInterface
    interface Work<Q, R> {
        /** Returns the result; whatever it throws fails this message alone. */
        @Nullable
        R apply(Q message) throws Exception;
    }

    /** Returns a builder for a worker that does {@code work}. */
    static <Q, R> WorkerBuilder<Q, R> builder(String name, Work<Q, R> work) {
        return new WorkerBuilder<>(name, work);
    }

    /** Returns the name used in logs, threads and observations. */
    String name();

    /**
     * Queues {@code message} and returns at once, so that several workers can run in parallel.
     *
     * <p>The future completes on the worker's thread, so attach nothing slow to it. It fails with what the worker threw,
     * or with a {@link StatusException} if the queue is full ({@code busy}), a receptor refuses, or the worker is closed
     * ({@code unavailable}). Cancelling it withdraws a message that is still queued.
     */
    CompletableFuture<R> relay(Q message);

    /**
     * Relays {@code message} and waits: until the deadline of the call being served, or else for the worker's timeout.
     *
     * @throws StatusException as {@link #relay} fails, or with {@code timeout}
     * @throws CompletionException around a checked exception of the worker's; unchecked ones are thrown as they are
     */
    R call(Q message);

    /** Returns how many messages wait. */
    int queued();

    /** Waits until no message is queued or in hand, and returns whether that happened in time. */
    boolean awaitIdle(Duration timeout);

    /** Refuses further messages, and waits up to the worker's timeout for those already taken; the rest then fail. */
    @Override
    void close();
}
