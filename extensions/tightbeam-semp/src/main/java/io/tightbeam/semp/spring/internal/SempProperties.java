package io.tightbeam.semp.spring.internal;

import io.tightbeam.semp.tempus.PeerType;
import io.tightbeam.spring.internal.properties.ExtensionProperties;
import io.tightbeam.spring.internal.properties.IdentityProperties;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.springframework.boot.context.properties.ConfigurationProperties;
import org.springframework.boot.context.properties.ConfigurationPropertiesSource;
import org.springframework.boot.context.properties.NestedConfigurationProperty;
import org.springframework.boot.context.properties.bind.DefaultValue;

/**
 * Everything under {@code tightbeam.semp}.
 *
 * @param allowlist Who may call over TRUST, or pass the gate, by name.
 * @param suspicionLimit Suspicion above which a peer is quarantined.
 * @param gate Whether the allowlist, its permissions and its quarantines also guard the tightbeam server.
 * @param trust The TRUST server and clients.
 * @param tempus The TEMPUS node.
 * @param issuer The issuer of TEMPUS tokens.
 */
@ConfigurationProperties("tightbeam.semp")
public record SempProperties(
        @DefaultValue Map<String, Listed> allowlist,
        @DefaultValue("3") int suspicionLimit,
        @DefaultValue("false") boolean gate,
        @DefaultValue @NestedConfigurationProperty TrustProperties trust,
        @DefaultValue @NestedConfigurationProperty TempusProperties tempus,
        @DefaultValue Issuer issuer)
        implements ExtensionProperties {

    /**
     * One peer.
     *
     * @param certificate Its certificate, as a location or inline. Issuers beside it are passed over.
     * @param fingerprint SHA-512 of its certificate in hex, in place of the certificate or beside it.
     * @param permissions What it may call: any, module:* or module:function/arity. By default nothing.
     */
    @ConfigurationPropertiesSource
    public record Listed(
            @Nullable String certificate,
            @Nullable String fingerprint,
            @DefaultValue List<String> permissions) {
        @Override
        public String toString() {
            return "Listed" + permissions;
        }
    }

    /**
     * The producer.
     *
     * @param enabled Whether the application issues tokens, through the servlet tempus-issuer.
     * @param identity The Ed25519 key that signs tokens. Replacing its files rotates it.
     * @param lifetime How long a token lasts.
     * @param trustStores For each type of peer, the name of the trust store that a caller's certificate must pass. An Attestation bean replaces these.
     */
    public record Issuer(
            @DefaultValue("false") boolean enabled,
            @DefaultValue @NestedConfigurationProperty IdentityProperties identity,
            @DefaultValue("5m") Duration lifetime,
            @DefaultValue Map<PeerType, String> trustStores) {}
}
