package io.tightbeam.crypto;

import static java.util.Objects.requireNonNull;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import io.tightbeam.crypto.internal.Bouncy;
import io.tightbeam.crypto.internal.Certificates;
import io.tightbeam.crypto.internal.files.Binary;
import io.tightbeam.crypto.internal.trust.Anchors;
import io.tightbeam.crypto.internal.trust.Authority;
import io.tightbeam.crypto.internal.trust.Fetcher;
import io.tightbeam.crypto.internal.trust.Revocation;
import io.tightbeam.crypto.internal.trust.Strength;
import io.tightbeam.crypto.internal.trust.Usages;
import io.tightbeam.crypto.internal.trust.Validity;
import java.net.URI;
import java.security.cert.X509CRL;
import java.security.cert.X509Certificate;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Base64;
import java.util.Collection;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * Decides whose certificates to believe. Immutable and thread-safe; an empty store trusts nobody.
 *
 * <p>A stored CA, root or intermediate, vouches for what it issues. Any other stored certificate is trusted as itself
 * and can issue nothing.
 */
public final class TrustStore {
    private static final int CACHE_BYTES = 8 << 20;
    private static final Duration CACHE_LIFETIME = Duration.ofMinutes(10);
    private static final Duration MAX_TIMEOUT = Duration.ofMinutes(1);
    private static final int PIN_LENGTH = 32;
    private static final String PIN_PREFIX = "sha256/";

    private final List<X509Certificate> certificates;
    private final Set<String> pins;
    private final Map<X509Certificate, String> labels;
    private final Anchors anchors;
    private final @Nullable Revocation revocation;
    private final Duration revocationTimeout;
    private final Cache<Question, Answer> accepted;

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

    private record Answer(Party party, Validity validity) {}

    private TrustStore(Builder builder) {
        this.labels = Map.copyOf(builder.labels);
        this.certificates = List.copyOf(builder.anchors);
        this.pins = Set.copyOf(builder.pins);
        this.anchors = new Anchors(certificates);
        this.revocation = builder.checksRevocation()
                ? new Revocation(new Revocation.Sources(
                        List.copyOf(builder.crls), builder.download, builder.ocsp, builder.responder))
                : null;
        this.revocationTimeout = builder.timeout;
        Caffeine<Question, Answer> cache = Caffeine.newBuilder()
                .maximumWeight(CACHE_BYTES)
                .executor(Runnable::run)
                .weigher((question, answer) -> question.size());
        // Evidence from the network must age even for a caller who keeps asking about the same moment.
        this.accepted = (builder.download || builder.ocsp ? cache.expireAfterWrite(CACHE_LIFETIME) : cache).build();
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
        identify(presented, purpose, at);
    }

    /** {@linkplain #validate Validates} {@code presented}, and returns whom it stands for. */
    public Party identify(List<X509Certificate> presented, Purpose purpose, Instant at) {
        Question question = new Question(List.copyOf(presented), requireNonNull(purpose, "purpose"));
        Answer known = accepted.getIfPresent(question);
        if (known == null || !known.validity().contains(at)) {
            known = judge(question.presented(), purpose, at);
            accepted.put(question, known);
        }
        return known.party();
    }

    /**
     * Returns whom a certificate stands for that you have chosen yourself, such as a recipient's, in order to compare it
     * with {@code peer}. It is not validated. Its issuers are looked for in the store, beside it, and among the peer's.
     *
     * @param chosen the certificate, followed by any of its issuers
     */
    public Party partyOf(List<X509Certificate> chosen, Party peer) {
        X509Certificate leaf = chosen.get(0);
        Authority known = Authority.of(anchors.pathOf(chosen, peer.authority().issuers()), labels, true);
        // Where only one authority is trusted, a certificate whose own CA has gone can only have been under that one.
        boolean presumed = known.issuers().isEmpty() && peer.authority().mayHaveIssued(leaf) && hasOneAuthority();
        return new Party(leaf, presumed ? peer.authority() : known);
    }

    private boolean hasOneAuthority() {
        return anchors.roots().stream()
                        .map(root -> labels.containsKey(root) ? labels.get(root) : root.getPublicKey())
                        .distinct()
                        .count()
                == 1;
    }

    private Answer judge(List<X509Certificate> presented, Purpose purpose, Instant at) {
        if (presented.isEmpty() || presented.size() > Certificates.MAX_CHAIN) {
            throw new TrustException(
                    presented.size() + " certificates were presented, but a chain has 1 to " + Certificates.MAX_CHAIN);
        }
        if (certificates.isEmpty() && pins.isEmpty()) {
            throw new TrustException("The trust store is empty, so " + Certificates.describe(presented.get(0))
                    + " is not trusted; add its CA");
        }
        Fetcher fetcher = new Fetcher(revocationTimeout);
        Function<List<X509Certificate>, Answer> policy = path -> {
            checkPins(path);
            // A stored leaf owes nothing to its issuer, who can only revoke it.
            List<X509Certificate> reliedOn = anchors.holds(path.get(0)) ? path.subList(0, 1) : path;
            Validity validity = Validity.of(reliedOn, at);
            Usages.check(reliedOn, purpose);
            Strength.checkKeys(reliedOn);
            Party party = new Party(path.get(0), Authority.of(path, labels, !certificates.isEmpty()));
            return new Answer(
                    party, revocation == null ? validity : validity.endingBy(revocation.check(path, at, fetcher)));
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
        private final Map<X509Certificate, String> labels = new HashMap<>();
        private final Set<String> pins = new HashSet<>();
        private final List<X509CRL> crls = new ArrayList<>();
        private boolean download;
        private boolean ocsp;
        private @Nullable URI responder;
        private Duration timeout = Duration.ofSeconds(3);

        private Builder() {}

        /** Adds CAs, or certificates to trust as themselves. */
        public Builder anchors(Collection<X509Certificate> certificates) {
            anchors.addAll(List.copyOf(certificates));
            return this;
        }

        /**
         * Adds certificates as {@link #anchors} does, and declares them one authority: a name that one of them issues is the
         * same party as that name from another. Use it for a SPIFFE bundle, or for a root's old and new keys.
         *
         * @param label stays the same as the certificates change, so that parties outlive a reload of the store
         * @throws CredentialException if a certificate is already under another label
         */
        public Builder authority(String label, Collection<X509Certificate> certificates) {
            if (label.isBlank()) {
                throw new IllegalArgumentException("An authority's label must not be blank");
            }
            for (X509Certificate certificate : certificates) {
                String earlier = labels.putIfAbsent(certificate, label);
                if (earlier != null && !earlier.equals(label)) {
                    throw new CredentialException(
                            Certificates.describe(certificate) + " is in the authorities '" + earlier + "' and '"
                                    + label + "'",
                            "keep it in one");
                }
            }
            return anchors(certificates);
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

        /**
         * Adds CRLs. Once any source of revocation is set, each certificate below the topmost stored one needs fresh
         * evidence from one of them, and is refused without it.
         */
        public Builder crls(Collection<X509CRL> lists) {
            crls.addAll(List.copyOf(lists));
            return this;
        }

        /** Fetches CRLs from the HTTP addresses in certificates, once their chain is known to reach an anchor. */
        public Builder downloadCrls() {
            download = true;
            return this;
        }

        /** Asks the OCSP responders that certificates name, once their chain is known to reach an anchor. */
        public Builder ocsp() {
            ocsp = true;
            return this;
        }

        /** Asks this OCSP responder about every certificate, in place of those that they name. */
        public Builder ocsp(URI address) {
            if (!Fetcher.isHttp(address)) {
                throw new IllegalArgumentException(
                        "An OCSP responder's address must begin with http:// or https:// and a host");
            }
            responder = address;
            return ocsp();
        }

        /** Limits how long one validation waits for the network in all; three seconds unless set. */
        public Builder revocationTimeout(Duration limit) {
            if (limit.compareTo(MAX_TIMEOUT) > 0 || limit.toMillis() < 1) {
                throw new IllegalArgumentException(
                        "revocationTimeout is " + limit + " but must be from 1 ms to 1 minute");
            }
            timeout = limit;
            return this;
        }

        /**
         * Returns the store.
         *
         * @throws CredentialException if it is to check revocation and has no anchor
         */
        public TrustStore build() {
            if (checksRevocation() && anchors.isEmpty()) {
                throw new CredentialException(
                        "The trust store is to check revocation but holds no certificate",
                        "add the CA that signs the CRLs or OCSP responses");
            }
            return new TrustStore(this);
        }

        private boolean checksRevocation() {
            return ocsp || download || !crls.isEmpty();
        }
    }
}
