package io.tightbeam.spring.internal.properties;

import org.jspecify.annotations.Nullable;
import org.springframework.boot.context.properties.ConfigurationPropertiesSource;
import org.springframework.boot.context.properties.bind.DefaultValue;

/**
 * Everything under {@code tightbeam.profiles.<name>}.
 *
 * @param basedOn Built-in profile that gives the algorithms not named here.
 * @param digest Hash, such as SHA-384.
 * @param aead Cipher, such as AES-256-GCM.
 * @param signature Kind of signing key, such as P-256.
 * @param curve Curve for key agreement, such as X25519.
 * @param kem Size of ML-KEM, such as ML-KEM-768.
 */
@ConfigurationPropertiesSource
public record ProfileProperties(
        @DefaultValue("default") String basedOn,
        @Nullable String digest,
        @Nullable String aead,
        @Nullable String signature,
        @Nullable String curve,
        @Nullable String kem) {}
