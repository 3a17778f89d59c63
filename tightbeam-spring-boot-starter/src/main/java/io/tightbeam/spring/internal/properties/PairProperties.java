package io.tightbeam.spring.internal.properties;

import org.jspecify.annotations.Nullable;
import org.springframework.boot.context.properties.ConfigurationPropertiesSource;
import org.springframework.util.StringUtils;

/**
 * A certificate chain and its key.
 *
 * @param certificate Certificate chain, as a location or inline. It may hold the key too, as PKCS#12 does.
 * @param privateKey Private key, as a location or inline.
 * @param password Password of an encrypted key or PKCS#12 file.
 */
@ConfigurationPropertiesSource
public record PairProperties(
        @Nullable String certificate,
        @Nullable String privateKey,
        @Nullable String password) {
    public boolean isSet() {
        return StringUtils.hasText(certificate) || StringUtils.hasText(privateKey);
    }

    @Override
    public String toString() {
        return "PairProperties[hidden]";
    }
}
