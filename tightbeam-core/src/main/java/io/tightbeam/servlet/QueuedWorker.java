package io.tightbeam.servlet;

import static java.util.Objects.requireNonNull;

import io.micrometer.observation.Observation;
import io.micrometer.observation.ObservationRegistry;
import io.tightbeam.frame.Priority;
import io.tightbeam.internal.util.Futures;
import io.tightbeam.internal.util.ThreadState;
import io.tightbeam.internal.util.ThrottledLog;
import io.tightbeam.servlet.internal.dispatch.ServerExchange;
import io.tightbeam.trace.TraceCollector;
import io.tightbeam.transport.ReceptorPolicy;
import io.tightbeam.transport.Status;
import io.tightbeam.transport.Verdict;
import io.tightbeam.transport.internal.call.Receptors;
import io.tightbeam.transport.internal.observe.CallTrace;
import io.tightbeam.transport.internal.observe.Observations;
import io.tightbeam.transport.internal.priority.PriorityExecutor;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import org.jspecify.annotations.Nullable;
import org.slf4j.MDC;

/** A worker on a one-thread dispatcher. */
final class QueuedWorker<Q, R> implements WorkerRef<Q, R> {
    private static final ThrottledLog LOG = new ThrottledLog(WorkerRef.class);

    private final String name;
    private final Work<Q, R> work;
    private final List<ReceptorPolicy<? super Q>> receptors;
    private final Duration timeout;
    private final ObservationRegistry observations;
    private final TraceCollector collector;
    private final PriorityExecutor executor;
    private final @Nullable ClassLoader loader = Thread.currentThread().getContextClassLoader();
    private volatile boolean abandoned;

    QueuedWorker(WorkerBuilder<Q, R> builder) {
        this.name = builder.name;
        this.work = builder.work;
        this.receptors = List.copyOf(builder.receptors);
        this.timeout = builder.timeout;
        this.observations = builder.observations;
        this.collector = builder.trace;
        this.executor = new PriorityExecutor(builder.threads, 1, builder.queueCapacity);
    }

    @Override
    public String name() {
        return name;
    }

    @Override
    public CompletableFuture<R> relay(Q message) {
        requireNonNull(message, "message");
        Exchange call = ServerExchange.current();
        Priority priority =
                call == null ? Priority.NORMAL : call.frame().priority().orElse(Priority.NORMAL);
        Observation observation = observations.isNoop() ? Observation.NOOP : Observations.worker(observations, name);
        CallTrace trace = collector.isEnabled() ? CallTrace.worker(collector, name) : null;
        Map<String, String> logContext = MDC.getCopyOfContextMap();
        CompletableFuture<R> result = new CompletableFuture<>();
        if (!executor.offer(priority, () -> process(message, result, observation, trace, logContext))) {
            StatusException refusal = executor.isClosed()
                    ? new StatusException(Status.UNAVAILABLE, "A worker has stopped")
                    : new StatusException(Status.BUSY, "A worker's queue is full");
            end(observation, trace, refusal.status(), null, false);
            result.completeExceptionally(refusal);
        }
        return result;
    }

    @SuppressWarnings("NullAway") // Work without a result gives null.
    private void process(
            Q message,
            CompletableFuture<R> result,
            Observation observation,
            @Nullable CallTrace trace,
            @Nullable Map<String, String> logContext) {
        if (abandoned) {
            result.completeExceptionally(new StatusException(Status.UNAVAILABLE, "A worker has stopped"));
        }
        if (result.isDone()) {
            end(observation, trace, Status.CANCELLED, null, false);
            return;
        }
        ThreadState before = ThreadState.enter(loader);
        if (logContext != null) {
            MDC.setContextMap(logContext);
        }
        try {
            R value = apply(message, observation, trace);
            end(observation, trace, Status.ACCEPTED, null, value != null);
            result.complete(value);
        } catch (StatusException e) {
            end(observation, trace, e.status(), null, false);
            result.completeExceptionally(e);
        } catch (Throwable e) {
            // Nobody may be waiting for the result. Whoever is, logs the detail or handles it.
            LOG.warn().log("Worker '{}' failed with {}", name, e.getClass().getName());
            end(observation, trace, Status.FAILED, e, false);
            result.completeExceptionally(e);
        } finally {
            before.restore();
        }
    }

    private static void end(
            Observation observation,
            @Nullable CallTrace trace,
            Status status,
            @Nullable Throwable cause,
            boolean withResult) {
        if (trace != null) {
            trace.handlerLeft(status != Status.ACCEPTED);
            trace.answered(status, withResult);
        }
        Observations.stop(observation, status, cause);
    }

    private @Nullable R apply(Q message, Observation observation, @Nullable CallTrace trace) throws Exception {
        try (Observation.Scope scope = observation.openScope()) {
            Verdict verdict = Receptors.evaluate(receptors, message);
            if (trace != null) {
                trace.receptorsSaid(receptors, verdict);
            }
            if (!verdict.isAccepted()) {
                throw new StatusException(verdict.status(), verdict.reason());
            }
            if (trace != null) {
                trace.handlerEntered();
            }
            return work.apply(message);
        }
    }

    @Override
    public R call(Q message) {
        Futures.checkMayBlock("relay");
        Exchange call = ServerExchange.current();
        CompletableFuture<R> result = relay(message);
        if (!Futures.await(result, call == null ? timeout : call.deadline().remaining()) && result.cancel(false)) {
            throw Thread.currentThread().isInterrupted()
                    ? new StatusException(Status.CANCELLED, "The wait for a worker was interrupted")
                    : new StatusException(Status.TIMEOUT, "A worker did not answer in time");
        }
        try {
            return result.join();
        } catch (CompletionException e) {
            if (e.getCause() instanceof RuntimeException unchecked) {
                throw unchecked;
            }
            throw e;
        }
    }

    @Override
    public int queued() {
        return executor.queued();
    }

    @Override
    public boolean awaitIdle(Duration limit) {
        Futures.checkMayBlock("another thread to wait for the worker");
        return Futures.await(executor.whenIdle(), limit);
    }

    @Override
    public void close() {
        executor.close();
        if (!awaitIdle(timeout)) {
            LOG.warn().log("Worker '{}' still had {} messages queued after {}", name, queued(), timeout);
            abandoned = true;
            executor.interrupt();
        }
    }

    @Override
    public String toString() {
        return "WorkerRef[" + name + "]";
    }
}
