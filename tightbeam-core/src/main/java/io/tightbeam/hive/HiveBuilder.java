package io.tightbeam.hive;

import static java.util.Objects.requireNonNull;

import io.tightbeam.crypto.CredentialException;
import io.tightbeam.crypto.Reloadable;
import io.tightbeam.crypto.TrustStore;
import io.tightbeam.internal.util.Checks;
import io.tightbeam.servlet.LoadBalancer;
import io.tightbeam.servlet.ServerBuilder;
import io.tightbeam.transport.internal.Addresses;
import io.tightbeam.transport.internal.call.Address;
import io.tightbeam.transport.internal.spi.ChannelSettings;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.LongSupplier;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Configures and starts a {@link Hive}. */
public final class HiveBuilder {
    private final ServerBuilder server;
    final List<Address> clusters = new ArrayList<>();
    final Map<String, Scaling> overrides = new HashMap<>();

    @Nullable
    Supplier<? extends Collection<String>> discovery;

    @Nullable
    Supplier<TrustStore> trustStore;

    @Nullable
    String advertised;

    @Nullable
    String clusterName;

    @Nullable
    String singleServlet;

    Scaling scaling = Scaling.defaults();
    Duration cooldown = Duration.ofSeconds(5);
    Duration scaleDownAfter = Duration.ofSeconds(60);
    Duration registrationInterval = Duration.ofSeconds(5);
    int backpressureThreshold = 9000;
    int breakerThreshold = 3;
    Duration breakerCooldown = Duration.ofSeconds(30);
    Supplier<LoadBalancer> balancer = LoadBalancer::leastLoaded;
    MessageRouter router = (named, frame) -> named;

    LongSupplier nanoClock = System::nanoTime;
    ChannelSettings.Resolver resolver = ChannelSettings.Resolver.SYSTEM;

    HiveBuilder(ServerBuilder server) {
        this.server = requireNonNull(server, "server");
    }

    /** Adds a gateway as {@code host:port}. The hive registers with every address behind the name. */
    public HiveBuilder cluster(String address) {
        clusters.addAll(Addresses.parseAll(address));
        return this;
    }

    /**
     * Sets a source of further gateways, as {@code host:port}. The hive registers with those that appear in it and leaves
     * those that vanish. It is asked several times a second, and must not block.
     */
    public HiveBuilder discovery(Supplier<? extends Collection<String>> gateways) {
        this.discovery = requireNonNull(gateways, "gateways");
        return this;
    }

    /** Sets which gateways the hive registers with, obeys and takes work from. Without it, every command is refused. */
    public HiveBuilder trustStore(TrustStore gateways) {
        return trustStore(Reloadable.of(gateways));
    }

    /** Sets a trust store that may be replaced. */
    public HiveBuilder trustStore(Supplier<TrustStore> gateways) {
        this.trustStore = requireNonNull(gateways, "gateways");
        return this;
    }

    /** Sets the name that gateways' certificates must bear. The default is the host that each was configured by. */
    public HiveBuilder serverName(String name) {
        if (name.isBlank()) {
            throw new IllegalArgumentException("serverName must not be blank");
        }
        this.clusterName = name.strip();
        return this;
    }

    /**
     * Sets where gateways reach this hive, as {@code host} or {@code host:port}. The default is the address bound or, if
     * that is a wildcard, the local address that leads to each gateway.
     */
    public HiveBuilder advertisedAddress(String address) {
        Advertisement.configured(address, 1);
        this.advertised = address;
        return this;
    }

    /** Runs one servlet at a time, starting with this one; a gateway's activate command changes it. */
    public HiveBuilder singleServlet(String initial) {
        this.singleServlet = requireNonNull(initial, "initial");
        return this;
    }

    /** Sets the instances of every servlet that has no setting of its own. */
    public HiveBuilder scaling(Scaling scaling) {
        this.scaling = requireNonNull(scaling, "scaling");
        return this;
    }

    /** Sets the instances of one servlet. */
    public HiveBuilder scaling(String servlet, Scaling own) {
        overrides.put(servlet, requireNonNull(own, "own"));
        return this;
    }

    /** Sets the least time between a servlet's changes of scale, unless calls pile up at all its instances. The default is 5 seconds. */
    public HiveBuilder cooldown(Duration cooldown) {
        this.cooldown = Checks.positive("cooldown", cooldown);
        return this;
    }

    /** Sets how long utilization must stay below 20% before an instance is stopped. The default is a minute. */
    public HiveBuilder scaleDownAfter(Duration quiet) {
        this.scaleDownAfter = Checks.positive("scaleDownAfter", quiet);
        return this;
    }

    /** Sets how often the hive renews its lease, which lasts three times as long. The default is 5 seconds. */
    public HiveBuilder registrationInterval(Duration interval) {
        this.registrationInterval = Checks.positive("registrationInterval", interval);
        return this;
    }

    /** Sets the utilization, in basis points, from which gateways are asked to prefer other hives. The default is 9,000. */
    public HiveBuilder backpressureThreshold(int basisPoints) {
        this.backpressureThreshold = Checks.range("backpressureThreshold", basisPoints, 1, 10_000);
        return this;
    }

    /** Sets after how many failures in a row a servlet's breaker opens, or one caller is held off, and for how long. The defaults are 3 and 30 s. */
    public HiveBuilder breaker(int failures, Duration cooldown) {
        this.breakerThreshold = Checks.range("failures", failures, 1, Integer.MAX_VALUE);
        this.breakerCooldown = Checks.positive("cooldown", cooldown);
        return this;
    }

    /** Sets how calls are spread over instances; each servlet gets a balancer of its own. The default is least-loaded. */
    public HiveBuilder loadBalancer(Supplier<LoadBalancer> perServlet) {
        this.balancer = requireNonNull(perServlet, "perServlet");
        return this;
    }

    /** Sets which servlet each call goes to. The default is the one it names. */
    public HiveBuilder messageRouter(MessageRouter router) {
        this.router = requireNonNull(router, "router");
        return this;
    }

    /**
     * Starts the server, and then registers in the background for as long as it takes.
     *
     * @throws CredentialException if there are gateways to register with, but no identity or trust store to do it with
     */
    public Hive start() {
        return new Hive(this, server);
    }

    boolean registers() {
        return !clusters.isEmpty() || discovery != null;
    }
}
