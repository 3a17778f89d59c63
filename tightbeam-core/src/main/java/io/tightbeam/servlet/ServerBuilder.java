package io.tightbeam.servlet;

import static java.util.Objects.requireNonNull;

import io.micrometer.observation.ObservationRegistry;
import io.tightbeam.crypto.CredentialException;
import io.tightbeam.crypto.Security;
import io.tightbeam.internal.util.Checks;
import io.tightbeam.internal.util.Threads;
import io.tightbeam.trace.TraceCollector;
import io.tightbeam.transport.ClientAuth;
import io.tightbeam.transport.FrameInterceptor;
import io.tightbeam.transport.GatePolicy;
import io.tightbeam.transport.Limits;
import io.tightbeam.transport.RefusalObserver;
import io.tightbeam.transport.internal.call.Address;
import io.tightbeam.transport.internal.spi.Dialect;
import java.io.UncheckedIOException;
import java.time.Clock;
import java.time.Duration;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ThreadFactory;
import org.jspecify.annotations.Nullable;

/** Configures and starts a {@link Server}. It may start any number, one after another. */
public final class ServerBuilder {
    final Address address;
    final Map<String, Servlet> servlets = new LinkedHashMap<>();
    final List<GatePolicy> gates = new ArrayList<>();
    final List<ServletInterceptor> interceptors = new ArrayList<>();
    final List<FrameInterceptor> frameInterceptors = new ArrayList<>();
    final List<RefusalObserver> observers = new ArrayList<>();
    final List<ExceptionMapper> mappers = new ArrayList<>();

    @Nullable
    String defaultServlet;

    @Nullable
    String handshake;

    @Nullable
    ClientAuth clientAuth;

    private @Nullable ReplayStore replayStore;

    boolean schema;
    Security security = Security.none();
    Duration replayWindow = Duration.ofSeconds(30);
    Duration maxLifetime = Duration.ofHours(1);
    Dialect dialect = Dialect.STANDARD;
    Limits limits = Limits.defaults();
    Duration idleTimeout = Duration.ofMinutes(10);
    Duration defaultDeadline = Duration.ofSeconds(30);
    Duration drainTimeout = Duration.ofSeconds(25);
    int maxConnections = 16_384;

    /** A message may be held seven times over while it is decrypted, inflated, decoded and answered. */
    long maxMemory = Runtime.getRuntime().maxMemory() / 8;

    int maxThreads = 200;
    int queueCapacity = 2048;
    ThreadFactory threads = Threads.daemons("tightbeam-handler");
    ObservationRegistry observations = ObservationRegistry.NOOP;
    TraceCollector trace = TraceCollector.off();
    Clock clock = Clock.systemUTC();

    ServerBuilder(Address address) {
        this.address = address;
    }

    boolean listens() {
        return !address.equals(Address.NONE);
    }

    /** Hosts a servlet. */
    public ServerBuilder servlet(Servlet servlet) {
        if (servlets.putIfAbsent(servlet.name(), servlet) != null) {
            throw new IllegalArgumentException("Two servlets are named '" + servlet.name() + "'; rename one");
        }
        return this;
    }

    /** Names the servlet for requests that name none. By default that is the only servlet, if there is just one. */
    public ServerBuilder defaultServlet(String name) {
        this.defaultServlet = requireNonNull(name, "name");
        return this;
    }

    /**
     * Sets whether the servlet {@code tightbeam.schema} tells callers which servlets there are, with the shapes and
     * demands of their messages. It is off by default. The server's gates guard it, but no servlet's own do.
     */
    public ServerBuilder schema(boolean schema) {
        this.schema = schema;
        return this;
    }

    /** Adds a gate for every call, those to unknown servlets included. */
    public ServerBuilder gate(GatePolicy gate) {
        gates.add(requireNonNull(gate, "gate"));
        return this;
    }

    /** Adds an interceptor around every servlet. */
    public ServerBuilder interceptor(ServletInterceptor interceptor) {
        interceptors.add(requireNonNull(interceptor, "interceptor"));
        return this;
    }

    /**
     * Adds a frame interceptor around every servlet and, in a gateway, every relayed call. Those calls then leave the event
     * loop. A colony's own messages are not intercepted.
     */
    public ServerBuilder frameInterceptor(FrameInterceptor interceptor) {
        frameInterceptors.add(requireNonNull(interceptor, "interceptor"));
        return this;
    }

    /** Adds an observer of every call that is not accepted. */
    public ServerBuilder refusalObserver(RefusalObserver observer) {
        observers.add(requireNonNull(observer, "observer"));
        return this;
    }

    /** Adds a mapper from exceptions to statuses. The first that answers wins. */
    public ServerBuilder exceptionMapper(ExceptionMapper mapper) {
        mappers.add(requireNonNull(mapper, "mapper"));
        return this;
    }

    /** Sets the wire dialect. The default is {@code standard}. */
    public ServerBuilder dialect(String name) {
        this.dialect = Dialect.named(name);
        return this;
    }

    /**
     * Sets how connections are protected: {@code ecies}, {@code cms}, {@code tls} or {@code none}. The default is {@code
     * ecies} with an identity, and otherwise cleartext, which beyond loopback must be asked for.
     */
    public ServerBuilder handshake(String handshake) {
        this.handshake = requireNonNull(handshake, "handshake");
        return this;
    }

    /** Sets this server's keys, whom it trusts, and the algorithms it allows. */
    public ServerBuilder security(Security security) {
        this.security = requireNonNull(security, "security");
        return this;
    }

    /** Sets whether clients need a certificate. By default they do if there is a trust store. */
    public ServerBuilder clientAuth(ClientAuth clientAuth) {
        this.clientAuth = requireNonNull(clientAuth, "clientAuth");
        return this;
    }

    /** Sets where handled frames are remembered. The default is in this process, in up to a tenth of the heap. */
    public ServerBuilder replayStore(ReplayStore store) {
        this.replayStore = requireNonNull(store, "store");
        return this;
    }

    /** Sets how far a signed frame's order may lie from this server's clock. The default is 30 seconds. */
    public ServerBuilder replayWindow(Duration window) {
        this.replayWindow = Checks.positive("replayWindow", window);
        return this;
    }

    /** Sets the longest lifetime by which a signed frame may outlast the replay window. The default is an hour. */
    public ServerBuilder maxLifetime(Duration lifetime) {
        this.maxLifetime = Checks.positive("maxLifetime", lifetime);
        return this;
    }

    /** Sets the limits of each connection. */
    public ServerBuilder limits(Limits limits) {
        this.limits = requireNonNull(limits, "limits");
        return this;
    }

    /** Sets how long a connection is kept without a call. The default is 10 minutes. */
    public ServerBuilder idleTimeout(Duration timeout) {
        this.idleTimeout = Checks.positive("idleTimeout", timeout);
        return this;
    }

    /** Sets the time given to a call whose sender states no deadline. The default is 30 seconds. */
    public ServerBuilder defaultDeadline(Duration deadline) {
        this.defaultDeadline = Checks.positive("defaultDeadline", deadline);
        return this;
    }

    /** Sets how long {@link Server#close()} waits for calls under way. The default is 25 seconds. */
    public ServerBuilder drainTimeout(Duration timeout) {
        this.drainTimeout = Checks.positive("drainTimeout", timeout);
        return this;
    }

    /** Sets how many connections each port takes; further ones are closed at once. The default is 16,384. */
    public ServerBuilder maxConnections(int connections) {
        this.maxConnections = Checks.range("maxConnections", connections, 1, Integer.MAX_VALUE);
        return this;
    }

    /**
     * Sets how many bytes the requests of all connections together may hold, as frames and as decoded objects, before calls
     * get {@code busy}. Replies that wait to be read have up to as much again. The default is an eighth of the heap; two of the
     * largest frames always fit.
     */
    public ServerBuilder maxMemory(long bytes) {
        this.maxMemory = Checks.positive("maxMemory", bytes);
        return this;
    }

    /** Sets how many handlers run at once. The default is 200. One of several servlets gets at most nine tenths of them. */
    public ServerBuilder maxThreads(int threads) {
        this.maxThreads = Checks.range("maxThreads", threads, 1, 1_000_000);
        return this;
    }

    /** Sets how many calls may wait for a thread before further ones get {@code busy}. The default is 2,048. */
    public ServerBuilder queueCapacity(int calls) {
        this.queueCapacity = Checks.range("queueCapacity", calls, 0, 1_000_000);
        return this;
    }

    /** Sets where handler threads come from, such as a factory of virtual threads. */
    public ServerBuilder threadFactory(ThreadFactory factory) {
        this.threads = requireNonNull(factory, "factory");
        return this;
    }

    /** Observes calls as {@code tightbeam.server.calls}, continuing the caller's trace. */
    public ServerBuilder observations(ObservationRegistry registry) {
        this.observations = requireNonNull(registry, "registry");
        return this;
    }

    /** Records the steps of calls and handshakes, and of a hive or gateway around this server. It is off by default. */
    public ServerBuilder trace(TraceCollector collector) {
        this.trace = requireNonNull(collector, "collector");
        return this;
    }

    /** Sets the clock that judges lifetimes and stamps replies. */
    public ServerBuilder clock(Clock clock) {
        this.clock = requireNonNull(clock, "clock");
        return this;
    }

    /**
     * Binds the address, if there is one, and returns the running server.
     *
     * @throws UncheckedIOException if an address cannot be bound
     * @throws IllegalStateException if the settings contradict each other
     * @throws CredentialException if the handshake or a message type needs keys that the server lacks
     */
    public Server start() {
        return ServerPlan.of(this, null).start();
    }

    /** The default store outlives a restart from this builder, as the frames it remembers do. */
    ReplayStore replayStore() {
        if (replayStore == null) {
            replayStore = ReplayStore.inMemory(
                    (int) Math.min(20_000_000, Runtime.getRuntime().maxMemory() / 200), clock);
        }
        return replayStore;
    }
}
