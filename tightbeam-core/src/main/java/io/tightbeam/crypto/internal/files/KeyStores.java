package io.tightbeam.crypto.internal.files;

import io.tightbeam.crypto.CredentialException;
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
import java.util.stream.Stream;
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
    static Entries open(String name, byte[] bytes, Password password) {
        return openWithJdk(bytes, password)
                .or(() -> Pkcs12Bags.open(bytes, password))
                .orElseThrow(() -> password.refusedBy(name));
    }

    private static Optional<Entries> openWithJdk(byte[] bytes, Password password) {
        try {
            KeyStore store = KeyStore.getInstance("PKCS12");
            store.load(new ByteArrayInputStream(bytes), password.characters());
            List<PrivateKey> keys = new ArrayList<>();
            for (String alias : keyAliases(store)) {
                if (store.getKey(alias, password.characters()) instanceof PrivateKey key) {
                    keys.add(PrivateKeys.fromPkcs8(key.getEncoded()));
                }
            }
            List<X509Certificate> certificates = new ArrayList<>();
            for (String alias : Collections.list(store.aliases())) {
                certificates.addAll(chain(store, alias));
            }
            return certificates.isEmpty() ? Optional.empty() : Optional.of(new Entries(certificates, keys));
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
            throw password.refusedBy(describe(store, alias));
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
