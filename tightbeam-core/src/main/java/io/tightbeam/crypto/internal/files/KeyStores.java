package io.tightbeam.crypto.internal.files;

import io.tightbeam.crypto.CredentialException;
import io.tightbeam.crypto.internal.Certificates;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.security.GeneralSecurityException;
import java.security.KeyStore;
import java.security.KeyStoreException;
import java.security.PrivateKey;
import java.security.UnrecoverableKeyException;
import java.security.cert.Certificate;
import java.security.cert.X509Certificate;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.bouncycastle.asn1.ASN1Sequence;
import org.jspecify.annotations.Nullable;

/** Reads PKCS#12 files and the JDK's key stores. */
public final class KeyStores {
    private KeyStores() {}

    /** Certificates, with the private keys that were stored beside them. */
    public record Entries(List<X509Certificate> certificates, List<PrivateKey> keys) {
        @Override
        public String toString() {
            return "Entries[" + certificates.size() + " certificates, " + keys.size() + " keys]";
        }
    }

    /**
     * The JDK reads JKS and every form of the empty password. BouncyCastle reads what JDK 17 cannot: passwords beyond
     * ASCII, post-quantum keys, and certificates that are stored without a key.
     */
    static StoreFile open(String name, byte[] bytes, Password password) {
        return openWithJdk(name, bytes, password, true)
                .or(() -> Pkcs12Bags.open(name, bytes, password))
                .or(() -> openWithJdk(name, bytes, password, false))
                .orElseThrow(() -> password.refusedBy(name));
    }

    /** The JDK reports a key of a kind that it lacks as it does one with another password, hence {@code everyKey}. */
    private static Optional<StoreFile> openWithJdk(String name, byte[] bytes, Password password, boolean everyKey) {
        try {
            KeyStore store = KeyStore.getInstance("PKCS12");
            store.load(new ByteArrayInputStream(bytes), password.characters());
            List<Supplier<PrivateKey>> keys = new ArrayList<>();
            List<byte[]> certificates = new ArrayList<>();
            for (String alias : Collections.list(store.aliases())) {
                chain(store, alias).forEach(each -> certificates.add(Certificates.encode(each)));
                if (!store.entryInstanceOf(alias, KeyStore.PrivateKeyEntry.class)) {
                    continue;
                }
                try {
                    ASN1Sequence key = ASN1Sequence.getInstance(
                            store.getKey(alias, password.characters()).getEncoded());
                    keys.add(() -> PrivateKeys.read(name, key, null));
                } catch (UnrecoverableKeyException e) {
                    if (everyKey) {
                        return Optional.empty();
                    }
                    keys.add(() -> {
                        throw Password.refusedByKeyIn(name);
                    });
                }
            }
            return certificates.isEmpty() ? Optional.empty() : Optional.of(new StoreFile(certificates, keys));
        } catch (GeneralSecurityException | IOException | RuntimeException e) {
            return Optional.empty();
        }
    }

    public static String describe(KeyStore store, @Nullable String alias) {
        return (alias == null ? "the " : "entry '" + alias + "' of the ") + store.getType() + " key store";
    }

    /** Returns the chain and the one key under {@code alias}, or under the only alias that has a key. */
    public static Entries entry(KeyStore store, @Nullable String alias, Password password) {
        try {
            List<String> aliases = keyAliases(store);
            String chosen = alias == null && aliases.size() == 1 ? aliases.get(0) : alias;
            if (chosen == null
                    || !store.isKeyEntry(chosen)
                    || !(store.getKey(chosen, password.characters()) instanceof PrivateKey key)) {
                throw new CredentialException(
                        "The " + store.getType() + " key store has "
                                + (alias == null ? aliases.size() + " keys" : "no private key named '" + alias + "'"),
                        aliases.isEmpty() ? "add a key with its certificate" : "choose an alias from " + aliases);
            }
            return new Entries(chain(store, chosen), List.of(key));
        } catch (UnrecoverableKeyException e) {
            throw password.refusedByEntry(describe(store, alias));
        } catch (GeneralSecurityException e) {
            throw unreadable(store, e);
        }
    }

    /** Returns the certificate of each entry, as the JDK's trust managers do. */
    public static List<X509Certificate> certificates(KeyStore store) {
        try {
            List<X509Certificate> certificates = new ArrayList<>();
            for (String alias : Collections.list(store.aliases())) {
                chain(store, alias).stream().findFirst().ifPresent(certificates::add);
            }
            if (certificates.isEmpty()) {
                throw new CredentialException(
                        "The " + store.getType() + " key store holds no certificate", "add those to be trusted");
            }
            return List.copyOf(certificates);
        } catch (KeyStoreException e) {
            throw unreadable(store, e);
        }
    }

    private static List<String> keyAliases(KeyStore store) throws KeyStoreException {
        List<String> aliases = new ArrayList<>();
        for (String alias : Collections.list(store.aliases())) {
            if (store.isKeyEntry(alias)) {
                aliases.add(alias);
            }
        }
        Collections.sort(aliases);
        return aliases;
    }

    private static List<X509Certificate> chain(KeyStore store, String alias) throws KeyStoreException {
        Certificate[] chain = store.getCertificateChain(alias);
        return Stream.of(chain != null ? chain : new Certificate[] {store.getCertificate(alias)})
                .filter(X509Certificate.class::isInstance)
                .map(X509Certificate.class::cast)
                .toList();
    }

    private static CredentialException unreadable(KeyStore store, GeneralSecurityException cause) {
        return new CredentialException(
                "The " + store.getType() + " key store cannot be read", "load it, or log in to it, first", cause);
    }
}
