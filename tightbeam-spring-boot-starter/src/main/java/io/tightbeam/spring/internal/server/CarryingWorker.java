package io.tightbeam.spring.internal.server;

import static java.util.Objects.requireNonNull;

import io.tightbeam.servlet.WorkerRef;
import java.time.Duration;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;

/** A worker whose queue holds each message together with the context of the thread that sent it. */
record CarryingWorker(WorkerRef<CarryingWorker.Job, Object> queue, HandlerMethod.Bound handler, ContextCarrier carrier)
        implements WorkerRef<Object, Object> {
    record Job(Object message, Callable<Object> work) {}

    private Job job(Object message) {
        return new Job(requireNonNull(message, "message"), carrier.carry(() -> handler.invoke(message, null)));
    }

    @Override
    public String name() {
        return queue.name();
    }

    @Override
    public CompletableFuture<Object> relay(Object message) {
        return queue.relay(job(message));
    }

    @Override
    public Object call(Object message) {
        return queue.call(job(message));
    }

    @Override
    public int queued() {
        return queue.queued();
    }

    @Override
    public boolean awaitIdle(Duration limit) {
        return queue.awaitIdle(limit);
    }

    @Override
    public void close() {
        queue.close();
    }

    @Override
    public String toString() {
        return queue.toString();
    }
}
