package io.tightbeam.semp.trust;

import io.tightbeam.frame.Priority;
import io.tightbeam.internal.util.Futures;
import io.tightbeam.internal.util.Threads;
import io.tightbeam.semp.internal.net.Fault;
import io.tightbeam.semp.internal.net.Refusal;
import io.tightbeam.transport.Deadline;
import io.tightbeam.transport.internal.priority.PriorityExecutor;
import java.lang.reflect.InvocationTargetException;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.FutureTask;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;

/** Runs functions on threads of their own, each for a bounded time. Thread-safe. */
final class Runner {
    private final PriorityExecutor threads;
    private final int maxThreads;
    private final AtomicInteger underWay = new AtomicInteger();

    Runner(int maxThreads, int queueCapacity) {
        this.maxThreads = maxThreads;
        threads = new PriorityExecutor(Threads.daemons("tightbeam-trust"), maxThreads, queueCapacity);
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
        boolean queued = underWay.incrementAndGet() > maxThreads;
        if (!threads.offer(Priority.NORMAL, () -> {
            task.run();
            underWay.decrementAndGet();
        })) {
            underWay.decrementAndGet();
            throw Fault.BUSY.because("the queue is full");
        }
        return result.orTimeout(deadline.remaining().toNanos(), TimeUnit.NANOSECONDS)
                .exceptionally(failure -> {
                    if (!(failure instanceof TimeoutException)) {
                        throw excusing(Refusal.of(failure), queued);
                    }
                    boolean ran = taken.getAndSet(true);
                    task.cancel(true);
                    throw ran
                            ? excusing(Fault.CALL_TIMEOUT.because(mfa + " took too long"), queued)
                            : Fault.BUSY.because("no thread came free in time");
                });
    }

    /** Our load and our closing are not the peer's doing. Under load, most calls start with little of their time left. */
    private Refusal excusing(Refusal refusal, boolean queued) {
        if (threads.isClosed()) {
            return Fault.BUSY.because("the server closed during the call");
        }
        return queued && refusal.fault() == Fault.CALL_TIMEOUT
                ? Fault.BUSY.because("a call ran out of time after waiting for a thread")
                : refusal;
    }

    void close() {
        threads.close();
        threads.interrupt();
    }
}
