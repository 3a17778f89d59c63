package io.tightbeam.spring.internal.credentials;

import static java.util.Objects.requireNonNull;

import io.tightbeam.crypto.CredentialException;
import io.tightbeam.crypto.Identity;
import io.tightbeam.crypto.KeyAlgorithm;
import io.tightbeam.crypto.KeyLoader;
import io.tightbeam.crypto.KeySource;
import io.tightbeam.crypto.Profile;
import io.tightbeam.crypto.Reloadable;
import io.tightbeam.crypto.Security;
import io.tightbeam.crypto.TrustStore;
import io.tightbeam.crypto.internal.Certificates;
import io.tightbeam.spring.internal.Beans;
import io.tightbeam.spring.internal.SetupException;
import io.tightbeam.spring.internal.properties.IdentityProperties;
import java.security.cert.X509Certificate;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** What one {@code identity} section gives: an identity, those before it, and an SSL bundle's TLS keys and trust. */
final class OwnKeys {
    private final String prefix;
    private final IdentityProperties properties;
    private final Sources sources;
    private final Watcher watcher;
    private final List<Identity> retired = new ArrayList<>();
    private @Nullable Reloadable<Identity> identity;
    private @Nullable Supplier<Bundle.TlsKeys> tls;
    private @Nullable Supplier<TrustStore> trust;

    OwnKeys(String prefix, IdentityProperties properties, Sources sources, Watcher watcher) {
        this.prefix = prefix;
        this.properties = properties;
        this.sources = sources;
        this.watcher = watcher;
    }

    /**
     * Loads everything.
     *
     * @param profiles those chosen for the ends that use these keys, of which the identity must serve one
     * @param bean the application's own identity, which replaces that of the properties
     */
    OwnKeys load(List<Profile> profiles, @Nullable Reloadable<Identity> bean, Beans beans) {
        Bundle bundle = Bundle.named(prefix + ".bundle", properties.bundle(), beans);
        if (bean != null) {
            Bundle.checkCurrent(certificatesOf(bean.get()));
            identity = watcher.list(prefix, bean, OwnKeys::certificatesOf);
        } else {
            loadConfigured(profiles);
        }
        if (bundle != null) {
            SetupException.advising(
                    "The bundle is named by " + prefix + ".bundle, and the profile by tightbeam.profile",
                    () -> loadBundle(bundle, profiles));
        }
        if (identity == null && properties.keyAgreement().isSet()) {
            throw new SetupException(
                    prefix + ".key-agreement is set, but there is no signing key that it could be second to",
                    "Set " + prefix + ".certificate and " + prefix + ".private-key too");
        }
        for (IdentityProperties.Retired old : properties.retired()) {
            String entry = prefix + ".retired[" + retired.size() + "]";
            retired.add(SetupException.advising(
                    "The retired identity is set under " + entry, () -> loadRetired(entry, old)));
        }
        return this;
    }

    private void loadConfigured(List<Profile> profiles) {
        IdentityProperties.Pkcs11 pkcs11 = properties.pkcs11();
        if (pkcs11 != null && properties.pair().isSet()) {
            throw new SetupException(
                    prefix + " has both a pkcs11 token and a certificate or private-key", "Remove one of the two");
        }
        if (pkcs11 != null) {
            Token token = Token.open(prefix + ".pkcs11", pkcs11, sources);
            identity = SetupException.advising(
                    "The key is chosen by " + prefix + ".pkcs11.alias, and the profile by tightbeam.profile",
                    () -> watch(Stream.empty(), null, profiles, token::identity));
        } else if (properties.pair().isSet()) {
            identity = SetupException.advising(
                    "The identity is set by " + prefix + ".certificate, .private-key, .password and .key-agreement,"
                            + " and the profile by tightbeam.profile",
                    () -> {
                        Pair pair = Pair.of(prefix, properties.pair(), sources).orElseThrow();
                        return watch(pair.sources(), null, profiles, pair::identity);
                    });
        }
    }

    private Bundle loadBundle(Bundle bundle, List<Profile> profiles) {
        bundle.certificate().ifPresent(certificate -> {
            // TLS does not support the default profile's key, so an ordinary TLS key must not need a profile.
            boolean signs = KeyAlgorithm.of(certificate.getPublicKey())
                    .filter(kind -> !profiles.isEmpty() || kind == Profile.DEFAULT.signature())
                    .isPresent();
            if (identity == null && signs) {
                identity = watch(Stream.empty(), bundle, profiles, bundle::identity);
            } else {
                tls = watcher.watch(prefix + ".bundle", List.of(), bundle, bundle::tlsKeys, Bundle.TlsKeys::chain);
            }
        });
        if (bundle.hasTrustStore()) {
            trust = watcher.watch(
                    prefix + ".bundle.truststore",
                    List.of(),
                    bundle,
                    () -> TrustStore.builder().anchors(bundle.anchors()).build(),
                    TrustStore::certificates);
        }
        return bundle;
    }

    private Reloadable<Identity> watch(
            Stream<KeySource> files,
            @Nullable Bundle bundle,
            List<Profile> profiles,
            Function<KeyLoader, Identity> signing) {
        Optional<Pair> second = Pair.of(prefix + ".key-agreement", properties.keyAgreement(), sources);
        AtomicReference<List<Profile>> served =
                new AtomicReference<>(profiles.isEmpty() ? List.of(Profile.DEFAULT) : profiles);
        Supplier<Identity> load = () -> {
            List<Profile> allowed = requireNonNull(served.get());
            KeyLoader loader = Sources.opening(KeyLoader.create(), properties.password())
                    .withProfiles(allowed.toArray(Profile[]::new));
            Identity first = signing.apply(loader);
            // Servers and clients are built for this kind of key, so a replacement must be of the same.
            served.set(allowed.stream()
                    .filter(each -> each.signature() == first.algorithm())
                    .toList());
            return second.map(pair -> pair.addTo(first, loader)).orElse(first);
        };
        List<KeySource> all =
                Stream.concat(files, second.stream().flatMap(Pair::sources)).toList();
        return watcher.watch(prefix, all, bundle, load, OwnKeys::certificatesOf);
    }

    private Identity loadRetired(String entry, IdentityProperties.Retired old) {
        KeyLoader loader = Sources.opening(KeyLoader.create(), old.password());
        Pair pair = Pair.of(entry, old.pair(), sources)
                .orElseThrow(
                        () -> new CredentialException(entry + " has no key", "set its certificate and private-key"));
        Identity first = pair.identity(pair.whenIssued(loader));
        Identity whole = Pair.of(entry + ".key-agreement", old.keyAgreement(), sources)
                .map(second -> second.addTo(first, second.whenIssued(loader)))
                .orElse(first);
        if (whole.decrypter().isEmpty()) {
            throw new CredentialException(
                    entry + " cannot decrypt, which is all it is for", "add its key-agreement pair");
        }
        return whole;
    }

    private static List<X509Certificate> certificatesOf(Identity identity) {
        return Stream.of(identity.chain(), identity.keyAgreementChain())
                .filter(chain -> !chain.isEmpty())
                .flatMap(chain -> Certificates.withoutRoot(chain).stream())
                .toList();
    }

    Optional<KeyAlgorithm> algorithm() {
        return Optional.ofNullable(identity).map(current -> current.get().algorithm());
    }

    Optional<Reloadable<Identity>> identity() {
        return Optional.ofNullable(identity);
    }

    String prefix() {
        return prefix;
    }

    /** Returns whether the only key is a bundle's that can serve nothing but TLS. */
    boolean isTlsOnly() {
        return identity == null && tls != null;
    }

    Optional<Supplier<TrustStore>> bundleTrust() {
        return Optional.ofNullable(trust);
    }

    void applyTo(Security.Builder builder) {
        Optional.ofNullable(identity).ifPresent(builder::identity);
        Optional.ofNullable(tls)
                .ifPresent(keys -> builder.tlsKeys(() -> keys.get().managers()));
        retired.forEach(builder::retiredIdentity);
    }
}
