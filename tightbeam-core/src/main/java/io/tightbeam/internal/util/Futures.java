package io.tightbeam.internal.util;

import java.time.Duration;
import java.util.concurrent.CancellationException;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.CompletionStage;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.Executor;
import java.util.concurrent.Future;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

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

    /** Returns the value of a future that is done, or throws its failure as it was first thrown. */
    public static <T extends @Nullable Object> T join(CompletableFuture<T> future) {
        try {
            return future.join();
        } catch (CompletionException e) {
            Throwable failure = unwrap(e);
            if (failure instanceof Error error) {
                throw error;
            }
            throw failure instanceof RuntimeException unchecked ? unchecked : e;
        }
    }

    /** Completes {@code target} as the stage from {@code source} does, or with whatever {@code source} throws. */
    public static <T extends @Nullable Object> void relay(
            Supplier<? extends CompletionStage<? extends T>> source, CompletableFuture<T> target) {
        try {
            source.get().whenComplete((value, failure) -> {
                if (failure == null) {
                    target.complete(value);
                } else {
                    target.completeExceptionally(unwrap(failure));
                }
            });
        } catch (RuntimeException | Error e) {
            target.completeExceptionally(e);
        }
    }

    /** Returns {@code future} if it is done, and otherwise a copy that completes on {@code executor}. */
    public static <T extends @Nullable Object> CompletableFuture<T> resumeOn(
            Executor executor, CompletableFuture<T> future) {
        return future.isDone() ? future : future.whenCompleteAsync((value, failure) -> {}, executor);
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
