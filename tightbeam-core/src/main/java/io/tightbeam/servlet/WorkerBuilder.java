package io.tightbeam.servlet;

import static java.util.Objects.requireNonNull;

import io.micrometer.observation.ObservationRegistry;
import io.tightbeam.internal.util.Checks;
import io.tightbeam.internal.util.Threads;
import io.tightbeam.trace.TraceCollector;
import io.tightbeam.transport.ReceptorPolicy;
import io.tightbeam.transport.internal.call.ServletNames;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.ThreadFactory;

/**
 * Configures a worker.
 *
 * @param <Q> the message type
 * @param <R> the result type
 */
public final class WorkerBuilder<Q, R> {
    final String name;
    final WorkerRef.Work<Q, R> work;
    final List<ReceptorPolicy<? super Q>> receptors = new ArrayList<>();
    int queueCapacity = 1024;
    Duration timeout = Duration.ofSeconds(30);
    ThreadFactory threads;
    ObservationRegistry observations = ObservationRegistry.NOOP;
    TraceCollector trace = TraceCollector.off();

    WorkerBuilder(String name, WorkerRef.Work<Q, R> work) {
        this.name = ServletNames.check(name);
        this.work = requireNonNull(work, "work");
        this.threads = Threads.daemons("tightbeam-worker-" + name);
    }

    /** Adds a receptor, which judges each message on the worker's thread. */
    public WorkerBuilder<Q, R> receptor(ReceptorPolicy<? super Q> receptor) {
        receptors.add(requireNonNull(receptor, "receptor"));
        return this;
    }

    /** Sets how many messages may wait before further ones get {@code busy}. The default is 1,024. */
    public WorkerBuilder<Q, R> queueCapacity(int messages) {
        this.queueCapacity = Checks.range("queueCapacity", messages, 0, 1_000_000);
        return this;
    }

    /** Sets how long {@link WorkerRef#call} waits outside a handler, and closing does. The default is 30 seconds. */
    public WorkerBuilder<Q, R> timeout(Duration timeout) {
        this.timeout = Checks.positive("timeout", timeout);
        return this;
    }

    /** Sets where the worker's thread comes from. */
    public WorkerBuilder<Q, R> threadFactory(ThreadFactory factory) {
        this.threads = requireNonNull(factory, "factory");
        return this;
    }

    /** Observes messages as {@code tightbeam.worker.calls}, from being relayed to their result. */
    public WorkerBuilder<Q, R> observations(ObservationRegistry registry) {
        this.observations = requireNonNull(registry, "registry");
        return this;
    }

    /** Records the steps of each message. It is off by default. */
    public WorkerBuilder<Q, R> trace(TraceCollector collector) {
        this.trace = requireNonNull(collector, "collector");
        return this;
    }

    /** Builds the worker. Its thread exists only while there is work, and for 30 seconds after. It runs with this thread's context class loader. */
    public WorkerRef<Q, R> build() {
        return new QueuedWorker<>(this);
    }
}
