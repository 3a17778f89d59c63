package io.tightbeam.spring.internal.actuator;

import io.micrometer.core.instrument.Gauge;
import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.binder.MeterBinder;
import io.tightbeam.servlet.Server;
import io.tightbeam.servlet.WorkerRef;
import io.tightbeam.transport.Client;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.Supplier;

/** Gauges of connections, queues and memory. They follow the server and the clients across a restart. */
public final class Gauges implements MeterBinder {
    private final Parts parts;

    public Gauges(Parts parts) {
        this.parts = parts;
    }

    @Override
    public void bindTo(MeterRegistry registry) {
        if (parts.isServerExpected()) {
            ofServer("connections", Server::connections)
                    .description("Open connections")
                    .register(registry);
            ofServer("queued", Server::queuedCalls)
                    .description("Calls waiting for a thread")
                    .register(registry);
            ofServer("memory", Server::heldBytes)
                    .description("Requests and unsent replies held")
                    .baseUnit("bytes")
                    .register(registry);
        }
        for (WorkerRef<?, ?> worker : parts.workers().workers()) {
            Gauge.builder("tightbeam.worker.queued", worker::queued)
                    .description("Messages waiting for the worker")
                    .tag("worker", String.valueOf(worker.name()))
                    .register(registry);
        }
        for (String name : parts.clients().names()) {
            Gauge.builder(
                            "tightbeam.client.connections",
                            () -> parts.clients()
                                    .ifBuilt(name)
                                    .map(Client::connections)
                                    .orElse(0))
                    .description("Open connections")
                    .tag("client", name)
                    .register(registry);
        }
    }

    private Gauge.Builder<?> ofServer(String name, Function<Server, Number> reading) {
        Supplier<Optional<Server>> server = parts.server();
        return Gauge.builder(
                "tightbeam.server." + name, () -> server.get().map(reading).orElse(0));
    }
}
