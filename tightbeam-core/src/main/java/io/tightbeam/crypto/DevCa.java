package io.tightbeam.crypto;

import static java.util.Objects.requireNonNull;

import io.tightbeam.crypto.internal.Certificates;
import io.tightbeam.crypto.internal.files.PemFiles;
import io.tightbeam.crypto.internal.files.PrivateKeys;
import io.tightbeam.crypto.internal.keys.ParsedPrivateKey;
import io.tightbeam.crypto.internal.trust.CertificateDraft;
import io.tightbeam.crypto.internal.trust.CertificateSigner;
import io.tightbeam.crypto.internal.trust.Validity;
import java.io.IOException;
import java.nio.file.Path;
import java.security.GeneralSecurityException;
import java.security.PrivateKey;
import java.security.cert.X509Certificate;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.stream.Stream;

/**
 * A certificate authority for development and tests. It keeps no record of what it issues and cannot revoke. Immutable
 * and thread-safe.
 */
public final class DevCa {
    private static final Duration CA_LIFETIME = Duration.ofDays(3650);
    private static final Duration DEFAULT_LIFETIME = Duration.ofDays(365);

    /** Certificates start early, so that a peer whose clock is behind accepts them. */
    private static final Duration BACKDATING = Duration.ofHours(1);

    private static final String CA_FILES = "ca";
    private static final String AGREEMENT_FILES = "-agreement";

    private final Identity authority;
    private final Profile profile;
    private final Clock clock;
    private final DigestAlgorithm digest;
    private final Duration lifetime;
    private final boolean agreementKeys;

    private record Pair(List<X509Certificate> chain, PrivateKey key) {}

    private DevCa(
            Identity authority,
            Profile profile,
            Clock clock,
            DigestAlgorithm digest,
            Duration lifetime,
            boolean agreementKeys) {
        this.authority = authority;
        this.profile = requireNonNull(profile, "profile");
        this.clock = requireNonNull(clock, "clock");
        this.digest = requireNonNull(digest, "digest");
        this.lifetime = lifetime;
        this.agreementKeys = agreementKeys;
    }

    /** Creates a CA, valid for ten years, whose own key and those it issues are of {@code profile}. */
    public static DevCa create(String name, Profile profile) {
        return create(name, profile, Clock.systemUTC());
    }

    /** Creates a CA that takes the dates of all its certificates from {@code clock}. */
    public static DevCa create(String name, Profile profile, Clock clock) {
        ParsedPrivateKey key = ParsedPrivateKey.generate(profile.signature());
        DigestAlgorithm digest = usualDigest(profile.signature());
        X509Certificate root = CertificateDraft.root(name, key.publicKey(), validity(clock, CA_LIFETIME))
                .sign(new CertificateSigner(key, profile.signature(), digest));
        return new DevCa(Identity.of(List.of(root), export(key)), profile, clock, digest, DEFAULT_LIFETIME, false);
    }

    /**
     * Reopens the CA that {@link #write} left in {@code directory}. It issues keys of the same kind as its own.
     *
     * @throws CredentialException naming the file that is missing or cannot be used
     */
    public static DevCa open(Path directory) {
        Clock clock = Clock.systemUTC();
        Identity authority = KeyLoader.create()
                .authority(
                        KeySource.file(PemFiles.chainFile(directory, CA_FILES)),
                        KeySource.file(PemFiles.keyFile(directory, CA_FILES)));
        KeyAlgorithm algorithm = authority.algorithm();
        Profile profile = Profile.builtIn().stream()
                .filter(each -> each.signature() == algorithm)
                .findFirst()
                .orElseGet(() -> Profile.POST_QUANTUM.withSignature(algorithm));
        return new DevCa(authority, profile, clock, usualDigest(algorithm), DEFAULT_LIFETIME, false);
    }

    /** Returns a copy that signs with another digest if its key is ECDSA, in place of SHA-256 (SHA-384 for P-384). */
    public DevCa withDigest(DigestAlgorithm other) {
        return new DevCa(authority, profile, clock, other, lifetime, agreementKeys);
    }

    /** Returns a copy that issues keys of another profile. */
    public DevCa withProfile(Profile other) {
        return new DevCa(authority, other, clock, digest, lifetime, agreementKeys);
    }

    /** Returns a copy whose certificates last for {@code other} in place of a year, though never beyond its own. */
    public DevCa withLifetime(Duration other) {
        if (other.toSeconds() < 1 || other.compareTo(CA_LIFETIME) > 0) {
            throw new IllegalArgumentException("lifetime is " + other + " but must be from a second to 3650 days");
        }
        return new DevCa(authority, profile, clock, digest, other, agreementKeys);
    }

    /** Returns a copy that gives every identity a key-agreement pair, even one whose signing key could decrypt. */
    public DevCa withAgreementKeys() {
        return new DevCa(authority, profile, clock, digest, lifetime, true);
    }

    /** Returns the CA's own certificate. */
    public X509Certificate certificate() {
        return authority.certificate();
    }

    /** Returns the profile of the keys that it issues. */
    public Profile profile() {
        return profile;
    }

    /** Returns a new store that trusts this CA alone. */
    public TrustStore trustStore() {
        return TrustStore.of(certificate());
    }

    /**
     * Issues {@code CN=name} a fresh identity that can be server, client, signer and recipient. {@code hosts} are the DNS
     * names and IP addresses that clients will dial it by.
     */
    public Identity issue(String name, String... hosts) {
        List<Pair> pairs = pairs(name, List.of(hosts));
        Identity identity = Identity.of(pairs.get(0).chain(), pairs.get(0).key());
        return pairs.size() == 1
                ? identity
                : identity.withKeyAgreement(pairs.get(1).chain(), pairs.get(1).key());
    }

    /**
     * Writes {@code ca.pem} and {@code ca.key}, which only its owner may read, and returns their paths.
     *
     * @throws CredentialException if either exists; nothing is then written
     */
    public List<Path> write(Path directory) throws IOException {
        return new PemFiles(directory)
                .add(CA_FILES, authority.chain(), authority.insecurePrivateKey().orElseThrow())
                .write();
    }

    /**
     * Issues an identity as {@link #issue} does, into {@code NAME.pem} and {@code NAME.key}, and returns their paths. A
     * key-agreement pair follows in {@code NAME-agreement.pem} and {@code NAME-agreement.key}. Only their owner may read
     * the keys.
     *
     * @throws CredentialException if any of them exists; nothing is then written
     */
    public List<Path> issueTo(Path directory, String name, String... hosts) throws IOException {
        PemFiles files = new PemFiles(directory);
        String stem = name;
        for (Pair pair : pairs(name, List.of(hosts))) {
            files.add(stem, Certificates.withoutRoot(pair.chain()), pair.key());
            stem += AGREEMENT_FILES;
        }
        return files.write();
    }

    /** Returns the signing pair and, if that cannot decrypt, a second that is as safe from quantum computers. */
    private List<Pair> pairs(String name, List<String> hosts) {
        Pair signing = pair(name, hosts, profile.signature());
        if (profile.signature().canDecrypt()) {
            return agreementKeys ? List.of(signing, pair(name, hosts, profile.curve())) : List.of(signing);
        }
        boolean classical = profile.signature() == KeyAlgorithm.ED25519;
        return List.of(signing, pair(name, hosts, classical ? profile.curve() : profile.kem()));
    }

    private Pair pair(String name, List<String> hosts, KeyAlgorithm algorithm) {
        ParsedPrivateKey key = ParsedPrivateKey.generate(algorithm);
        Validity validity =
                validity(clock, lifetime).endingBy(certificate().getNotAfter().toInstant());
        X509Certificate leaf = CertificateDraft.leaf(certificate(), name, hosts, key.publicKey(), validity)
                .sign(new CertificateSigner(authority.signer(), authority.algorithm(), digest));
        return new Pair(
                Stream.concat(Stream.of(leaf), authority.chain().stream()).toList(), export(key));
    }

    /** OpenSSL 3.0 can verify no certificate that is signed with SHA-3. */
    private static DigestAlgorithm usualDigest(KeyAlgorithm key) {
        return key == KeyAlgorithm.P_384 ? DigestAlgorithm.SHA_384 : DigestAlgorithm.SHA_256;
    }

    private static Validity validity(Clock clock, Duration lifetime) {
        Instant now = clock.instant();
        return new Validity(now.minus(BACKDATING), now.plus(lifetime));
    }

    private static PrivateKey export(ParsedPrivateKey key) {
        try {
            return PrivateKeys.fromPkcs8(key.insecurePkcs8());
        } catch (GeneralSecurityException e) {
            throw new IllegalStateException(
                    "This JDK cannot hold a key of " + key.publicKey().algorithm(), e);
        }
    }

    @Override
    public String toString() {
        return "DevCa[" + Certificates.describe(certificate()) + ", " + profile + "]";
    }
}
