package io.tightbeam.spring.internal.properties;

import java.util.List;
import org.jspecify.annotations.Nullable;
import org.springframework.boot.context.properties.ConfigurationPropertiesSource;
import org.springframework.boot.context.properties.NestedConfigurationProperty;
import org.springframework.boot.context.properties.bind.DefaultValue;
import org.springframework.util.StringUtils;

/**
 * Everything under {@code tightbeam.identity}, or under a client's {@code identity}.
 *
 * @param certificate Certificate chain, as a location or inline. It may hold the key too, as PKCS#12 does.
 * @param privateKey Private key, as a location or inline.
 * @param password Password of an encrypted key or PKCS#12 file.
 * @param bundle Spring SSL bundle that holds the key. Beside another source of a key, it serves TLS alone.
 * @param keyAgreement Second pair, for a signing key that cannot decrypt.
 * @param pkcs11 Token that holds the key.
 * @param retired Earlier identities, which only decrypt and may have expired.
 */
@ConfigurationPropertiesSource
public record IdentityProperties(
        @Nullable String certificate,
        @Nullable String privateKey,
        @Nullable String password,
        @Nullable String bundle,
        @DefaultValue @NestedConfigurationProperty PairProperties keyAgreement,
        @NestedConfigurationProperty @Nullable Pkcs11 pkcs11,
        @DefaultValue List<Retired> retired) {
    /**
     * A key in a PKCS#11 token.
     *
     * @param config Configuration of the JDK's SunPKCS11 provider, as a location or inline.
     * @param pin User PIN of the token.
     * @param alias Label of the key's certificate. By default that of the only key.
     * @param keyAgreementAlias Label of a second key, which decrypts.
     */
    public record Pkcs11(
            @Nullable String config,
            @Nullable String pin,
            @Nullable String alias,
            @Nullable String keyAgreementAlias) {
        @Override
        public String toString() {
            return "Pkcs11[hidden]";
        }
    }

    /**
     * An identity that only decrypts.
     *
     * @param certificate Its certificate chain, as a location or inline.
     * @param privateKey Its private key, as a location or inline.
     * @param password Password of an encrypted key or PKCS#12 file.
     * @param keyAgreement Second pair, for a signing key that cannot decrypt.
     */
    @ConfigurationPropertiesSource
    public record Retired(
            @Nullable String certificate,
            @Nullable String privateKey,
            @Nullable String password,
            @DefaultValue @NestedConfigurationProperty PairProperties keyAgreement) {
        public PairProperties pair() {
            return new PairProperties(certificate, privateKey, password);
        }

        @Override
        public String toString() {
            return "Retired[hidden]";
        }
    }

    public PairProperties pair() {
        return new PairProperties(certificate, privateKey, password);
    }

    public boolean isSet() {
        return pair().isSet()
                || StringUtils.hasText(bundle)
                || pkcs11 != null
                || keyAgreement.isSet()
                || !retired.isEmpty();
    }

    @Override
    public String toString() {
        return "IdentityProperties[hidden]";
    }
}
