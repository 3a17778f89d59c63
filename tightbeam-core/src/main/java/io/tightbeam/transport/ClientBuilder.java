package io.tightbeam.transport;

import static java.util.Objects.requireNonNull;

import io.micrometer.observation.ObservationRegistry;
import io.tightbeam.crypto.CredentialException;
import io.tightbeam.crypto.Reloadable;
import io.tightbeam.crypto.Security;
import io.tightbeam.crypto.SharedKey;
import io.tightbeam.crypto.internal.trust.KnownParty;
import io.tightbeam.frame.FrameOpener;
import io.tightbeam.frame.internal.body.KeyNeeds;
import io.tightbeam.internal.util.Checks;
import io.tightbeam.trace.TraceCollector;
import io.tightbeam.transport.internal.Addresses;
import io.tightbeam.transport.internal.Transports;
import io.tightbeam.transport.internal.call.Address;
import io.tightbeam.transport.internal.call.CallChannel;
import io.tightbeam.transport.internal.call.SocketPeer;
import io.tightbeam.transport.internal.client.ClientRuntime;
import io.tightbeam.transport.internal.client.ClientSettings;
import io.tightbeam.transport.internal.custom.SenderChannel;
import io.tightbeam.transport.internal.handshake.HandshakeSettings;
import io.tightbeam.transport.internal.handshake.Securer;
import io.tightbeam.transport.internal.handshake.Securers;
import io.tightbeam.transport.internal.spi.ChannelSettings;
import io.tightbeam.transport.internal.spi.Dialect;
import java.security.cert.X509Certificate;
import java.time.Clock;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Configures a {@link Client}. */
public final class ClientBuilder {
    private static final Duration DNS_REFRESH = Duration.ofSeconds(30);

    private final String address;
    private final List<Address> addresses;
    private final @Nullable FrameSender sender;
    private final List<GatePolicy> gates = new ArrayList<>();
    private final List<GatePolicy> replyGates = new ArrayList<>();
    private final List<FrameInterceptor> interceptors = new ArrayList<>();
    private final List<RefusalObserver> observers = new ArrayList<>();
    private String name = "default";
    private Dialect dialect = Dialect.STANDARD;
    private @Nullable String handshake;
    private Security security = Security.none();
    private @Nullable String serverName;
    private @Nullable Supplier<List<X509Certificate>> recipient;
    private @Nullable Supplier<X509Certificate> serverKeyAgreement;
    private @Nullable String sharedKey;
    private Limits limits = Limits.defaults();
    private Duration deadline = Duration.ofSeconds(30);
    private Duration connectTimeout = Duration.ofSeconds(3);
    private Duration idleTimeout = Duration.ofMinutes(5);
    private int maxConnections = 64;
    private @Nullable Boolean multiplexed;
    private boolean gateway;
    private RestartPolicy restart = RestartPolicy.never();
    private boolean nonBlocking;
    private ObservationRegistry observations = ObservationRegistry.NOOP;
    private TraceCollector trace = TraceCollector.off();
    private Clock clock = Clock.systemUTC();

    ClientBuilder(String address) {
        this.address = address.strip();
        this.addresses = Addresses.parseAll(address);
        this.sender = null;
    }

    ClientBuilder(FrameSender sender) {
        this.address = SenderChannel.PEER.address();
        this.addresses = List.of();
        this.sender = sender;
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

    /**
     * Sets how connections are protected: {@code ecies}, {@code cms}, {@code tls} or {@code none}. The default is {@code
     * ecies} with a trust store, and otherwise cleartext, which beyond loopback must be asked for.
     */
    public ClientBuilder handshake(String handshake) {
        this.handshake = requireNonNull(handshake, "handshake");
        return this;
    }

    /** Sets this client's keys, whom it trusts, and the algorithms it allows. */
    public ClientBuilder security(Security security) {
        this.security = requireNonNull(security, "security");
        return this;
    }

    /** Sets the name that the server's certificate must bear. The default is the host in the address. */
    public ClientBuilder serverName(String name) {
        if (name.isBlank()) {
            throw new IllegalArgumentException("serverName must not be blank");
        }
        this.serverName = name.strip();
        return this;
    }

    /** Accepts any trusted server, whatever its name. Sound only if the trust store holds that one server's keys alone. */
    public ClientBuilder insecureAnyServerName() {
        this.serverName = "";
        return this;
    }

    /**
     * Sets whom confidential requests are encrypted to, and who alone may sign replies. It is never taken from a
     * handshake, whose other end may be a gateway.
     */
    public ClientBuilder recipient(X509Certificate certificate) {
        return recipient(Reloadable.of(certificate));
    }

    /** Sets a recipient that may be replaced; the supplier is asked for each call and must not block. */
    public ClientBuilder recipient(Supplier<X509Certificate> certificate) {
        requireNonNull(certificate, "certificate");
        return recipientChain(() -> List.of(certificate.get()));
    }

    /**
     * Sets a {@linkplain #recipient(Supplier) recipient} followed by its issuers. With those, its replies are still
     * recognised after an intermediate CA has been given a new key.
     */
    public ClientBuilder recipientChain(Supplier<List<X509Certificate>> chain) {
        this.recipient = requireNonNull(chain, "chain");
        return this;
    }

    /**
     * Sets the server's key-agreement certificate, for a handshake that opens by encrypting to it. None of the standard
     * dialect's does.
     */
    public ClientBuilder serverKeyAgreement(X509Certificate certificate) {
        return serverKeyAgreement(Reloadable.of(certificate));
    }

    /** Sets one that may be replaced; the supplier is asked for each connection. */
    public ClientBuilder serverKeyAgreement(Supplier<X509Certificate> certificate) {
        this.serverKeyAgreement = requireNonNull(certificate, "certificate");
        return this;
    }

    /** Encrypts confidential requests with the security's shared key of this name, rather than to a recipient. */
    public ClientBuilder sharedKey(String name) {
        this.sharedKey = requireNonNull(name, "name");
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

    /** Says that the address is a gateway's. The standard dialect calls both alike, so only other dialects need this. */
    public ClientBuilder gateway(boolean gateway) {
        this.gateway = gateway;
        return this;
    }

    /** Sets when failed calls are tried again. By default only those that never reached a server's queue are. */
    public ClientBuilder restart(RestartPolicy restart) {
        this.restart = requireNonNull(restart, "restart");
        return this;
    }

    /** Adds a gate that judges each request before it is sent: on the calling thread, or on the one that sealed it. */
    public ClientBuilder gate(GatePolicy gate) {
        gates.add(requireNonNull(gate, "gate"));
        return this;
    }

    /** Adds a gate that judges each reply frame before it is opened. */
    public ClientBuilder replyGate(GatePolicy gate) {
        replyGates.add(requireNonNull(gate, "gate"));
        return this;
    }

    /** Adds a frame interceptor around every call. It runs after the gates, and outside retries. */
    public ClientBuilder frameInterceptor(FrameInterceptor interceptor) {
        interceptors.add(requireNonNull(interceptor, "interceptor"));
        return this;
    }

    /** Adds an observer of every call that fails, whether this client, a gateway or the server refused it. */
    public ClientBuilder refusalObserver(RefusalObserver observer) {
        observers.add(requireNonNull(observer, "observer"));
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

    /** Records the steps of calls and handshakes. It is off by default. */
    public ClientBuilder trace(TraceCollector collector) {
        this.trace = requireNonNull(collector, "collector");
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
     * @throws CredentialException if the handshake lacks keys, or calls would leave this machine in cleartext unasked
     */
    public Client build() {
        ClientSettings settings = new ClientSettings(
                name,
                new SocketPeer(address),
                dialect,
                limits,
                deadline,
                restart,
                List.copyOf(gates),
                List.copyOf(replyGates),
                List.copyOf(interceptors),
                List.copyOf(observers),
                security,
                recipient == null ? null : new KnownParty(recipient, security),
                findSharedKey(),
                FrameOpener.builder()
                        .security(security)
                        .clock(clock)
                        .maxMessageSize(limits.maxMessageSize())
                        .build(),
                nonBlocking,
                observations,
                trace,
                clock);
        KeyNeeds.warnIfNeverStrict(security, dialect.name(), dialect.frames().bindsPurpose(), "Client '" + name + "'");
        CallChannel direct = sender != null ? adapt(sender) : connect();
        return new Client(new ClientRuntime(settings, gateway ? dialect.throughGateway(direct, clock) : direct));
    }

    private CallChannel adapt(FrameSender own) {
        if (handshake != null && !handshake.equals(Securers.NONE)) {
            throw new IllegalStateException(
                    "Handshake '" + handshake + "' protects sockets, and cannot run over a FrameSender; leave it out");
        }
        return new SenderChannel(own, dialect, limits);
    }

    private CallChannel connect() {
        HandshakeSettings handshaking = new HandshakeSettings(
                security,
                limits,
                null,
                serverName,
                multiplexed == null || multiplexed,
                clock,
                observations,
                trace,
                null,
                null,
                serverKeyAgreement);
        String chosen = Securers.choose(
                handshake,
                dialect,
                handshaking,
                addresses,
                Transports.of(addresses.get(0)).runsHandshakes());
        boolean shared = multiplexed != null
                ? multiplexed
                : !chosen.equals(Securers.NONE) || dialect.peerLimits().multiplexesInCleartext();
        Securer securer = Securers.create(chosen, dialect, handshaking);
        ChannelSettings channel = new ChannelSettings(
                dialect,
                securer,
                limits,
                idleTimeout,
                maxConnections,
                connectTimeout,
                shared,
                ChannelSettings.Resolver.SYSTEM,
                DNS_REFRESH);
        return Transports.of(addresses.get(0)).open(addresses, channel);
    }

    private @Nullable SharedKey findSharedKey() {
        if (sharedKey == null) {
            return null;
        }
        return security.sharedKeys().stream()
                .filter(key -> key.name().equals(sharedKey))
                .findFirst()
                .orElseThrow(() -> new CredentialException(
                        "Client '" + name + "' names the shared key '" + sharedKey + "'", "add a key of that name"));
    }
}
