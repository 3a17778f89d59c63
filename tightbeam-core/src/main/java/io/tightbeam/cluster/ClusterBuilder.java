package io.tightbeam.cluster;

import static java.util.Objects.requireNonNull;

import io.tightbeam.crypto.CredentialException;
import io.tightbeam.crypto.Identity;
import io.tightbeam.crypto.Reloadable;
import io.tightbeam.crypto.TrustStore;
import io.tightbeam.internal.util.Checks;
import io.tightbeam.servlet.LoadBalancer;
import io.tightbeam.servlet.ServerBuilder;
import io.tightbeam.transport.RestartPolicy;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.function.LongSupplier;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Configures and starts a {@link Cluster}. */
public final class ClusterBuilder {
    private final ServerBuilder server;
    final List<ClusterListener> listeners = new ArrayList<>();
    final List<RegistrationPolicy> policies = new ArrayList<>();

    @Nullable
    Supplier<TrustStore> trustStore;

    Supplier<LoadBalancer> balancer = LoadBalancer::leastLoaded;
    Heartbeats heartbeats = Heartbeats.defaults();
    RestartPolicy restart = RestartPolicy.never();
    int breakerThreshold = 3;
    Duration breakerCooldown = Duration.ofSeconds(30);
    int maxHives = 10_000;
    int maxConnections = 64;
    Duration warmUp = Duration.ofSeconds(6);

    LongSupplier nanoClock = System::nanoTime;

    /** A jump in this clock is a pause of the gateway, where one in {@link #nanoClock} alone is time that passed. */
    LongSupplier pauseClock = System::nanoTime;

    @Nullable
    Reloadable<Identity> identity;

    ClusterBuilder(ServerBuilder server) {
        this.server = requireNonNull(server, "server");
    }

    /** Sets who may register. Keep it apart from the store for clients, or any client can pose as a hive. */
    public ClusterBuilder trustStore(TrustStore hives) {
        return trustStore(Reloadable.of(hives));
    }

    /** Sets a trust store that may be replaced. */
    public ClusterBuilder trustStore(Supplier<TrustStore> hives) {
        this.trustStore = requireNonNull(hives, "hives");
        return this;
    }

    /**
     * Sets the identity with which the gateway connects to its hives and signs their heartbeats, if not its server's. It needs
     * one if the server's certificate lacks clientAuth, as those from public CAs do.
     */
    public ClusterBuilder identity(Identity identity) {
        return identity(Reloadable.of(identity));
    }

    /** Sets an {@linkplain #identity(Identity) identity for the colony} that may be replaced. */
    public ClusterBuilder identity(Reloadable<Identity> identity) {
        this.identity = requireNonNull(identity, "identity");
        return this;
    }

    /** Adds a policy that every registration must pass. */
    public ClusterBuilder registrationPolicy(RegistrationPolicy policy) {
        policies.add(requireNonNull(policy, "policy"));
        return this;
    }

    /** Sets how calls are spread over hives; each servlet gets a balancer of its own. The default is least-loaded. */
    public ClusterBuilder loadBalancer(Supplier<LoadBalancer> perServlet) {
        this.balancer = requireNonNull(perServlet, "perServlet");
        return this;
    }

    /** Sets how hives are watched. */
    public ClusterBuilder heartbeats(Heartbeats heartbeats) {
        this.heartbeats = requireNonNull(heartbeats, "heartbeats");
        return this;
    }

    /** Adds a listener for heartbeats, joins and departures. */
    public ClusterBuilder listener(ClusterListener listener) {
        listeners.add(requireNonNull(listener, "listener"));
        return this;
    }

    /** Sets whether a call that is safe to repeat waits and goes round again once no hive is left. By default it fails. */
    public ClusterBuilder restart(RestartPolicy restart) {
        this.restart = requireNonNull(restart, "restart");
        return this;
    }

    /**
     * Sets after how many failed connections in a row a hive's breaker opens, and for how long unless the hive answers a
     * heartbeat first. The defaults are 3 and 30 seconds.
     */
    public ClusterBuilder breaker(int failures, Duration cooldown) {
        this.breakerThreshold = Checks.range("failures", failures, 1, Integer.MAX_VALUE);
        this.breakerCooldown = Checks.positive("cooldown", cooldown);
        return this;
    }

    /** Sets how many hives may be registered. The default is 10,000. */
    public ClusterBuilder maxHives(int hives) {
        this.maxHives = Checks.range("maxHives", hives, 1, Integer.MAX_VALUE);
        return this;
    }

    /** Sets the size of the pool to each hive. The default is 64. */
    public ClusterBuilder maxConnections(int connections) {
        this.maxConnections = Checks.range("maxConnections", connections, 1, 65_535);
        return this;
    }

    /**
     * Sets for how long after starting a call to an unknown servlet waits for a hive to register, using up to half its
     * deadline. It should outlast the hives' registration interval and the DNS caches
     * through which they find the gateway. The default is 6 seconds, and zero turns it off.
     */
    public ClusterBuilder warmUp(Duration warmUp) {
        this.warmUp = warmUp.isZero() ? warmUp : Checks.positive("warmUp", warmUp);
        return this;
    }

    /**
     * Starts the gateway.
     *
     * @throws CredentialException if it has hives to trust but no identity with which it could call them
     */
    public Cluster start() {
        return new Cluster(this, server);
    }
}
