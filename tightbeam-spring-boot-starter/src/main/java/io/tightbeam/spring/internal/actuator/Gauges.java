package io.tightbeam.spring.internal.actuator;

import io.micrometer.core.instrument.Gauge;
import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.binder.MeterBinder;
import io.tightbeam.servlet.Server;
import io.tightbeam.servlet.WorkerRef;
import io.tightbeam.spring.internal.credentials.Held;
import io.tightbeam.transport.Client;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.Supplier;

/** Gauges of connections, queues, memory and keys. They follow the server and the clients across a restart. */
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
        new ColonyMeters(parts, registry).bind();
        parts.replays()
                .ifPresent(store -> Gauge.builder(
                                "tightbeam.replay.available",
                                () -> store.failure().isEmpty() ? 1 : 0)
                        .description("1 while the shared replay store can be reached")
                        .register(registry));
        parts.credentials().held().forEach(held -> bind(held, registry));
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

    private static void bind(Held held, MeterRegistry registry) {
        if (held.firstToExpire().isPresent()) {
            Gauge.builder("tightbeam.keys.expiry", held::daysLeft)
                    .description("Time until the first certificate expires")
                    .baseUnit("days")
                    .tag("name", held.name())
                    .register(registry);
        }
        Gauge.builder("tightbeam.keys.stale", () -> held.reloadFailure().isPresent() ? 1 : 0)
                .description("1 while a replacement is refused and the old value is in use")
                .tag("name", held.name())
                .register(registry);
    }

    private Gauge.Builder<?> ofServer(String name, Function<Server, Number> reading) {
        Supplier<Optional<Server>> server = parts.server();
        return Gauge.builder(
                "tightbeam.server." + name, () -> server.get().map(reading).orElse(0));
    }
}
