package io.tightbeam.crypto;

import static java.util.Objects.requireNonNull;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import io.tightbeam.crypto.internal.Certificates;
import io.tightbeam.crypto.internal.files.Binary;
import io.tightbeam.crypto.internal.trust.Anchors;
import io.tightbeam.crypto.internal.trust.Bouncy;
import io.tightbeam.crypto.internal.trust.HostNames;
import io.tightbeam.crypto.internal.trust.Strength;
import io.tightbeam.crypto.internal.trust.Usages;
import io.tightbeam.crypto.internal.trust.Validity;
import java.security.cert.X509Certificate;
import java.time.Instant;
import java.util.Base64;
import java.util.Collection;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Function;

/**
 * Decides whose certificates to believe. Immutable and thread-safe; an empty store trusts nobody.
 *
 * <p>A stored CA, root or intermediate, vouches for what it issues. Any other stored certificate is trusted as itself
 * and can issue nothing.
 */
public final class TrustStore {
    private static final int CACHE_BYTES = 8 << 20;
    private static final int PIN_LENGTH = 32;
    private static final String PIN_PREFIX = "sha256/";

    private final List<X509Certificate> certificates;
    private final Set<String> pins;
    private final Anchors anchors;
    private final Cache<Question, Validity> accepted = Caffeine.newBuilder()
            .maximumWeight(CACHE_BYTES)
            .weigher((Question question, Validity validity) -> question.size())
            .executor(Runnable::run)
            .build();

    /** What a certificate is about to be believed for. */
    public enum Purpose {
        /** The listening end of a handshake. */
        SERVER,
        /** The connecting end of a handshake. */
        CLIENT,
        /** The signer of a frame. */
        SIGNER
    }

    private record Question(List<X509Certificate> presented, Purpose purpose) {
        int size() {
            return presented.stream()
                    .mapToInt(certificate -> Certificates.encode(certificate).length)
                    .sum();
        }
    }

    private TrustStore(Builder builder) {
        this.certificates = List.copyOf(builder.anchors);
        this.pins = Set.copyOf(builder.pins);
        this.anchors = new Anchors(certificates);
    }

    /** Returns a store of these certificates, without pins or revocation. */
    public static TrustStore of(X509Certificate... anchors) {
        return builder().anchors(List.of(anchors)).build();
    }

    /** Starts an empty store. */
    public static Builder builder() {
        return new Builder();
    }

    /**
     * Returns normally if {@code presented} may be believed for {@code purpose} at the given time. It starts with the
     * leaf; its issuers follow in any order, and the root may be left out. Successes are remembered for as long as they
     * hold. Blocks, for a bounded time, only if the store asks for revocation over the network.
     *
     * @throws TrustException saying what is wrong
     */
    public void validate(List<X509Certificate> presented, Purpose purpose, Instant at) {
        Question question = new Question(List.copyOf(presented), requireNonNull(purpose, "purpose"));
        Validity known = accepted.getIfPresent(question);
        if (known == null || !known.contains(at)) {
            accepted.put(question, judge(question.presented(), purpose, at));
        }
    }

    private Validity judge(List<X509Certificate> presented, Purpose purpose, Instant at) {
        if (presented.isEmpty() || presented.size() > Certificates.MAX_CHAIN) {
            throw new TrustException(
                    presented.size() + " certificates were presented, but a chain has 1 to " + Certificates.MAX_CHAIN);
        }
        if (certificates.isEmpty() && pins.isEmpty()) {
            throw new TrustException("The trust store is empty, so " + Certificates.describe(presented.get(0))
                    + " is not trusted; add its CA");
        }
        Function<List<X509Certificate>, Validity> policy = path -> {
            checkPins(path);
            Usages.check(path, purpose);
            Strength.checkKeys(path);
            return Validity.of(path, at);
        };
        // Without an anchor nothing ties the rest of a chain to the leaf, so only the leaf's key can match a pin.
        return certificates.isEmpty() ? policy.apply(presented.subList(0, 1)) : anchors.accept(presented, at, policy);
    }

    private void checkPins(List<X509Certificate> path) {
        if (!pins.isEmpty() && path.stream().map(TrustStore::pinOf).noneMatch(pins::contains)) {
            throw new TrustException(
                    "No pin matches " + Certificates.describe(path.get(0)) + ", whose key is " + pinOf(path.get(0)));
        }
    }

    /** Returns every stored certificate. */
    public List<X509Certificate> certificates() {
        return certificates;
    }

    /**
     * Returns normally if a subject alternative name of {@code leaf} matches {@code host}, a DNS name or an IP address,
     * by the rules of RFC 9525. The common name is never consulted.
     *
     * @throws TrustException listing the names that the certificate has
     */
    public static void checkName(X509Certificate leaf, String host) {
        HostNames.check(leaf, host);
    }

    /** Returns the pin of the certificate's key: {@code sha256/} and the base64 hash of its SubjectPublicKeyInfo. */
    public static String pinOf(X509Certificate certificate) {
        return pin(DigestAlgorithm.SHA_256.digest(
                Bouncy.der(Bouncy.holder(certificate).getSubjectPublicKeyInfo())));
    }

    private static String pin(byte[] hash) {
        return PIN_PREFIX + Base64.getEncoder().encodeToString(hash);
    }

    @Override
    public String toString() {
        return "TrustStore[" + certificates.size() + " certificates, " + pins.size() + " pins]";
    }

    /** Collects what a store trusts. Not thread-safe. */
    public static final class Builder {
        private final Set<X509Certificate> anchors = new LinkedHashSet<>();
        private final Set<String> pins = new HashSet<>();

        private Builder() {}

        /** Adds CAs, or certificates to trust as themselves. */
        public Builder anchors(Collection<X509Certificate> certificates) {
            anchors.addAll(List.copyOf(certificates));
            return this;
        }

        /**
         * Adds the SHA-256 hash of a SubjectPublicKeyInfo, in base64 or hex, with or without {@code sha256/} before it.
         * In a store with anchors, a chain must reach one and also hold a pinned key. In a store without, the leaf's own
         * key must be pinned, and nobody vouches for the names in its certificate.
         */
        public Builder pin(String hash) {
            // curl writes a second slash, and base64 may itself begin with one.
            String bare = hash.strip().replaceFirst("(?i)^sha256(//(?=.{44}$)|[/:])", "");
            pins.add(TrustStore.pin(Binary.decode(bare, PIN_LENGTH)
                    .filter(bytes -> bytes.length == PIN_LENGTH)
                    .orElseThrow(() -> new CredentialException(
                            "A pin of " + bare.length() + " characters is not a SHA-256 hash",
                            "give the hash of the SubjectPublicKeyInfo as 44 characters of base64 or 64 of hex"))));
            return this;
        }

        /** Returns the store. */
        public TrustStore build() {
            return new TrustStore(this);
        }
    }
}
