package io.tightbeam.cluster;

import static java.util.Objects.requireNonNull;

import io.tightbeam.colony.internal.Command;
import io.tightbeam.colony.internal.CommandReply;
import io.tightbeam.colony.internal.ServletInfo;
import io.tightbeam.crypto.Reloadable;
import io.tightbeam.crypto.TrustStore;
import io.tightbeam.internal.util.Futures;
import io.tightbeam.internal.util.PeerText;
import io.tightbeam.internal.util.Ticker;
import io.tightbeam.servlet.Server;
import io.tightbeam.servlet.ServerBuilder;
import io.tightbeam.servlet.internal.ServerAccess;
import io.tightbeam.transport.CallException;
import io.tightbeam.transport.internal.call.ServletNames;
import java.time.Duration;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Future;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * A gateway. Clients call it exactly as they would a servlet's own server, and their frames pass through untouched.
 *
 * <pre>{@code
 * Cluster cluster = Cluster.builder(Server.builder("0.0.0.0:7420").security(keys)).trustStore(hives).start();
 * }</pre>
 *
 * <p>The futures of commands fail with {@link CallException}: {@code not-found} if no hive has that address, or else as
 * the hive refuses.
 */
public final class Cluster implements AutoCloseable {
    private static final Logger LOG = LoggerFactory.getLogger(Cluster.class);
    private static final Duration TICK = Duration.ofMillis(50);

    private final Server server;
    private final ClusterRole role;
    private final Future<?> ticker;

    Cluster(ClusterBuilder builder, ServerBuilder serverBuilder) {
        AtomicReference<@Nullable ClusterRole> made = new AtomicReference<>();
        Supplier<TrustStore> hives = builder.trustStore != null ? builder.trustStore : Reloadable.of(TrustStore.of());
        this.server = ServerAccess.get().start(serverBuilder, new ServerAccess.Membership(hives, false, context -> {
            made.set(new ClusterRole(builder, context));
            return requireNonNull(made.get());
        }));
        this.role = requireNonNull(made.get());
        this.ticker = Ticker.every(TICK, role::tick);
        if (builder.trustStore == null) {
            LOG.warn("The gateway has no trust store for hives, so it refuses every registration");
        }
    }

    /** Returns a builder for a gateway around the server that {@code server} describes, which may host servlets too. */
    public static ClusterBuilder builder(ServerBuilder server) {
        return new ClusterBuilder(server);
    }

    /** Returns the server inside. Close the cluster rather than this. */
    public Server server() {
        return server;
    }

    /** Returns the hives registered, in order of address. */
    public List<RegisteredHive> hives() {
        return role.registry.members().stream()
                .<RegisteredHive>map(member -> member)
                .sorted(Comparator.comparing(RegisteredHive::name))
                .toList();
    }

    /** Returns, for each servlet, the addresses that its calls can go to. */
    public Map<String, List<String>> routes() {
        return role.registry.describeRoutes();
    }

    /** Returns whether the gateway has been up long enough for every hive to have registered. */
    public boolean isWarm() {
        return role.forwarder.isWarm();
    }

    /** Has a hive start one more instance of a servlet, and completes with the instance's id. */
    public CompletableFuture<String> spawn(String hive, String servlet) {
        return role.command(
                        hive,
                        new Command.Spawn(ServletNames.toUrn(servlet), Optional.empty()),
                        CommandReply.Spawn.class)
                .thenApply(reply -> PeerText.clean(reply.servletId().orElse("")));
    }

    /** Completes with the ids of a hive's instances. */
    public CompletableFuture<List<String>> list(String hive) {
        return role.command(hive, new Command.ListServlets(Optional.empty()), CommandReply.ListServlets.class)
                .thenApply(reply -> reply.servlets().stream()
                        .map(ServletInfo::id)
                        .map(PeerText::clean)
                        .toList());
    }

    /** Has a hive stop an instance, which first finishes the calls it has taken. */
    public CompletableFuture<Void> stop(String hive, String instanceId) {
        return role.command(hive, new Command.Stop(instanceId), CommandReply.Stop.class)
                .thenAccept(reply -> {});
    }

    /** Has a single-servlet hive change to {@code servlet}. Its routes follow at once, at every gateway. */
    public CompletableFuture<Void> activate(String hive, String servlet) {
        return role.command(hive, new Command.Activate(ServletNames.toUrn(servlet)), CommandReply.Activate.class)
                .thenAccept(reply -> {});
    }

    /** {@linkplain Server#close() Drains} the server, and then closes the connections to the hives. */
    @Override
    public void close() {
        Futures.checkMayBlock("another thread to close the cluster");
        role.registry.freezeLeases();
        try {
            server.close();
        } finally {
            ticker.cancel(false);
            Futures.await(role.registry.close(), Duration.ofSeconds(3));
        }
    }

    @Override
    public String toString() {
        return "Cluster[" + server.address() + "]";
    }
}
