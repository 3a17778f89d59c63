package io.tightbeam.crypto;

import io.tightbeam.der.Oid;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.util.List;
import java.util.Optional;

/** The hash functions that tightbeam accepts. */
public enum DigestAlgorithm implements Algorithm {
    SHA_256("SHA-256", "2.16.840.1.101.3.4.2.1"),
    SHA_384("SHA-384", "2.16.840.1.101.3.4.2.2"),
    SHA_512("SHA-512", "2.16.840.1.101.3.4.2.3"),
    SHA3_256("SHA3-256", "2.16.840.1.101.3.4.2.8"),
    SHA3_384("SHA3-384", "2.16.840.1.101.3.4.2.9"),
    SHA3_512("SHA3-512", "2.16.840.1.101.3.4.2.10");

    private static final List<DigestAlgorithm> ALL = List.of(values());

    private final String standardName;

    @SuppressWarnings("ImmutableEnumChecker") // Oid is immutable.
    private final Oid oid;

    DigestAlgorithm(String standardName, String oid) {
        this.standardName = standardName;
        this.oid = Oid.of(oid);
    }

    /** Returns the algorithm that {@code oid} names, if it is one of these. */
    public static Optional<DigestAlgorithm> of(Oid oid) {
        for (DigestAlgorithm algorithm : ALL) {
            if (algorithm.oid.equals(oid)) {
                return Optional.of(algorithm);
            }
        }
        return Optional.empty();
    }

    @Override
    public Oid oid() {
        return oid;
    }

    /** Returns a fresh hasher. */
    public MessageDigest newDigest() {
        try {
            return MessageDigest.getInstance(standardName);
        } catch (NoSuchAlgorithmException e) {
            throw new IllegalStateException("This JDK lacks " + standardName, e);
        }
    }

    /** Returns the hash of {@code data}. */
    public byte[] digest(byte[] data) {
        return newDigest().digest(data);
    }

    /** Returns the name that the JDK uses, such as {@code SHA3-256}. */
    @Override
    public String toString() {
        return standardName;
    }
}
