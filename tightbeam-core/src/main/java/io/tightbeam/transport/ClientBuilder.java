package io.tightbeam.transport;

import static java.util.Objects.requireNonNull;

import io.micrometer.observation.ObservationRegistry;
import io.tightbeam.frame.FrameOpener;
import io.tightbeam.transport.internal.Address;
import io.tightbeam.transport.internal.ChannelSettings;
import io.tightbeam.transport.internal.Dialect;
import io.tightbeam.transport.internal.Handshakes;
import io.tightbeam.transport.internal.SocketPeer;
import io.tightbeam.transport.internal.Transports;
import io.tightbeam.transport.internal.support.Checks;
import java.time.Clock;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Configures a {@link Client}. */
public final class ClientBuilder {
    private static final Duration DNS_REFRESH = Duration.ofSeconds(30);

    private final String address;
    private final List<Address> addresses;
    private final List<GatePolicy> gates = new ArrayList<>();
    private final List<GatePolicy> replyGates = new ArrayList<>();
    private String name = "default";
    private Dialect dialect = Dialect.STANDARD;
    private @Nullable String handshake;
    private Limits limits = Limits.defaults();
    private Duration deadline = Duration.ofSeconds(30);
    private Duration connectTimeout = Duration.ofSeconds(3);
    private Duration idleTimeout = Duration.ofMinutes(5);
    private int maxConnections = 64;
    private boolean multiplexed = true;
    private RestartPolicy restart = RestartPolicy.never();
    private boolean nonBlocking;
    private ObservationRegistry observations = ObservationRegistry.NOOP;
    private Clock clock = Clock.systemUTC();

    ClientBuilder(String address) {
        this.address = address.strip();
        this.addresses = Address.parseAll(address);
    }

    /** Names the client in observations. The default is {@code default}. */
    public ClientBuilder name(String name) {
        this.name = requireNonNull(name, "name");
        return this;
    }

    /** Sets the wire dialect, which must be the server's. The default is {@code standard}. */
    public ClientBuilder dialect(String name) {
        this.dialect = Dialect.named(name);
        return this;
    }

    /** Sets how connections are protected. Cleartext beyond loopback must be asked for as {@code none}. */
    public ClientBuilder handshake(String handshake) {
        this.handshake = requireNonNull(handshake, "handshake");
        return this;
    }

    /** Sets the limits of each connection. */
    public ClientBuilder limits(Limits limits) {
        this.limits = requireNonNull(limits, "limits");
        return this;
    }

    /** Sets how long a call may take, connecting and retries included. The default is 30 seconds. */
    public ClientBuilder deadline(Duration deadline) {
        this.deadline = Checks.positive("deadline", deadline);
        return this;
    }

    /** Sets how long one address may take to accept before the next is tried. The default is 3 seconds. */
    public ClientBuilder connectTimeout(Duration timeout) {
        this.connectTimeout = Checks.positive("connectTimeout", timeout);
        return this;
    }

    /** Sets how long a connection is kept without a call. The default is 5 minutes. */
    public ClientBuilder idleTimeout(Duration timeout) {
        this.idleTimeout = Checks.positive("idleTimeout", timeout);
        return this;
    }

    /** Sets the size of the pool. Another connection is opened only when all are full. The default is 64. */
    public ClientBuilder maxConnections(int connections) {
        this.maxConnections = Checks.range("maxConnections", connections, 1, 65_535);
        return this;
    }

    /** Sets whether calls share a connection, as by default, or take turns, each within one envelope. */
    public ClientBuilder multiplexed(boolean multiplexed) {
        this.multiplexed = multiplexed;
        return this;
    }

    /** Sets when failed calls are tried again. By default only those that never reached a server's queue are. */
    public ClientBuilder restart(RestartPolicy restart) {
        this.restart = requireNonNull(restart, "restart");
        return this;
    }

    /** Adds a gate that judges each request before it is sent, on the calling thread. */
    public ClientBuilder gate(GatePolicy gate) {
        gates.add(requireNonNull(gate, "gate"));
        return this;
    }

    /** Adds a gate that judges each reply frame before it is opened. */
    public ClientBuilder replyGate(GatePolicy gate) {
        replyGates.add(requireNonNull(gate, "gate"));
        return this;
    }

    /**
     * Promises that code attached to this client's futures never blocks, so that they may complete on the event loop. By
     * default they complete on a pool of their own.
     */
    public ClientBuilder nonBlocking(boolean nonBlocking) {
        this.nonBlocking = nonBlocking;
        return this;
    }

    /** Observes calls as {@code tightbeam.client.calls}, and sends their trace context to the server. */
    public ClientBuilder observations(ObservationRegistry registry) {
        this.observations = requireNonNull(registry, "registry");
        return this;
    }

    /** Sets the clock that stamps requests and judges the lifetime of replies. */
    public ClientBuilder clock(Clock clock) {
        this.clock = requireNonNull(clock, "clock");
        return this;
    }

    /**
     * Builds the client, which connects on first use.
     *
     * @throws IllegalStateException if calls would leave this machine in cleartext that was not asked for
     */
    public Client build() {
        addresses.forEach(each -> Handshakes.check(handshake, each));
        ClientSettings settings = new ClientSettings(
                name,
                new SocketPeer(address),
                dialect,
                limits,
                deadline,
                restart,
                List.copyOf(gates),
                List.copyOf(replyGates),
                FrameOpener.builder().maxMessageSize(limits.maxMessageSize()).build(),
                nonBlocking,
                observations,
                clock);
        ChannelSettings channel = new ChannelSettings(
                dialect,
                limits,
                idleTimeout,
                maxConnections,
                connectTimeout,
                multiplexed,
                ChannelSettings.Resolver.SYSTEM,
                DNS_REFRESH);
        return new Client(settings, Transports.of(addresses.get(0)).open(addresses, channel));
    }
}
