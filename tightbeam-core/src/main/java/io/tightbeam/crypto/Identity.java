package io.tightbeam.crypto;

import static java.nio.charset.StandardCharsets.US_ASCII;

import io.tightbeam.crypto.internal.Certificates;
import io.tightbeam.crypto.internal.keys.ParsedPrivateKey;
import io.tightbeam.crypto.internal.keys.ParsedPublicKey;
import io.tightbeam.crypto.internal.keys.ProviderKey;
import java.security.GeneralSecurityException;
import java.security.MessageDigest;
import java.security.PrivateKey;
import java.security.Provider;
import java.security.cert.X509Certificate;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * A certificate chain with the private key that signs for it, and the key that decrypts what is sent to its holder.
 *
 * <p>An elliptic-curve key does both unless a second pair is given; Ed25519 and ML-DSA keys need that pair to decrypt.
 * Immutable. Every factory proves that key and certificate belong together, or throws {@link CredentialException}.
 */
public final class Identity {
    private static final byte[] PROBE = "tightbeam key check".getBytes(US_ASCII);

    private final List<X509Certificate> chain;
    private final KeyAlgorithm algorithm;
    private final Signer signer;
    private final @Nullable PrivateKey privateKey;
    private final List<X509Certificate> keyAgreementChain;
    private final @Nullable Decrypter decrypter;

    private Identity(
            List<X509Certificate> chain,
            Signer signer,
            @Nullable PrivateKey privateKey,
            List<X509Certificate> keyAgreementChain,
            @Nullable Decrypter decrypter) {
        this.chain = chain;
        this.algorithm = publicKey(chain).algorithm();
        this.signer = signer;
        this.privateKey = privateKey;
        this.keyAgreementChain = keyAgreementChain;
        this.decrypter = decrypter;
    }

    /** Returns the identity of a key held in memory; {@code chain} starts with its certificate. */
    public static Identity of(List<X509Certificate> chain, PrivateKey key) {
        ParsedPrivateKey half = matching(chain, key);
        return signing(chain, half, key, half);
    }

    /** Returns the identity of an elliptic-curve key that stays inside {@code provider}, such as SunPKCS11. */
    public static Identity of(List<X509Certificate> chain, PrivateKey key, Provider provider) {
        ProviderKey held = new ProviderKey(key, provider, publicKey(chain));
        // A token may allow its key to sign and not to derive.
        boolean derives = publicKey(chain).algorithm().canDecrypt() && opens(chain, held);
        return signing(chain, held, key, derives ? held : null);
    }

    /** Returns an identity that signs through {@code signer} and cannot decrypt. */
    public static Identity of(List<X509Certificate> chain, Signer signer) {
        return signing(chain, signer, null, null);
    }

    /** Returns a copy that decrypts with a second key; {@code chain} starts with that key's certificate. */
    public Identity withKeyAgreement(List<X509Certificate> chain, PrivateKey key) {
        return withKeyAgreement(chain, (Decrypter) matching(chain, key));
    }

    /** Returns a copy that decrypts with an elliptic-curve key that stays inside {@code provider}. */
    public Identity withKeyAgreement(List<X509Certificate> chain, PrivateKey key, Provider provider) {
        return withKeyAgreement(chain, new ProviderKey(key, provider, publicKey(chain)));
    }

    /** Returns a copy that decrypts through {@code decrypter}. */
    public Identity withKeyAgreement(List<X509Certificate> chain, Decrypter decrypter) {
        publicKey(chain);
        Certificates.checkRecipient(chain.get(0));
        if (!opens(chain, decrypter)) {
            throw mismatch(chain, null);
        }
        return new Identity(this.chain, signer, privateKey, List.copyOf(chain), decrypter);
    }

    /** Returns the certificate that the signing key belongs to. */
    public X509Certificate certificate() {
        return chain.get(0);
    }

    /** Returns that certificate, followed by its issuers. */
    public List<X509Certificate> chain() {
        return chain;
    }

    /** Returns the kind of the signing key. */
    public KeyAlgorithm algorithm() {
        return algorithm;
    }

    /** Returns what signs. */
    public Signer signer() {
        return signer;
    }

    /** Returns the certificate to encrypt to, followed by its issuers; empty if this identity cannot decrypt. */
    public List<X509Certificate> keyAgreementChain() {
        return keyAgreementChain;
    }

    /** Returns what decrypts, if anything does. */
    public Optional<Decrypter> decrypter() {
        return Optional.ofNullable(decrypter);
    }

    /** Returns the signing key itself, unless only a {@link Signer} was given. */
    public Optional<PrivateKey> insecurePrivateKey() {
        return Optional.ofNullable(privateKey);
    }

    @Override
    public String toString() {
        return "Identity[" + Certificates.describe(certificate()) + ", " + algorithm + "]";
    }

    private static Identity signing(
            List<X509Certificate> given, Signer signer, @Nullable PrivateKey key, @Nullable Decrypter decrypter) {
        List<X509Certificate> chain = List.copyOf(given);
        ParsedPublicKey half = publicKey(chain);
        if (!half.algorithm().canSign()) {
            throw new CredentialException(
                    Certificates.describe(chain.get(0)) + " has a key of " + half.algorithm() + ", which cannot sign",
                    "use it as the key-agreement pair of an identity that can");
        }
        try {
            if (!half.verify(PROBE, DigestAlgorithm.SHA_256, signer.sign(PROBE, DigestAlgorithm.SHA_256))) {
                throw mismatch(chain, null);
            }
        } catch (GeneralSecurityException e) {
            throw mismatch(chain, e);
        }
        boolean decrypts = decrypter != null && Certificates.isRecipient(chain.get(0));
        return new Identity(chain, signer, key, decrypts ? chain : List.of(), decrypts ? decrypter : null);
    }

    private static boolean opens(List<X509Certificate> chain, Decrypter decrypter) {
        try {
            ParsedPublicKey.Encapsulation probe = publicKey(chain).encapsulate();
            return MessageDigest.isEqual(probe.secret(), decrypter.sharedSecret(probe.share()));
        } catch (GeneralSecurityException e) {
            return false;
        }
    }

    private static ParsedPrivateKey matching(List<X509Certificate> chain, PrivateKey key) {
        ParsedPublicKey expected = publicKey(chain);
        byte[] pkcs8 = key.getEncoded();
        if (pkcs8 == null) {
            throw new CredentialException(
                    "The private key cannot be read out of its provider", "name the provider too");
        }
        try {
            ParsedPrivateKey half = ParsedPrivateKey.fromPkcs8(expected.algorithm(), pkcs8);
            if (!Arrays.equals(half.publicKey().raw(), expected.raw())) {
                throw mismatch(chain, null);
            }
            return half;
        } catch (GeneralSecurityException e) {
            throw mismatch(chain, e);
        }
    }

    private static ParsedPublicKey publicKey(List<X509Certificate> chain) {
        if (chain.isEmpty()) {
            throw new CredentialException("The chain holds no certificate", "give the key's own certificate first");
        }
        try {
            return ParsedPublicKey.of(chain.get(0));
        } catch (GeneralSecurityException e) {
            throw new CredentialException(
                    Certificates.describe(chain.get(0)) + " has a key of "
                            + chain.get(0).getPublicKey().getAlgorithm() + " that no profile uses",
                    "issue it for one of " + Arrays.toString(KeyAlgorithm.values()),
                    e);
        }
    }

    private static CredentialException mismatch(List<X509Certificate> chain, @Nullable Throwable cause) {
        return new CredentialException(
                "The private key does not belong to " + Certificates.describe(chain.get(0)),
                "use the key that this certificate was issued for",
                cause);
    }
}
