package io.tightbeam.semp.trust;

import io.tightbeam.frame.Priority;
import io.tightbeam.semp.internal.net.Fault;
import io.tightbeam.semp.internal.net.Refusal;
import io.tightbeam.transport.Deadline;
import io.tightbeam.transport.internal.support.Dispatcher;
import io.tightbeam.transport.internal.support.Futures;
import java.lang.reflect.InvocationTargetException;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.FutureTask;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.concurrent.atomic.AtomicBoolean;

/** Runs functions on threads of their own, each for a bounded time. Thread-safe. */
final class Runner {
    private final Dispatcher threads;

    Runner(int maxThreads, int queueCapacity) {
        threads = new Dispatcher(Dispatcher.daemons("tightbeam-trust"), maxThreads, queueCapacity);
    }

    /** Completes with what {@code function} returns, or fails with {@link Refusal}. */
    CompletableFuture<byte[]> run(Mfa mfa, Deadline deadline, Callable<byte[]> function) {
        CompletableFuture<byte[]> result = new CompletableFuture<>();
        AtomicBoolean taken = new AtomicBoolean();
        FutureTask<Boolean> task = new FutureTask<>(() -> {
            try {
                return !taken.getAndSet(true) && result.complete(function.call());
            } catch (Throwable e) {
                Throwable cause = Futures.unwrap(
                        e instanceof InvocationTargetException && e.getCause() != null ? e.getCause() : e);
                return result.completeExceptionally(
                        cause instanceof Refusal ? cause : Fault.USER_CODE_ERROR.because(mfa + " failed", cause));
            }
        });
        if (!threads.offer(Priority.NORMAL, task)) {
            throw Fault.BUSY.because("the queue is full");
        }
        return result.orTimeout(deadline.remaining().toNanos(), TimeUnit.NANOSECONDS)
                .exceptionally(failure -> {
                    if (!(failure instanceof TimeoutException)) {
                        throw Refusal.of(failure);
                    }
                    // Time spent in our queue is not the peer's doing.
                    boolean ran = taken.getAndSet(true);
                    task.cancel(true);
                    throw ran
                            ? Fault.CALL_TIMEOUT.because(mfa + " took too long")
                            : Fault.BUSY.because("no thread came free in time");
                });
    }

    void close() {
        threads.close();
        threads.interrupt();
    }
}
