package io.tightbeam.semp.spring.internal;

import static java.util.Objects.requireNonNullElse;

import io.tightbeam.semp.tempus.PeerType;
import io.tightbeam.semp.tempus.StoreSettings;
import io.tightbeam.spring.internal.properties.IdentityProperties;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.springframework.boot.context.properties.ConfigurationPropertiesSource;
import org.springframework.boot.context.properties.NestedConfigurationProperty;
import org.springframework.boot.context.properties.bind.DefaultValue;

/**
 * Everything under {@code tightbeam.semp.tempus}.
 *
 * @param type What this node is. Without a type the application is no TEMPUS node.
 * @param address Address to listen on.
 * @param port Port to listen on; 0 picks a free one.
 * @param advertisedAddress Where peers reach this node, as host or host:port. Needed if the address is a wildcard.
 * @param identityDirectory Directory in which the node makes its key on first run, and finds it afterwards.
 * @param identity An Ed25519 key and certificate, in place of the directory. It is read once.
 * @param sentinels Sentinels to join through, as host:port. Only a sentinel may have none.
 * @param trustStore Name of the trust store that bridges and sentinels must pass.
 * @param issuerClient Name of the client under tightbeam.clients that reaches the issuer, unless there is a TokenSource bean or the application is the issuer.
 * @param gatewayAddress Where hives reach this gateway, as host:port. By default the advertised host and the server's port.
 * @param discoverGateways Whether a hive registers with the gateways that it finds among the bridges, beside any tightbeam.hive.clusters.
 * @param stores Departures from the default size and pace, by type of peer.
 * @param timeout How long a whole connection may take.
 * @param clockSkew How far other clocks may differ from this one.
 * @param maxConnections Most connections served at once, of which one IP address may hold half.
 */
public record TempusProperties(
        @Nullable PeerType type,
        @DefaultValue("0.0.0.0") String address,
        @DefaultValue("6465") int port,
        @Nullable String advertisedAddress,
        @Nullable String identityDirectory,
        @DefaultValue @NestedConfigurationProperty IdentityProperties identity,
        @DefaultValue List<String> sentinels,
        @Nullable String trustStore,
        @Nullable String issuerClient,
        @Nullable String gatewayAddress,
        @DefaultValue("true") boolean discoverGateways,
        @DefaultValue Map<PeerType, Store> stores,
        @DefaultValue("5s") Duration timeout,
        @DefaultValue("10s") Duration clockSkew,
        @DefaultValue("256") int maxConnections) {

    /**
     * One store.
     *
     * @param capacity How many peers the store holds, at most 256.
     * @param shuffleLength How many peers the store trades in a shuffle, at most 64. By default 8, or the capacity if that is less.
     * @param interval Time between the store's shuffles. By default 5s for edges, 15s for bridges and 60s for sentinels.
     */
    @ConfigurationPropertiesSource
    public record Store(
            @DefaultValue("20") int capacity,
            @Nullable Integer shuffleLength,
            @Nullable Duration interval) {
        StoreSettings toSettings(PeerType type) {
            StoreSettings usual = StoreSettings.defaults(type).withCapacity(capacity);
            return usual.withShuffleLength(requireNonNullElse(shuffleLength, usual.shuffleLength()))
                    .withInterval(requireNonNullElse(interval, usual.interval()));
        }
    }
}
