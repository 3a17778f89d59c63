package io.tightbeam.crypto;

import io.tightbeam.der.Oid;
import java.util.Optional;
import java.util.stream.Stream;

/** The authenticated ciphers that tightbeam accepts. Each has a 12-byte nonce and a 16-byte tag. */
public enum AeadAlgorithm implements Algorithm {
    AES_128_GCM("AES-128-GCM", "2.16.840.1.101.3.4.1.6", 16),
    AES_256_GCM("AES-256-GCM", "2.16.840.1.101.3.4.1.46", 32),
    CHACHA20_POLY1305("ChaCha20-Poly1305", "1.2.840.113549.1.9.16.3.18", 32);

    private final String standardName;

    @SuppressWarnings("ImmutableEnumChecker") // Oid is immutable.
    private final Oid oid;

    private final int keyLength;

    AeadAlgorithm(String standardName, String oid, int keyLength) {
        this.standardName = standardName;
        this.oid = Oid.of(oid);
        this.keyLength = keyLength;
    }

    /** Returns the algorithm that {@code oid} names, if it is one of these. */
    public static Optional<AeadAlgorithm> of(Oid oid) {
        return Stream.of(values()).filter(each -> each.oid.equals(oid)).findFirst();
    }

    @Override
    public Oid oid() {
        return oid;
    }

    /** Returns the length of a key in bytes. */
    public int keyLength() {
        return keyLength;
    }

    @Override
    public String toString() {
        return standardName;
    }
}
