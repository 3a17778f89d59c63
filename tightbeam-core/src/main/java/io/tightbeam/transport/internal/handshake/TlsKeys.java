package io.tightbeam.transport.internal.handshake;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import io.tightbeam.crypto.CredentialException;
import io.tightbeam.crypto.Identity;
import io.tightbeam.crypto.KeyAlgorithm;
import java.io.IOException;
import java.security.GeneralSecurityException;
import java.security.KeyFactory;
import java.security.KeyStore;
import java.security.PrivateKey;
import java.security.cert.X509Certificate;
import java.security.spec.PKCS8EncodedKeySpec;
import java.util.Set;
import javax.net.ssl.KeyManager;
import javax.net.ssl.KeyManagerFactory;

/** Gives the JDK's TLS the keys of an identity, remembering those lately used. Thread-safe. */
public final class TlsKeys {
    /** The kinds of key that TLS can sign with. */
    public static final Set<KeyAlgorithm> KINDS = Set.of(KeyAlgorithm.P_256, KeyAlgorithm.P_384, KeyAlgorithm.ED25519);

    private final Cache<Identity, KeyManager[]> managers =
            Caffeine.newBuilder().maximumSize(2).executor(Runnable::run).build();
    private final String fix;

    /** {@code fix} is the advice for a key that TLS cannot use. */
    public TlsKeys(String fix) {
        this.fix = fix;
    }

    public KeyManager[] of(Identity identity) {
        return managers.get(identity, this::convert);
    }

    private KeyManager[] convert(Identity identity) {
        byte[] pkcs8 = identity.insecurePrivateKey().map(PrivateKey::getEncoded).orElse(null);
        if (pkcs8 == null || !KINDS.contains(identity.algorithm())) {
            throw new CredentialException("TLS cannot use the key of " + identity, fix);
        }
        try {
            PrivateKey key = KeyFactory.getInstance(identity.algorithm() == KeyAlgorithm.ED25519 ? "Ed25519" : "EC")
                    .generatePrivate(new PKCS8EncodedKeySpec(pkcs8));
            KeyStore store = KeyStore.getInstance("JKS");
            store.load(null, null);
            store.setKeyEntry("identity", key, new char[0], identity.chain().toArray(X509Certificate[]::new));
            KeyManagerFactory factory = KeyManagerFactory.getInstance("SunX509");
            factory.init(store, new char[0]);
            return factory.getKeyManagers();
        } catch (GeneralSecurityException | IOException e) {
            throw new CredentialException("TLS cannot use the key of " + identity, fix, e);
        }
    }
}
