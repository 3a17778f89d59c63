package io.tightbeam.hive;

import static java.util.Objects.requireNonNull;

import io.tightbeam.crypto.Reloadable;
import io.tightbeam.crypto.TrustStore;
import io.tightbeam.internal.util.Futures;
import io.tightbeam.internal.util.Ticker;
import io.tightbeam.servlet.Server;
import io.tightbeam.servlet.ServerBuilder;
import io.tightbeam.servlet.internal.ServerAccess;
import io.tightbeam.trace.internal.Transitions;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.Future;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * A server that offers its servlets through gateways.
 *
 * <pre>{@code
 * Hive hive = Hive.builder(Server.builder("0.0.0.0:7420").security(keys).servlet(payments))
 *         .cluster("gateway:7420")
 *         .trustStore(gateways)
 *         .start();
 * }</pre>
 */
public final class Hive implements AutoCloseable {
    private static final Duration TICK = Duration.ofMillis(100);

    private final Server server;
    private final HiveRole role;
    private final Registrar registrar;
    private final Future<?> ticker;
    private final AtomicBoolean stopped = new AtomicBoolean();

    Hive(HiveBuilder builder, ServerBuilder serverBuilder) {
        AtomicReference<@Nullable HiveRole> made = new AtomicReference<>();
        Supplier<TrustStore> gateways =
                builder.trustStore != null ? builder.trustStore : Reloadable.of(TrustStore.of());
        this.server = ServerAccess.get().start(serverBuilder, new ServerAccess.Membership(gateways, true, context -> {
            made.set(new HiveRole(builder, context));
            return requireNonNull(made.get());
        }));
        this.role = requireNonNull(made.get());
        // Only now, so that an address is never advertised before it listens.
        this.registrar = role.listening(server);
        this.ticker = Ticker.every(TICK, () -> {
            role.servlets.tick();
            registrar.tick();
        });
    }

    /** Returns a builder for a hive around the server that {@code server} describes. */
    public static HiveBuilder builder(ServerBuilder server) {
        return new HiveBuilder(server);
    }

    /** Returns the server inside. Close the hive rather than this. */
    public Server server() {
        return server;
    }

    /** Returns every servlet that the hive can run. */
    public List<HostedServlet> servlets() {
        return List.copyOf(role.servlets.all());
    }

    /** Returns the gateways known at present. */
    public List<GatewayLink> gateways() {
        return registrar.links();
    }

    /** Returns the mean utilization of all instances, in basis points; with no instance, 10,000. */
    public int utilization() {
        return role.servlets.utilization();
    }

    /** Returns how many heartbeats the hive has answered, from all its gateways. */
    public long heartbeats() {
        return role.heartbeats.sum();
    }

    /** Returns the time since the last heartbeat or, before the first, since the hive started. */
    public Duration sinceHeartbeat() {
        return role.sinceHeartbeat();
    }

    /** Returns whether the hive is asking gateways to prefer others. */
    public boolean isUnderPressure() {
        return role.servlets.isUnderPressure();
    }

    /** Deregisters from every gateway, and then {@linkplain Server#close() drains} the server. */
    @Override
    public void close() {
        Futures.checkMayBlock("another thread to close the hive");
        ticker.cancel(false);
        try {
            registrar.leave();
        } finally {
            server.close();
            if (stopped.compareAndSet(false, true)) {
                Transitions.emit(role.trace, "hive_stopped");
            }
        }
    }

    @Override
    public String toString() {
        return "Hive[" + server.address() + "]";
    }
}
