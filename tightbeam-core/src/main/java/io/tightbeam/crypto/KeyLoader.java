package io.tightbeam.crypto;

import static java.util.Objects.requireNonNull;

import io.tightbeam.crypto.internal.Bouncy;
import io.tightbeam.crypto.internal.Certificates;
import io.tightbeam.crypto.internal.files.Binary;
import io.tightbeam.crypto.internal.files.Chains;
import io.tightbeam.crypto.internal.files.Contents;
import io.tightbeam.crypto.internal.files.KeyStores;
import io.tightbeam.crypto.internal.files.Password;
import io.tightbeam.crypto.internal.files.Pem;
import io.tightbeam.crypto.internal.trust.Usages;
import io.tightbeam.crypto.internal.trust.Validity;
import java.security.KeyStore;
import java.security.PrivateKey;
import java.security.cert.X509CRL;
import java.security.cert.X509Certificate;
import java.time.Clock;
import java.time.Instant;
import java.util.Comparator;
import java.util.List;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Reads certificates, keys and CRLs from PEM, DER or PKCS#12, telling the form by its content. Immutable and
 * thread-safe.
 *
 * <p>Whatever cannot be used throws a {@link CredentialException} that names the source and the fix.
 */
public final class KeyLoader {

    private final Password password;
    private final Clock clock;
    private final List<Profile> profiles;

    /** A private key with its chain in order, and where they came from. */
    private record Pair(String origin, List<X509Certificate> chain, PrivateKey key) {}

    private KeyLoader(Password password, Clock clock, List<Profile> profiles) {
        this.password = password;
        this.clock = requireNonNull(clock, "clock");
        this.profiles = profiles;
    }

    /** Returns a loader with no password and the system clock, which takes keys of any profile. */
    public static KeyLoader create() {
        return new KeyLoader(Password.NONE, Clock.systemUTC(), List.of());
    }

    /** Returns a copy that opens encrypted keys, PKCS#12 files and key store entries with this password. */
    public KeyLoader withPassword(char[] other) {
        return new KeyLoader(new Password(other), clock, profiles);
    }

    /** Returns a copy that judges dates by this clock. */
    public KeyLoader withClock(Clock other) {
        return new KeyLoader(password, other, profiles);
    }

    /** Returns a copy that refuses an identity unless its key serves one of these profiles. */
    public KeyLoader withProfiles(Profile... others) {
        return new KeyLoader(password, clock, List.of(others));
    }

    /** Returns one or more certificates, whatever their dates, as a trust store needs them. */
    public List<X509Certificate> certificates(KeySource source) {
        return read(source).certificates();
    }

    /** Returns the certificate of each entry of a loaded key store. */
    public List<X509Certificate> certificates(KeyStore store) {
        return KeyStores.certificates(store);
    }

    /** Returns the first current certificate that a frame can be encrypted to, passing over its issuers. */
    public X509Certificate recipient(KeySource source) {
        return recipientChain(source).get(0);
    }

    /** Returns the {@link #recipient} in {@code source}, followed by the other certificates there. */
    public List<X509Certificate> recipientChain(KeySource source) {
        List<X509Certificate> all = certificates(source);
        Instant now = clock.instant();
        // A CA without keyUsage could be encrypted to, but is in the file as an issuer.
        List<X509Certificate> leaves = all.stream()
                .filter(each -> all.stream().noneMatch(other -> !other.equals(each) && Bouncy.issued(each, other)))
                .toList();
        X509Certificate best = (leaves.isEmpty() ? all : leaves)
                .stream()
                        .max(Comparator.comparing(Certificates::isRecipient)
                                .thenComparing(each -> Validity.of(each).contains(now)))
                        .orElseThrow();
        return naming(source.name(), () -> {
            Certificates.checkRecipient(best);
            checkDates(List.of(best));
            return Stream.concat(Stream.of(best), all.stream().filter(each -> !each.equals(best)))
                    .toList();
        });
    }

    /** Returns the only private key in {@code source}. */
    public PrivateKey privateKey(KeySource source) {
        return read(source).key();
    }

    /** Returns one or more CRLs. */
    public List<X509CRL> crls(KeySource source) {
        return read(source).crls();
    }

    /** Returns the key whose 32 bytes {@code source} holds in base64 or hex. */
    public SharedKey sharedKey(String name, KeySource source) {
        byte[] secret = Binary.decode(Pem.ascii(source.read()), SharedKey.LENGTH)
                .orElseThrow(() -> new CredentialException(
                        source.name() + " is neither base64 nor hex", "make a key with 'openssl rand -base64 32'"));
        return naming(source.name(), () -> SharedKey.of(name, secret));
    }

    /** Returns the identity whose key and chain are both in {@code source}, as in PKCS#12. */
    public Identity identity(KeySource source) {
        return identity(source, source);
    }

    /** Returns the identity of a key and its chain, which may be in any order. It must be current and able to sign. */
    public Identity identity(KeySource certificates, KeySource key) {
        Pair pair = pair(certificates, key);
        return naming(pair.origin(), () -> usable(Identity.of(pair.chain(), pair.key())));
    }

    /**
     * Returns the identity under {@code alias} in a loaded key store, or its only one if that is null. A key that cannot
     * be read out, as in PKCS#11, is used through the store's provider.
     */
    public Identity identity(KeyStore store, @Nullable String alias) {
        Pair pair = pair(store, alias);
        return naming(
                pair.origin(),
                () -> usable(
                        pair.key().getEncoded() == null
                                ? Identity.of(pair.chain(), pair.key(), store.getProvider())
                                : Identity.of(pair.chain(), pair.key())));
    }

    /** Returns a copy of {@code identity} that decrypts with a second pair; both sources may be the same. */
    public Identity addKeyAgreement(Identity identity, KeySource certificates, KeySource key) {
        Pair pair = pair(certificates, key);
        return naming(pair.origin(), () -> decrypting(identity.withKeyAgreement(pair.chain(), pair.key())));
    }

    /** Returns a copy of {@code identity} that decrypts with an entry of a loaded key store. */
    public Identity addKeyAgreement(Identity identity, KeyStore store, @Nullable String alias) {
        Pair pair = pair(store, alias);
        return naming(
                pair.origin(),
                () -> decrypting(
                        pair.key().getEncoded() == null
                                ? identity.withKeyAgreement(pair.chain(), pair.key(), store.getProvider())
                                : identity.withKeyAgreement(pair.chain(), pair.key())));
    }

    /** Returns a current CA with its key. */
    Identity authority(KeySource certificates, KeySource key) {
        Pair pair = pair(certificates, key);
        return naming(pair.origin(), () -> {
            Identity authority = Identity.of(pair.chain(), pair.key());
            checkDates(pair.chain());
            if (!Usages.isAuthority(authority.certificate())) {
                throw new CredentialException(
                        Certificates.describe(authority.certificate()) + " is not a CA",
                        "use a certificate with CA:TRUE and keyCertSign");
            }
            return authority;
        });
    }

    private Contents read(KeySource source) {
        return Contents.read(source.name(), source.read(), password);
    }

    private Pair pair(KeySource certificateSource, KeySource keySource) {
        boolean oneFile = certificateSource.equals(keySource);
        Contents certificates = read(certificateSource);
        Contents keys = oneFile ? certificates : read(keySource);
        if (!certificates.hasCertificates() && certificates.hasKey() && keys.hasCertificates() && !keys.hasKey()) {
            throw new CredentialException(
                    certificateSource + " was given as the certificate but holds a private key, and " + keySource
                            + " the reverse",
                    "swap them");
        }
        List<X509Certificate> unordered = certificates.certificates();
        PrivateKey key = keys.key();
        return new Pair(
                certificateSource.name().equals(keySource.name())
                        ? keySource.name()
                        : certificateSource + " and " + keySource,
                Chains.of(key, unordered, clock.instant()),
                key);
    }

    private Pair pair(KeyStore store, @Nullable String alias) {
        KeyStores.Entries entry = KeyStores.entry(store, alias, password);
        return new Pair(
                KeyStores.describe(store, alias),
                entry.certificates(),
                entry.keys().get(0));
    }

    private Identity usable(Identity identity) {
        checkDates(identity.chain());
        if (!Usages.maySign(identity.certificate(), TrustStore.Purpose.SIGNER)) {
            throw new CredentialException(
                    "The keyUsage of " + Certificates.describe(identity.certificate()) + " does not let it sign",
                    "use a certificate with digitalSignature, and not a CA's own");
        }
        checkProfile(identity.certificate(), "signs", profile -> List.of(profile.signature()));
        return identity;
    }

    private Identity decrypting(Identity identity) {
        checkDates(identity.keyAgreementChain());
        checkProfile(
                identity.keyAgreementChain().get(0), "decrypts", profile -> List.of(profile.curve(), profile.kem()));
        return identity;
    }

    private void checkProfile(X509Certificate certificate, String verb, Function<Profile, List<KeyAlgorithm>> uses) {
        KeyAlgorithm algorithm = KeyAlgorithm.of(certificate.getPublicKey()).orElseThrow();
        Predicate<Profile> served = profile -> uses.apply(profile).contains(algorithm);
        if (profiles.isEmpty() || profiles.stream().anyMatch(served)) {
            return;
        }
        String wanted =
                uses.apply(profiles.get(0)).stream().map(String::valueOf).collect(Collectors.joining(" or "));
        throw new CredentialException(
                Certificates.describe(certificate) + " has a key of " + algorithm + ", but profile '" + profiles.get(0)
                        + "' " + verb + " with " + wanted,
                "use a key of " + wanted
                        + Profile.builtIn().stream()
                                .filter(served)
                                .findFirst()
                                .map(profile -> ", or choose profile '" + profile + "'")
                                .orElse(""));
    }

    /** A root is left to the peer, which judges its own copy. */
    private void checkDates(List<X509Certificate> chain) {
        Instant now = clock.instant();
        for (X509Certificate certificate : Certificates.withoutRoot(chain)) {
            Validity validity = Validity.of(certificate);
            if (now.isAfter(validity.until())) {
                throw new CredentialException(
                        Certificates.describe(certificate) + " expired at " + validity.until(), "renew it");
            }
            if (now.isBefore(validity.from())) {
                throw new CredentialException(
                        Certificates.describe(certificate) + " is not valid until " + validity.from() + ", and it is "
                                + now,
                        "check this machine's clock, or wait until then");
            }
        }
    }

    private static <T> T naming(String origin, Supplier<T> step) {
        try {
            return step.get();
        } catch (CredentialException e) {
            throw new CredentialException("Cannot use " + origin + ": " + e.problem(), e.fix(), e.getCause());
        }
    }
}
