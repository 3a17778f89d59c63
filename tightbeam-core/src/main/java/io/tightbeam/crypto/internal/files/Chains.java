package io.tightbeam.crypto.internal.files;

import io.tightbeam.crypto.internal.Bouncy;
import io.tightbeam.crypto.internal.keys.ParsedPrivateKey;
import io.tightbeam.crypto.internal.keys.ParsedPublicKey;
import io.tightbeam.crypto.internal.trust.Validity;
import java.security.GeneralSecurityException;
import java.security.PrivateKey;
import java.security.cert.X509Certificate;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;

/** Finds a key's own certificate and its issuers among certificates in any order. */
public final class Chains {
    private Chains() {}

    /**
     * Returns the chain of the certificate for {@code key}, leaving out what is unrelated. If none is for that key, the
     * chain is that of the likeliest leaf, so that the refusal which follows can name it.
     */
    public static List<X509Certificate> of(PrivateKey key, List<X509Certificate> certificates, Instant now) {
        // A renewed certificate is often appended to the file of the one that it replaces.
        Comparator<X509Certificate> current = Comparator.comparing(
                        (X509Certificate each) -> Validity.of(each).contains(now))
                .thenComparing(each -> Validity.of(each).until());
        X509Certificate leaf = certificates.stream()
                .filter(each -> isFor(key, each))
                .max(current)
                .or(() -> certificates.stream()
                        .filter(each -> each.getBasicConstraints() < 0)
                        .findFirst())
                .orElse(certificates.get(0));
        List<X509Certificate> chain = new ArrayList<>(List.of(leaf));
        while (true) {
            X509Certificate top = chain.get(chain.size() - 1);
            Optional<X509Certificate> issuer = certificates.stream()
                    .filter(each ->
                            !chain.contains(each) && !each.getPublicKey().equals(top.getPublicKey()))
                    .filter(each -> Bouncy.issued(each, top))
                    .max(current);
            if (issuer.isEmpty()) {
                return List.copyOf(chain);
            }
            chain.add(issuer.get());
        }
    }

    private static boolean isFor(PrivateKey key, X509Certificate certificate) {
        byte[] pkcs8 = key.getEncoded();
        try {
            ParsedPublicKey expected = ParsedPublicKey.of(certificate);
            return pkcs8 != null
                    && Arrays.equals(
                            expected.raw(),
                            ParsedPrivateKey.fromPkcs8(expected.algorithm(), pkcs8)
                                    .publicKey()
                                    .raw());
        } catch (GeneralSecurityException e) {
            return false;
        }
    }
}
