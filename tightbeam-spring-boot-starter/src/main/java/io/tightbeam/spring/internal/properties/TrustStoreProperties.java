package io.tightbeam.spring.internal.properties;

import java.time.Duration;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.springframework.boot.context.properties.ConfigurationPropertiesSource;
import org.springframework.boot.context.properties.bind.DefaultValue;

/**
 * Everything under {@code tightbeam.trust-stores.<name>}.
 *
 * @param certificates CAs, or certificates to trust as themselves, each as a location or inline.
 * @param authorities Further CAs, grouped by label. A name that any CA of one group issues is one party, as a SPIFFE bundle needs.
 * @param password Password of those that are PKCS#12 or JKS files.
 * @param bundle Spring SSL bundle whose trust store is added.
 * @param pins SHA-256 hashes of public keys, one of which a chain must have.
 * @param crls Revocation lists, each as a location or inline.
 * @param downloadCrls Whether to fetch the revocation lists that certificates name.
 * @param ocsp Whether to ask the OCSP responders that certificates name.
 * @param ocspResponder OCSP responder to ask in place of those.
 * @param revocationTimeout How long one validation waits for the network.
 */
@ConfigurationPropertiesSource
public record TrustStoreProperties(
        @DefaultValue List<String> certificates,
        @DefaultValue Map<String, List<String>> authorities,
        @Nullable String password,
        @Nullable String bundle,
        @DefaultValue List<String> pins,
        @DefaultValue List<String> crls,
        @DefaultValue("false") boolean downloadCrls,
        @DefaultValue("false") boolean ocsp,
        @Nullable String ocspResponder,
        @DefaultValue("3s") Duration revocationTimeout) {
    @Override
    public String toString() {
        return "TrustStoreProperties[hidden]";
    }
}
