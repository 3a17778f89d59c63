package io.tightbeam.crypto;

import io.tightbeam.crypto.internal.keys.ParsedPublicKey;
import io.tightbeam.der.Oid;
import java.security.PublicKey;
import java.util.Optional;
import java.util.stream.Stream;

/** The kinds of key pair that tightbeam accepts. */
public enum KeyAlgorithm implements Algorithm {
    SECP256K1("secp256k1", "1.3.132.0.10"),
    P_256("P-256", "1.2.840.10045.3.1.7"),
    P_384("P-384", "1.3.132.0.34"),
    ED25519("Ed25519", "1.3.101.112"),
    X25519("X25519", "1.3.101.110"),
    ML_DSA_65("ML-DSA-65", "2.16.840.1.101.3.4.3.18"),
    ML_DSA_87("ML-DSA-87", "2.16.840.1.101.3.4.3.19"),
    ML_KEM_768("ML-KEM-768", "2.16.840.1.101.3.4.4.2"),
    ML_KEM_1024("ML-KEM-1024", "2.16.840.1.101.3.4.4.3");

    private final String standardName;

    @SuppressWarnings("ImmutableEnumChecker") // Oid is immutable.
    private final Oid oid;

    KeyAlgorithm(String standardName, String oid) {
        this.standardName = standardName;
        this.oid = Oid.of(oid);
    }

    /** Returns the algorithm that {@code oid} names, if it is one of these. */
    public static Optional<KeyAlgorithm> of(Oid oid) {
        return Stream.of(values()).filter(each -> each.oid.equals(oid)).findFirst();
    }

    /** Returns the algorithm of {@code key}, if it is one of these. */
    public static Optional<KeyAlgorithm> of(PublicKey key) {
        return ParsedPublicKey.algorithmOf(key.getEncoded());
    }

    @Override
    public Oid oid() {
        return oid;
    }

    /** Returns whether such a key can sign. */
    public boolean canSign() {
        return this != X25519 && !isKem();
    }

    /** Returns whether a message can be encrypted to such a key. */
    public boolean canDecrypt() {
        return this != ED25519 && this != ML_DSA_65 && this != ML_DSA_87;
    }

    boolean isKem() {
        return this == ML_KEM_768 || this == ML_KEM_1024;
    }

    @Override
    public String toString() {
        return standardName;
    }
}
