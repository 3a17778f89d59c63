package io.tightbeam.semp.trust;

import io.tightbeam.crypto.Security;
import io.tightbeam.semp.internal.net.Fault;
import io.tightbeam.semp.internal.net.Sockets;
import io.tightbeam.semp.internal.net.Tally;
import io.tightbeam.transport.internal.call.Address;
import io.tightbeam.transport.internal.spi.ChannelSettings;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.LongAdder;
import java.util.function.Consumer;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Serves functions to allowlisted peers. Whatever goes wrong, the peer sees only its connection close; the reason is
 * logged and counted here. It keeps the process alive until it is closed.
 *
 * <pre>{@code
 * TrustServer server = TrustServer.builder("0.0.0.0:6464", security, policy).functions(new Ledger()).start();
 * }</pre>
 */
public final class TrustServer implements AutoCloseable {
    private static final Logger LOG = LoggerFactory.getLogger(TrustServer.class);

    final Sockets sockets;

    final Conversation.Shared shared;
    private final Consumer<String> revoke;
    private final Address address;
    private final CompletableFuture<Boolean> closed = new CompletableFuture<>();

    TrustServer(TrustServerBuilder builder) {
        shared = new Conversation.Shared(
                new TrustTls(builder.security, builder.clock),
                builder.policy,
                new Tokens(builder.tokenLifetime, builder.clock),
                builder.functions.snapshot(),
                new Runner(builder.maxThreads, builder.maxConnections),
                builder.handshakeTimeout,
                builder.firstFrameTimeout,
                builder.firstFrameWait,
                builder.callTimeout,
                new Tally(TrustServer.class, Set.of(Fault.CLOSED)),
                new LongAdder());
        sockets = new Sockets(builder.maxMemory, ChannelSettings.Resolver.SYSTEM);
        address = sockets.listen(
                builder.address, builder.maxConnections, shared.tally(), wire -> new Conversation(shared, wire).run());
        revoke = shared.tokens()::revoke;
        shared.policy().onQuarantine.add(revoke);
        LOG.info("Serving {} on {} with TRUST", functions(), address);
        Thread keeper = new Thread(closed::join, "tightbeam-trust-server-" + address);
        keeper.setDaemon(false);
        keeper.start();
    }

    /**
     * Returns a builder for a server on {@code host:port}, where port 0 picks a free one.
     *
     * @param security this node's certificate, and a trust store that its peers' certificates must also pass
     */
    public static TrustServerBuilder builder(String address, Security security, TrustPolicy policy) {
        return new TrustServerBuilder(address, security, policy);
    }

    /** Returns the bound address. */
    public String address() {
        return address.toString();
    }

    /** Returns the bound port. */
    public int port() {
        return address.port();
    }

    /** Returns the registered functions as {@code module:function/arity}, sorted. */
    public List<String> functions() {
        return shared.functions().keySet().stream().map(Mfa::toString).sorted().toList();
    }

    /** Returns how many calls and casts have run to their end. */
    public long served() {
        return shared.served().sum();
    }

    /** Returns how many connections have failed, by reason, such as {@code permission_denied}. */
    public Map<String, Long> failures() {
        return shared.tally().counts();
    }

    /** Stops accepting, and gives the connections under way the time to earn a token and finish one call. */
    @Override
    public void close() {
        try {
            sockets.close(shared.firstFrameTimeout().plus(shared.callTimeout()));
            shared.runner().close();
            shared.policy().onQuarantine.remove(revoke);
        } finally {
            closed.complete(true);
        }
    }

    @Override
    public String toString() {
        return "TrustServer[" + address + "]";
    }
}
