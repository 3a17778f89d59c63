package io.tightbeam.internal.util;

import java.time.Duration;
import java.util.concurrent.CancellationException;
import java.util.concurrent.CompletionException;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.Future;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;

/** Bounded waits and unwrapping for futures. */
public final class Futures {
    /** Marks the threads that serve sockets, on which nothing may wait. */
    public interface EventLoopThread {}

    private Futures() {}

    /** Returns the failure that a future's wrapper exceptions stand for. */
    public static Throwable unwrap(Throwable failure) {
        Throwable cause = failure.getCause();
        boolean wrapper = failure instanceof CompletionException || failure instanceof ExecutionException;
        return wrapper && cause != null ? unwrap(cause) : failure;
    }

    public static boolean onEventLoop() {
        return Thread.currentThread() instanceof EventLoopThread;
    }

    /** Throws if waiting here would stall every connection of an event loop. */
    public static void checkMayBlock(String alternative) {
        if (onEventLoop()) {
            throw new IllegalStateException("A non-blocking handler or callback must not wait; use " + alternative);
        }
    }

    /** Waits for {@code future} to end in any way, and returns whether it did in time. Keeps an interrupt pending. */
    public static boolean await(Future<?> future, Duration timeout) {
        try {
            future.get(timeout.toNanos(), TimeUnit.NANOSECONDS);
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        } catch (ExecutionException | CancellationException | TimeoutException e) {
            return future.isDone();
        }
        return future.isDone();
    }
}
