package io.tightbeam.crypto.internal.keys;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import io.tightbeam.crypto.DigestAlgorithm;
import io.tightbeam.crypto.KeyAlgorithm;
import io.tightbeam.crypto.Signer;
import io.tightbeam.crypto.internal.AlgorithmId;
import io.tightbeam.crypto.internal.Certificates;
import io.tightbeam.der.DerException;
import io.tightbeam.der.DerReader;
import io.tightbeam.der.DerWriter;
import io.tightbeam.der.Oid;
import io.tightbeam.der.Tags;
import java.security.GeneralSecurityException;
import java.security.InvalidKeyException;
import java.security.cert.X509Certificate;
import java.util.Arrays;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** A public key that has been checked and is ready to use. Immutable and thread-safe. */
public abstract class ParsedPublicKey {
    static final Oid EC_PUBLIC_KEY = Oid.of("1.2.840.10045.2.1");

    /** The least weight of a cached key. A larger certificate weighs its size, so that peers cannot fill the heap. */
    private static final int LEAST_WEIGHT = 8192;

    /** A parsed key holds precomputed tables that make verifying faster, so it is cached. */
    private static final Cache<X509Certificate, ParsedPublicKey> BY_CERTIFICATE = Caffeine.newBuilder()
            .maximumWeight(1024 * LEAST_WEIGHT)
            .<X509Certificate, ParsedPublicKey>weigher(
                    (certificate, key) -> Math.max(LEAST_WEIGHT, Certificates.encode(certificate).length))
            .executor(Runnable::run)
            .build();

    private final KeyAlgorithm algorithm;
    private final byte[] raw;
    private volatile byte @Nullable [] fingerprint;

    /** A fresh secret, and the share from which the private key's holder can recover it. */
    public record Encapsulation(byte[] share, byte[] secret) {}

    ParsedPublicKey(KeyAlgorithm algorithm, byte[] raw) {
        this.algorithm = algorithm;
        this.raw = raw;
    }

    /** Reads a key as a SubjectPublicKeyInfo's BIT STRING holds it. */
    public static ParsedPublicKey of(KeyAlgorithm algorithm, byte[] raw) throws InvalidKeyException {
        try {
            return Scheme.of(algorithm).readPublic(raw);
        } catch (IllegalArgumentException | IndexOutOfBoundsException e) {
            throw new InvalidKeyException("Not a public key of " + algorithm, e);
        }
    }

    public static ParsedPublicKey of(X509Certificate certificate) throws InvalidKeyException {
        ParsedPublicKey half = BY_CERTIFICATE.getIfPresent(certificate);
        if (half == null) {
            half = fromSpki(certificate.getPublicKey().getEncoded());
            BY_CERTIFICATE.put(certificate, half);
        }
        return half;
    }

    public static ParsedPublicKey fromSpki(byte[] spki) throws InvalidKeyException {
        KeyAlgorithm algorithm =
                algorithmOf(spki).orElseThrow(() -> new InvalidKeyException("No profile uses this kind of key"));
        DerReader in = new DerReader(spki);
        in.enter(Tags.SEQUENCE);
        in.skip();
        byte[] bits = in.readContent(Tags.BIT_STRING);
        return of(algorithm, Arrays.copyOfRange(bits, 1, bits.length));
    }

    public static Optional<KeyAlgorithm> algorithmOf(byte[] spki) {
        try {
            DerReader in = new DerReader(spki);
            in.enter(Tags.SEQUENCE);
            AlgorithmId id = AlgorithmId.read(in);
            byte[] curve = id.parameters();
            if (!in.nextIs(Tags.BIT_STRING) || in.skipContent(Tags.BIT_STRING) < 2) {
                return Optional.empty();
            }
            boolean named = id.oid().equals(EC_PUBLIC_KEY) && curve != null;
            return KeyAlgorithm.of(named && curve != null ? new DerReader(curve).readOid() : id.oid())
                    .filter(algorithm -> named == EcScheme.covers(algorithm));
        } catch (DerException e) {
            return Optional.empty();
        }
    }

    public final KeyAlgorithm algorithm() {
        return algorithm;
    }

    /** Returns the key's own array, with a point uncompressed; it must not be changed. */
    public final byte[] raw() {
        return raw;
    }

    public final AlgorithmId algorithmId() {
        return algorithmId(algorithm);
    }

    public static AlgorithmId algorithmId(KeyAlgorithm algorithm) {
        return EcScheme.covers(algorithm)
                ? new AlgorithmId(
                        EC_PUBLIC_KEY,
                        new DerWriter(16).writeOid(algorithm.oid()).toByteArray())
                : AlgorithmId.of(algorithm.oid());
    }

    /** Returns the SubjectPublicKeyInfo. */
    public final byte[] spki() {
        DerWriter out = new DerWriter(raw.length + 40);
        int sequence = out.begin(Tags.SEQUENCE);
        algorithmId().write(out);
        out.writeHeader(Tags.BIT_STRING, raw.length + 1)
                .writeEncoded(new byte[1])
                .writeEncoded(raw);
        return out.end(sequence).toByteArray();
    }

    /** Returns SHA-256 of {@link #spki()}, which outlives any certificate for the key; it must not be changed. */
    public final byte[] fingerprint() {
        byte[] known = fingerprint;
        if (known == null) {
            known = DigestAlgorithm.SHA_256.digest(spki());
            fingerprint = known;
        }
        return known;
    }

    /** Returns whether {@code signature} is this key's, in the form that {@link Signer} gives. */
    public boolean verify(byte[] message, DigestAlgorithm digest, byte[] signature) {
        return false;
    }

    /** Returns the one form of {@code signature} that a canonical frame may have. Only ECDSA has a second. */
    public byte[] canonical(byte[] signature) {
        return signature;
    }

    /** Agrees a fresh secret with this key. On a curve, the share is an ephemeral public key. */
    public Encapsulation encapsulate() throws GeneralSecurityException {
        ParsedPrivateKey ephemeral = ParsedPrivateKey.generate(algorithm);
        return new Encapsulation(ephemeral.publicKey().raw(), ephemeral.sharedSecret(raw));
    }
}
