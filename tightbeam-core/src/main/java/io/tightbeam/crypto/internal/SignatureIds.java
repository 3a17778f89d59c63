package io.tightbeam.crypto.internal;

import static java.util.Objects.requireNonNull;

import io.tightbeam.crypto.DigestAlgorithm;
import io.tightbeam.crypto.KeyAlgorithm;
import io.tightbeam.der.Oid;
import java.util.EnumMap;
import java.util.Map;

/** The identifier of each pairing of signing key and digest. */
public final class SignatureIds {
    private static final Map<DigestAlgorithm, Oid> ECDSA = new EnumMap<>(Map.of(
            DigestAlgorithm.SHA_256, Oid.of("1.2.840.10045.4.3.2"),
            DigestAlgorithm.SHA_384, Oid.of("1.2.840.10045.4.3.3"),
            DigestAlgorithm.SHA_512, Oid.of("1.2.840.10045.4.3.4"),
            DigestAlgorithm.SHA3_256, Oid.of("2.16.840.1.101.3.4.3.10"),
            DigestAlgorithm.SHA3_384, Oid.of("2.16.840.1.101.3.4.3.11"),
            DigestAlgorithm.SHA3_512, Oid.of("2.16.840.1.101.3.4.3.12")));

    private SignatureIds() {}

    public static Oid of(KeyAlgorithm key, DigestAlgorithm digest) {
        return key.canDecrypt() ? requireNonNull(ECDSA.get(digest)) : key.oid();
    }
}
