package io.tightbeam.crypto;

import static java.util.Objects.requireNonNull;

import io.tightbeam.crypto.internal.ProfileSource;
import java.util.List;
import java.util.ServiceLoader;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * A set of algorithms that are used together. Keys are derived with HKDF over the profile's digest, and wrapped with AES
 * key wrap of the cipher's key length.
 */
public final class Profile {
    /** SHA3-256, AES-256-GCM, secp256k1 and ML-KEM-1024. */
    public static final Profile DEFAULT = new Profile(
            "default",
            DigestAlgorithm.SHA3_256,
            AeadAlgorithm.AES_256_GCM,
            KeyAlgorithm.SECP256K1,
            KeyAlgorithm.SECP256K1,
            KeyAlgorithm.ML_KEM_1024);

    /** SHA-256, AES-128-GCM, P-256 and ML-KEM-768. */
    public static final Profile STANDARD = new Profile(
            "standard",
            DigestAlgorithm.SHA_256,
            AeadAlgorithm.AES_128_GCM,
            KeyAlgorithm.P_256,
            KeyAlgorithm.P_256,
            KeyAlgorithm.ML_KEM_768);

    /** SHA-384, AES-256-GCM, P-384 and ML-KEM-1024. */
    public static final Profile HIGH = new Profile(
            "high",
            DigestAlgorithm.SHA_384,
            AeadAlgorithm.AES_256_GCM,
            KeyAlgorithm.P_384,
            KeyAlgorithm.P_384,
            KeyAlgorithm.ML_KEM_1024);

    /** SHA-512, ChaCha20-Poly1305, Ed25519, X25519 and ML-KEM-768. */
    public static final Profile MODERN = new Profile(
            "modern",
            DigestAlgorithm.SHA_512,
            AeadAlgorithm.CHACHA20_POLY1305,
            KeyAlgorithm.ED25519,
            KeyAlgorithm.X25519,
            KeyAlgorithm.ML_KEM_768);

    /** SHA-512, AES-256-GCM, ML-DSA-65, X25519 and ML-KEM-1024. */
    public static final Profile POST_QUANTUM = new Profile(
            "post-quantum",
            DigestAlgorithm.SHA_512,
            AeadAlgorithm.AES_256_GCM,
            KeyAlgorithm.ML_DSA_65,
            KeyAlgorithm.X25519,
            KeyAlgorithm.ML_KEM_1024);

    /** Apart from the constants above, since a module derives its profiles from them. */
    private static final class BuiltIn {
        static final List<Profile> ALL = Stream.concat(
                        Stream.of(DEFAULT, STANDARD, HIGH, MODERN, POST_QUANTUM),
                        ServiceLoader.load(ProfileSource.class, Profile.class.getClassLoader()).stream()
                                .flatMap(source -> source.get().profiles().stream()))
                .toList();
    }

    private final String name;
    private final DigestAlgorithm digest;
    private final AeadAlgorithm aead;
    private final KeyAlgorithm signature;
    private final KeyAlgorithm curve;
    private final KeyAlgorithm kem;

    private Profile(
            String name,
            DigestAlgorithm digest,
            AeadAlgorithm aead,
            KeyAlgorithm signature,
            KeyAlgorithm curve,
            KeyAlgorithm kem) {
        this.name = requireNonNull(name, "name");
        this.digest = requireNonNull(digest, "digest");
        this.aead = requireNonNull(aead, "aead");
        this.signature = require("signature", signature, KeyAlgorithm::canSign);
        this.curve = require("curve", curve, key -> key.canDecrypt() && !key.isKem());
        this.kem = require("kem", kem, KeyAlgorithm::isKem);
    }

    private static KeyAlgorithm require(String role, KeyAlgorithm given, Predicate<KeyAlgorithm> fits) {
        if (!fits.test(given)) {
            throw new IllegalArgumentException(role + " is " + given + " but must be one of "
                    + Stream.of(KeyAlgorithm.values()).filter(fits).toList());
        }
        return given;
    }

    /** Returns the built-in profiles: those above, then any that a dialect's module adds. */
    public static List<Profile> builtIn() {
        return BuiltIn.ALL;
    }

    /**
     * Returns the built-in profile with this name.
     *
     * @throws IllegalArgumentException listing the names there are
     */
    public static Profile named(String name) {
        return BuiltIn.ALL.stream()
                .filter(each -> each.name.equals(name))
                .findFirst()
                .orElseThrow(() -> new IllegalArgumentException("Profile '" + name + "' is not one of " + BuiltIn.ALL));
    }

    /** Returns a copy under another name. The name is local: peers compare algorithms. */
    public Profile withName(String other) {
        return new Profile(other, digest, aead, signature, curve, kem);
    }

    /** Returns a copy with another digest. */
    public Profile withDigest(DigestAlgorithm other) {
        return new Profile(name, other, aead, signature, curve, kem);
    }

    /** Returns a copy with another cipher. */
    public Profile withAead(AeadAlgorithm other) {
        return new Profile(name, digest, other, signature, curve, kem);
    }

    /** Returns a copy with another kind of signing key. */
    public Profile withSignature(KeyAlgorithm other) {
        return new Profile(name, digest, aead, other, curve, kem);
    }

    /** Returns a copy with another curve for key agreement. */
    public Profile withCurve(KeyAlgorithm other) {
        return new Profile(name, digest, aead, signature, other, kem);
    }

    /** Returns a copy with another size of ML-KEM. */
    public Profile withKem(KeyAlgorithm other) {
        return new Profile(name, digest, aead, signature, curve, other);
    }

    /** Returns the name used in configuration and in {@code @Beamable}. */
    public String name() {
        return name;
    }

    /** Returns the hash for integrity, signatures, transcripts and key derivation. */
    public DigestAlgorithm digest() {
        return digest;
    }

    /** Returns the cipher for frames and records. */
    public AeadAlgorithm aead() {
        return aead;
    }

    /** Returns the kind of key that signs. */
    public KeyAlgorithm signature() {
        return signature;
    }

    /** Returns the curve for key agreement. */
    public KeyAlgorithm curve() {
        return curve;
    }

    /** Returns the ML-KEM that a handshake combines with the curve. */
    public KeyAlgorithm kem() {
        return kem;
    }

    /** Returns the digest, cipher, signature, curve and KEM, in that order. */
    public List<Algorithm> algorithms() {
        return List.of(digest, aead, signature, curve, kem);
    }

    @Override
    public boolean equals(@Nullable Object other) {
        return other instanceof Profile profile
                && name.equals(profile.name)
                && algorithms().equals(profile.algorithms());
    }

    @Override
    public int hashCode() {
        return name.hashCode();
    }

    @Override
    public String toString() {
        return name;
    }
}
