package io.tightbeam.spring.internal.properties;

import java.time.Duration;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.springframework.boot.context.properties.ConfigurationProperties;
import org.springframework.boot.context.properties.NestedConfigurationProperty;
import org.springframework.boot.context.properties.bind.DefaultValue;

/**
 * Everything under {@code tightbeam}.
 *
 * @param dialect Wire dialect of the server, and of clients that set none.
 * @param strict Whether to refuse whatever a relay could have changed or left out unseen. Turn it on once every peer sends strict.
 * @param sendStrict Whether to send the strict forms without demanding them, as the middle step of an upgrade. Strict implies it.
 * @param profile Algorithms to use, built in or under tightbeam.profiles. Once set, peers may use only these and the accepted ones.
 * @param profiles Custom profiles by name.
 * @param acceptedProfiles Further profiles that peers may use.
 * @param deniedAlgorithms Algorithms that are refused, whatever the profiles say.
 * @param identity The application's certificate and key.
 * @param trustStores Trust stores by name.
 * @param sharedKeys Keys of 32 bytes in base64 or hex by name, each as a location or inline.
 * @param integritySalt Secret that salts message integrity, in the form of a shared key.
 * @param reloadInterval How often key and certificate files are checked for a change.
 * @param server The server.
 * @param hive The server as a hive.
 * @param cluster The server as a gateway.
 * @param client Defaults that each named client inherits, property by property.
 * @param clients Clients by name.
 * @param servlets Settings of single servlets, by name.
 * @param workers Settings of single workers, by name.
 */
@ConfigurationProperties("tightbeam")
public record TightbeamProperties(
        @DefaultValue("standard") String dialect,
        @DefaultValue("false") boolean strict,
        @DefaultValue("false") boolean sendStrict,
        @Nullable String profile,
        @DefaultValue Map<String, ProfileProperties> profiles,
        @DefaultValue List<String> acceptedProfiles,
        @DefaultValue List<String> deniedAlgorithms,
        @DefaultValue @NestedConfigurationProperty IdentityProperties identity,
        @DefaultValue Map<String, TrustStoreProperties> trustStores,
        @DefaultValue Map<String, String> sharedKeys,
        @Nullable String integritySalt,
        @DefaultValue("2s") Duration reloadInterval,
        @DefaultValue @NestedConfigurationProperty ServerProperties server,
        @DefaultValue @NestedConfigurationProperty HiveProperties hive,
        @DefaultValue @NestedConfigurationProperty ClusterProperties cluster,
        @DefaultValue @NestedConfigurationProperty ClientProperties client,
        @DefaultValue Map<String, ClientProperties> clients,
        @DefaultValue Map<String, ServletProperties> servlets,
        @DefaultValue Map<String, WorkerProperties> workers) {
    public Role role() {
        return Role.of(hive, cluster);
    }

    @Override
    public String toString() {
        return "TightbeamProperties[" + server + ", clients=" + clients.keySet() + "]";
    }
}
