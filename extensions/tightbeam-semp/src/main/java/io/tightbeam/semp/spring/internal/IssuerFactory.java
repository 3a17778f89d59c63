package io.tightbeam.semp.spring.internal;

import io.tightbeam.crypto.Identity;
import io.tightbeam.crypto.Profile;
import io.tightbeam.crypto.Security;
import io.tightbeam.crypto.TrustStore;
import io.tightbeam.semp.tempus.Attestation;
import io.tightbeam.semp.tempus.PeerType;
import io.tightbeam.semp.tempus.TokenIssuer;
import io.tightbeam.servlet.Servlet;
import io.tightbeam.spring.internal.Setup;
import io.tightbeam.spring.internal.SetupException;
import io.tightbeam.spring.internal.credentials.Credentials;
import io.tightbeam.spring.internal.properties.IdentityProperties;
import io.tightbeam.spring.internal.properties.Role;
import io.tightbeam.spring.internal.properties.Section;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** The one place where properties and beans become the issuer of TEMPUS tokens. */
public record IssuerFactory(SempProperties.Issuer properties, Credentials credentials) {
    private static final Section SECTION = new Section("tightbeam.semp.issuer");

    static Supplier<Identity> ed25519(Credentials credentials, String prefix, IdentityProperties identity) {
        Security security =
                credentials.security(prefix, identity, List.of(Profile.MODERN)).build();
        if (security.identity().isEmpty()) {
            throw new SetupException(
                    prefix + " holds no Ed25519 key",
                    "Set its certificate and private-key to a pair of the profile 'modern'");
        }
        return () -> security.identity().orElseThrow();
    }

    public TokenIssuer issuer() {
        TokenIssuer issuer =
                TokenIssuer.of(ed25519(credentials, SECTION.prefix() + ".identity", properties.identity()));
        return SECTION.convert("lifetime", properties.lifetime(), issuer::withLifetime);
    }

    public Servlet servlet(Setup setup, TokenIssuer issuer, @Nullable Attestation own) {
        if (setup.properties().role() != Role.SERVER) {
            throw new SetupException(
                    "A hive or a gateway cannot be the issuer, which must see each caller's own certificate",
                    "Move tightbeam.semp.issuer to an application of its own, such as a sentinel");
        }
        if (own == null && properties.trustStores().isEmpty()) {
            throw new SetupException(
                    "Nothing says who may be issued a token",
                    "Set " + SECTION.prefix()
                            + ".trust-stores.edge, .bridge or .sentinel, or declare an Attestation bean");
        }
        Map<PeerType, Supplier<TrustStore>> stores = new EnumMap<>(PeerType.class);
        properties
                .trustStores()
                .forEach((type, name) -> credentials
                        .trustStore(SECTION.prefix() + ".trust-stores." + type, name)
                        .ifPresent(store -> stores.put(type, store)));
        return issuer.servlet(own != null ? own : Attestation.byCertificate(stores));
    }
}
