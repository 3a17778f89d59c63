package io.tightbeam.semp.tempus;

import io.tightbeam.crypto.Identity;
import io.tightbeam.crypto.internal.Certificates;
import io.tightbeam.internal.util.Ticker;
import io.tightbeam.semp.internal.net.Fault;
import io.tightbeam.semp.internal.net.Sockets;
import io.tightbeam.semp.internal.net.Tally;
import io.tightbeam.transport.internal.call.Address;
import io.tightbeam.transport.internal.spi.ChannelSettings;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.Future;
import java.util.stream.Stream;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * A member of a TEMPUS network. It gets its token, joins and gossips in the background, for as long as each takes. Its
 * threads are daemons. Thread-safe.
 *
 * <pre>{@code
 * TempusNode node = TempusNode.builder("10.0.0.7:6465", PeerType.EDGE, TokenSource.of(issuer))
 *         .sentinel("10.0.0.2:6465")
 *         .trustStore(bridgesAndSentinels)
 *         .start();
 * }</pre>
 */
public final class TempusNode implements AutoCloseable {
    private static final Logger LOG = LoggerFactory.getLogger(TempusNode.class);
    private static final Duration TICK = Duration.ofMillis(50);
    private static final long MAX_MEMORY = 32 << 20;

    final Sockets sockets = new Sockets(MAX_MEMORY, ChannelSettings.Resolver.SYSTEM);

    private final Tally tally = new Tally(TempusNode.class, Set.of(Fault.CLOSED, Fault.KEY_ROTATED, Fault.NO_TOKEN));
    private final String id;
    private final PeerType type;
    final Membership membership;
    private final Stores stores;
    private final Gateways gateways;
    private final List<Gossip> gossip;
    private final Address address;
    private final Future<?> ticker;
    private volatile boolean findsGateways;

    TempusNode(TempusNodeBuilder builder, Identity identity, byte[] key, Membership membership, Door door) {
        this.id = Descriptor.idOf(key);
        this.type = builder.type;
        this.membership = membership;
        this.stores = new Stores(id, builder.stores, membership::isCurrent);
        Responder responder =
                new Responder(door, stores, builder.gatewayAddress(), builder.timeout, builder.nanoClock, tally);
        Address bound = sockets.listen(builder.address, builder.maxConnections, tally, responder::serve);
        this.address = builder.advertised(bound.port());
        Caller caller = new Caller(sockets, door, builder.timeout, tally);
        this.gateways = new Gateways(caller, builder.store(PeerType.BRIDGE).interval());
        this.gossip = Stream.of(PeerType.values())
                .map(each -> new Gossip(each, builder.store(each), stores, caller, List.copyOf(builder.sentinels)))
                .toList();
        this.ticker = Ticker.every(TICK, this::tick);
        LOG.info("Joining TEMPUS as the {} {} at {}", type, Certificates.describe(identity.certificate()), address);
    }

    /** Returns a builder for a node that listens on {@code host:port}, where port 0 picks a free one. */
    public static TempusNodeBuilder builder(String address, PeerType type, TokenSource tokens) {
        return new TempusNodeBuilder(address, type, tokens);
    }

    private void tick() {
        membership.tick(address);
        membership.pass().ifPresent(own -> {
            gossip.forEach(each -> each.tick(own));
            if (findsGateways) {
                gateways.tick(stores.of(PeerType.BRIDGE).peers(), own.self().token());
            }
        });
    }

    /** Returns the SHA-512 of this node's public key, in lower-case hex. */
    public String id() {
        return id;
    }

    /** Returns this node's type. */
    public PeerType type() {
        return type;
    }

    /** Returns the address that it advertises. */
    public String address() {
        return address.toString();
    }

    /** Returns the present sample of one population, which never holds this node. */
    public List<TempusPeer> peers(PeerType store) {
        return List.copyOf(stores.of(store).peers());
    }

    /**
     * Returns the addresses of the tightbeam gateways found so far, for {@link io.tightbeam.hive.HiveBuilder#discovery}.
     * Never blocks. The search begins with the first call.
     */
    public List<String> gateways() {
        findsGateways = true;
        return gateways.addresses();
    }

    /** Returns when this node's token expires. Without a current one it neither gossips nor answers. */
    public Optional<Instant> tokenExpiry() {
        return membership.pass().map(own -> own.self().token().until());
    }

    /** Returns why the last attempt to get a token failed, or nothing if it succeeded. */
    public Optional<String> tokenFailure() {
        return membership.failure();
    }

    /** Returns how many connections, in either direction, have failed, by reason, such as {@code pop_failed}. */
    public Map<String, Long> failures() {
        return tally.counts();
    }

    /** Stops at once. TEMPUS has no farewell: peers forget a node that does not answer. */
    @Override
    public void close() {
        ticker.cancel(false);
        membership.close();
        sockets.close(Duration.ZERO);
    }

    @Override
    public String toString() {
        return "TempusNode[" + type + " at " + address + "]";
    }
}
