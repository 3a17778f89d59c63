package io.tightbeam.spring.internal.credentials;

import io.tightbeam.crypto.CredentialException;
import io.tightbeam.crypto.Identity;
import io.tightbeam.crypto.KeyLoader;
import io.tightbeam.crypto.internal.Certificates;
import io.tightbeam.crypto.internal.files.KeyStores;
import io.tightbeam.crypto.internal.files.Password;
import io.tightbeam.spring.internal.Beans;
import io.tightbeam.spring.internal.SetupException;
import io.tightbeam.spring.internal.properties.Secrets;
import java.security.GeneralSecurityException;
import java.security.KeyStore;
import java.security.PrivateKey;
import java.security.Signature;
import java.security.SignatureException;
import java.security.cert.CertificateException;
import java.security.cert.X509Certificate;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import javax.net.ssl.KeyManager;
import org.jspecify.annotations.Nullable;
import org.springframework.boot.ssl.SslBundle;
import org.springframework.boot.ssl.SslBundles;
import org.springframework.core.NestedExceptionUtils;

/** A Spring SSL bundle, read as it stands at each call. */
record Bundle(String name, SslBundles bundles) {
    private static final Map<String, String> PROBES =
            Map.of("RSA", "SHA256withRSA", "EC", "SHA256withECDSA", "EdDSA", "EdDSA");

    /** The bundle's key as TLS uses it. */
    record TlsKeys(KeyManager[] managers, List<X509Certificate> chain) {}

    @FunctionalInterface
    private interface Reading<T> {
        T from(SslBundle bundle) throws GeneralSecurityException;
    }

    /** Returns the bundle that {@code property} names, or null if it is not set. */
    static @Nullable Bundle named(String property, @Nullable String name, Beans beans) {
        if (name == null || name.isBlank()) {
            return null;
        }
        SslBundles bundles = beans.factory().getBeanProvider(SslBundles.class).getIfAvailable();
        List<String> known = bundles == null ? List.of() : bundles.getBundleNames();
        if (bundles == null || !known.contains(name)) {
            throw new SetupException(
                    "No SSL bundle is named " + Secrets.quote(name) + "; the bundles are " + known,
                    "Correct " + property + ", or define the bundle under spring.ssl.bundle");
        }
        return new Bundle(name, bundles);
    }

    void onUpdate(Runnable action) {
        bundles.addBundleUpdateHandler(name, updated -> action.run());
    }

    boolean hasTrustStore() {
        return read(bundle -> bundle.getStores().getTrustStore() != null);
    }

    List<X509Certificate> anchors() {
        return read(bundle ->
                KeyLoader.create().certificates(present(bundle.getStores().getTrustStore(), "truststore")));
    }

    /** Returns the certificate of the bundle's key, if it has one. */
    Optional<X509Certificate> certificate() {
        return read(bundle -> bundle.getStores().getKeyStore() == null
                ? Optional.empty()
                : entry(bundle).certificates().stream().findFirst());
    }

    Identity identity(KeyLoader loader) {
        return read(bundle -> Sources.opening(loader, password(bundle))
                .identity(keyStore(bundle), bundle.getKey().getAlias()));
    }

    TlsKeys tlsKeys() {
        return read(bundle -> {
            KeyStores.Entries entry = entry(bundle);
            checkCurrent(entry.certificates());
            checkPair(entry.certificates().get(0), entry.keys().get(0));
            // Spring's managers heed an alias only on a server. As a client they would present any key of the store.
            KeyManager[] managers = bundle.getKey().getAlias() == null
                    ? bundle.getManagers().getKeyManagers()
                    : new KeyManager[] {new OnlyKey(entry.keys().get(0), entry.certificates())};
            return new TlsKeys(managers, entry.certificates());
        });
    }

    static void checkCurrent(List<X509Certificate> chain) {
        for (X509Certificate certificate : Certificates.withoutRoot(chain)) {
            try {
                certificate.checkValidity();
            } catch (CertificateException e) {
                throw new CredentialException(
                        Certificates.describe(certificate) + " is valid only from "
                                + certificate.getNotBefore().toInstant() + " to "
                                + certificate.getNotAfter().toInstant(),
                        "renew it, or check this machine's clock");
            }
        }
    }

    /** Spring checks this only when asked, and a mismatch would otherwise fail every handshake. */
    private static void checkPair(X509Certificate certificate, PrivateKey key) throws GeneralSecurityException {
        String algorithm = PROBES.get(key.getAlgorithm());
        if (algorithm == null) {
            return;
        }
        Signature signer = Signature.getInstance(algorithm);
        signer.initSign(key);
        signer.update(certificate.getEncoded());
        byte[] proof = signer.sign();
        try {
            Signature verifier = Signature.getInstance(algorithm);
            verifier.initVerify(certificate.getPublicKey());
            verifier.update(certificate.getEncoded());
            if (!verifier.verify(proof)) {
                throw new SignatureException();
            }
        } catch (GeneralSecurityException e) {
            throw new CredentialException(
                    "The private key does not belong to " + Certificates.describe(certificate),
                    "use the key that this certificate was issued for");
        }
    }

    private static KeyStores.Entries entry(SslBundle bundle) {
        String password = password(bundle);
        return KeyStores.entry(
                keyStore(bundle),
                bundle.getKey().getAlias(),
                new Password(password == null ? null : password.toCharArray()));
    }

    private static @Nullable String password(SslBundle bundle) {
        String own = bundle.getKey().getPassword();
        return own != null ? own : bundle.getStores().getKeyStorePassword();
    }

    private static KeyStore keyStore(SslBundle bundle) {
        return present(bundle.getStores().getKeyStore(), "keystore");
    }

    private static KeyStore present(@Nullable KeyStore store, String kind) {
        if (store == null) {
            throw new CredentialException("It has no " + kind, "give it one");
        }
        return store;
    }

    private <T> T read(Reading<T> reading) {
        try {
            return reading.from(bundles.getBundle(name));
        } catch (CredentialException e) {
            throw new CredentialException("SSL bundle '" + name + "': " + e.problem(), e.fix(), e.getCause());
        } catch (GeneralSecurityException | RuntimeException e) {
            // Spring's message may quote an inline key, so the kind of failure is all that is kept.
            throw new CredentialException(
                    "SSL bundle '" + name + "' cannot be read ("
                            + NestedExceptionUtils.getMostSpecificCause(e)
                                    .getClass()
                                    .getSimpleName() + ")",
                    "check its files and passwords under spring.ssl.bundle");
        }
    }
}
