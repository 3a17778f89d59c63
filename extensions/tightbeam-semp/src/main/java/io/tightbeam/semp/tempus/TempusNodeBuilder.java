package io.tightbeam.semp.tempus;

import static java.util.Objects.requireNonNull;

import io.tightbeam.crypto.CredentialException;
import io.tightbeam.crypto.Identity;
import io.tightbeam.crypto.Reloadable;
import io.tightbeam.crypto.TrustStore;
import io.tightbeam.internal.util.Checks;
import io.tightbeam.semp.internal.net.Endpoints;
import io.tightbeam.transport.internal.call.Address;
import java.io.UncheckedIOException;
import java.time.Clock;
import java.time.Duration;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.function.LongSupplier;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Configures and starts a {@link TempusNode}. */
public final class TempusNodeBuilder {
    final Address address;
    final PeerType type;
    final TokenSource source;
    final List<Address> sentinels = new ArrayList<>();
    final Map<PeerType, StoreSettings> stores = new EnumMap<>(PeerType.class);
    Duration timeout = Duration.ofSeconds(5);
    Duration skew = Duration.ofSeconds(10);
    int maxConnections = 256;
    Clock clock = Clock.systemUTC();
    LongSupplier nanoClock = System::nanoTime;
    private @Nullable Identity identity;
    private @Nullable Supplier<TrustStore> trustStore;
    private @Nullable String advertised;
    private @Nullable Supplier<Address> gateway;

    TempusNodeBuilder(String address, PeerType type, TokenSource source) {
        this.address = Endpoints.toBind(address);
        this.type = requireNonNull(type, "type");
        this.source = requireNonNull(source, "tokens");
        Stream.of(PeerType.values()).forEach(each -> stores.put(each, StoreSettings.defaults(each)));
    }

    /** Sets the node's Ed25519 key, usually from {@link TempusIdentity#in}. An edge without one makes its own at each start. */
    public TempusNodeBuilder identity(Identity identity) {
        this.identity = requireNonNull(identity, "identity");
        return this;
    }

    /** Adds a sentinel to join through, as {@code host:port}. Only a sentinel may have none. */
    public TempusNodeBuilder sentinel(String address) {
        sentinels.add(Endpoints.toDial(address));
        return this;
    }

    /** Sets the certificates, or the CA, that bridges and sentinels must show besides their tokens. */
    public TempusNodeBuilder trustStore(TrustStore store) {
        return trustStore(Reloadable.of(store));
    }

    /** Sets a trust store that may be replaced. */
    public TempusNodeBuilder trustStore(Supplier<TrustStore> store) {
        this.trustStore = requireNonNull(store, "store");
        return this;
    }

    /** Sets where peers reach this node, as {@code host} or {@code host:port}. It is needed if a wildcard is bound. */
    public TempusNodeBuilder advertisedAddress(String address) {
        Checks.range(
                "The length of the address",
                Endpoints.toDial(address, 65_535).toString().length(),
                1,
                Descriptor.MAX_ADDRESS);
        this.advertised = address;
        return this;
    }

    /** Says that this bridge is a tightbeam gateway too, on this port of the host that it advertises. */
    public TempusNodeBuilder gateway(int port) {
        Checks.range("port", port, 1, 65_535);
        this.gateway = () -> advertised(port).withPort(port);
        return this;
    }

    /** Says that this bridge stands for the tightbeam gateway at {@code host:port}. */
    public TempusNodeBuilder gateway(String address) {
        Address parsed = Endpoints.toDial(address);
        this.gateway = () -> parsed;
        return this;
    }

    /** Sets the size and pace of one store, in place of {@link StoreSettings#defaults}. */
    public TempusNodeBuilder store(PeerType store, StoreSettings settings) {
        stores.put(store, requireNonNull(settings, "settings"));
        return this;
    }

    /** Sets how long a whole connection may take. The default is 5 seconds. */
    public TempusNodeBuilder timeout(Duration timeout) {
        this.timeout = Checks.positive("timeout", timeout);
        return this;
    }

    /** Sets how far peers' clocks and the producer's may differ from this one. The default is 10 seconds. */
    public TempusNodeBuilder clockSkew(Duration skew) {
        this.skew = Checks.positive("clockSkew", skew);
        return this;
    }

    /** Sets how many connections are served at once, of which one IP address may hold half. The default is 256. */
    public TempusNodeBuilder maxConnections(int connections) {
        this.maxConnections = Checks.range("maxConnections", connections, 1, 1_000_000);
        return this;
    }

    /** Sets the clock that judges tokens and certificates. */
    public TempusNodeBuilder clock(Clock clock) {
        this.clock = requireNonNull(clock, "clock");
        return this;
    }

    /**
     * Binds the address and returns the node, without waiting for its first token.
     *
     * @throws IllegalStateException if with these settings it could never join, or never be reached
     * @throws UncheckedIOException if the address cannot be bound
     */
    public TempusNode start() {
        require(
                advertised != null || !Endpoints.isWildcard(address),
                "The node listens on a wildcard, which peers cannot dial; set the advertised address");
        require(type == PeerType.SENTINEL || !sentinels.isEmpty(), "The node has no sentinel to join through; add one");
        require(
                type == PeerType.EDGE || identity != null,
                "Peers know a " + type + " by its certificate; give it an identity that lasts");
        require(type == PeerType.BRIDGE || gateway == null, "Only a bridge can be found as a gateway; change the type");
        Supplier<TrustStore> longLived = trustStore;
        if (longLived == null) {
            throw new CredentialException(
                    "The node would refuse every bridge and sentinel",
                    "give it a trust store that holds their certificates");
        }
        Identity own = identity != null ? identity : TempusIdentity.generate();
        byte[] key = Ed25519.keyOf(own);
        Membership membership = new Membership(this, key, Pace.first(store(type).interval()));
        return new TempusNode(this, own, key, membership, new Door(own, membership, longLived));
    }

    StoreSettings store(PeerType store) {
        return requireNonNull(stores.get(store));
    }

    Address advertised(int boundPort) {
        return advertised != null ? Endpoints.toDial(advertised, boundPort) : address.withPort(boundPort);
    }

    @Nullable
    Address gatewayAddress() {
        return gateway == null ? null : gateway.get();
    }

    private static void require(boolean condition, String otherwise) {
        if (!condition) {
            throw new IllegalStateException(otherwise);
        }
    }
}
