package io.tightbeam.semp.trust;

import static java.util.Objects.requireNonNull;

import io.tightbeam.crypto.CredentialException;
import io.tightbeam.crypto.Security;
import io.tightbeam.internal.util.Checks;
import io.tightbeam.semp.internal.net.Endpoints;
import io.tightbeam.servlet.Server;
import io.tightbeam.transport.internal.call.Address;
import java.io.UncheckedIOException;
import java.time.Clock;
import java.time.Duration;
import java.util.function.UnaryOperator;

/**
 * Configures and starts a {@link TrustServer}. Registering throws {@link IllegalArgumentException} for a name that is
 * taken or forbidden, and for a type that has no term.
 */
public final class TrustServerBuilder {
    /** Room for one frame of the largest size, with its copies. */
    static final long LEAST_DEFAULT_MEMORY = 5L * Request.MAX_FRAME;

    final Address address;
    final Security security;
    final TrustPolicy policy;
    final Functions functions = new Functions();
    Duration handshakeTimeout = Duration.ofSeconds(5);
    Duration firstFrameTimeout = Duration.ofSeconds(2);
    Duration callTimeout = Duration.ofSeconds(5);
    Duration tokenLifetime = Duration.ofMinutes(2);
    int maxConnections = 1024;
    int maxThreads = 200;
    long maxMemory = defaultMemory();
    Clock clock = Clock.systemUTC();

    /** Turns the first-frame timeout into one connection's wait, so that a test can choose which of them earns a token. */
    UnaryOperator<Duration> firstFrameWait = UnaryOperator.identity();

    TrustServerBuilder(String address, Security security, TrustPolicy policy) {
        this.address = Endpoints.toBind(address);
        this.security = requireNonNull(security, "security");
        this.policy = requireNonNull(policy, "policy");
    }

    static long defaultMemory() {
        return Math.max(LEAST_DEFAULT_MEMORY, Runtime.getRuntime().maxMemory() / 8);
    }

    /** Registers a function on terms. */
    public TrustServerBuilder function(String module, String function, int arity, TrustHandler handler) {
        requireNonNull(handler, "handler");
        functions.add(new Mfa(module, function, arity), (arguments, peer, deadline) -> handler.call(arguments, peer));
        return this;
    }

    /** Registers every method of {@code bean} that has {@link TrustFunction}. */
    public TrustServerBuilder functions(Object bean) {
        functions.addMethods(bean);
        return this;
    }

    /**
     * Registers a servlet of a running server as {@code NAME:call/1}. Calls pass that server's gates, receptors and
     * interceptors, with the TRUST peer as their peer. Its messages must not demand a signature or encryption.
     */
    public TrustServerBuilder servlet(Server server, String name) {
        functions.addServlet(server, name);
        return this;
    }

    /** Sets how long the TLS handshake may take. The default is 5 seconds. */
    public TrustServerBuilder handshakeTimeout(Duration timeout) {
        this.handshakeTimeout = Checks.positive("handshakeTimeout", timeout);
        return this;
    }

    /** Sets how long a peer has to present its token, after which it is issued one. The default is 2 seconds. */
    public TrustServerBuilder firstFrameTimeout(Duration timeout) {
        this.firstFrameTimeout = Checks.positive("firstFrameTimeout", timeout);
        return this;
    }

    /** Sets how long a request may take to arrive, to run, and to have its result read, each. The default is 5 seconds. */
    public TrustServerBuilder callTimeout(Duration timeout) {
        this.callTimeout = Checks.positive("callTimeout", timeout);
        return this;
    }

    /** Sets how long a token lasts. The default is 2 minutes. Clients cannot tell, so set the same on them. */
    public TrustServerBuilder tokenLifetime(Duration lifetime) {
        this.tokenLifetime = Checks.positive("tokenLifetime", lifetime);
        return this;
    }

    /** Sets how many connections may be open, of which one IP address may hold half. The default is 1,024. */
    public TrustServerBuilder maxConnections(int connections) {
        this.maxConnections = Checks.range("maxConnections", connections, 1, 1_000_000);
        return this;
    }

    /** Sets how many functions run at once. The default is 200. */
    public TrustServerBuilder maxThreads(int threads) {
        this.maxThreads = Checks.range("maxThreads", threads, 1, 1_000_000);
        return this;
    }

    /** Sets how much heap frames and their terms may hold. The default is an eighth of it, and at least 40 MiB. */
    public TrustServerBuilder maxMemory(long bytes) {
        this.maxMemory = Checks.positive("maxMemory", bytes);
        return this;
    }

    /** Sets the clock that judges tokens and certificates. */
    public TrustServerBuilder clock(Clock clock) {
        this.clock = requireNonNull(clock, "clock");
        return this;
    }

    /**
     * Binds the address and returns the running server.
     *
     * @throws UncheckedIOException if the address cannot be bound
     * @throws CredentialException if there is no trust store, or no key that TLS can use
     */
    public TrustServer start() {
        return new TrustServer(this);
    }
}
