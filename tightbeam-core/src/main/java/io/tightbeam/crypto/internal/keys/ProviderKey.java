package io.tightbeam.crypto.internal.keys;

import io.tightbeam.crypto.Decrypter;
import io.tightbeam.crypto.DigestAlgorithm;
import io.tightbeam.crypto.Signer;
import java.security.GeneralSecurityException;
import java.security.InvalidKeyException;
import java.security.KeyFactory;
import java.security.PrivateKey;
import java.security.Provider;
import java.security.ProviderException;
import java.security.Signature;
import java.security.spec.X509EncodedKeySpec;
import java.util.Arrays;
import javax.crypto.KeyAgreement;

/** A private key that never leaves its JCA provider, such as a PKCS#11 token. */
public record ProviderKey(PrivateKey key, Provider provider, ParsedPublicKey publicKey) implements Signer, Decrypter {
    @Override
    public byte[] sign(byte[] message, DigestAlgorithm digest) throws GeneralSecurityException {
        boolean ecdsa = EcScheme.covers(publicKey.algorithm());
        try {
            // Hashing here lets a token sign under digests that it lacks, such as SHA-3.
            Signature signature = Signature.getInstance(
                    ecdsa ? "NONEwithECDSA" : publicKey.algorithm().toString(), provider);
            signature.initSign(key);
            byte[] input = ecdsa ? digest.digest(message) : message;
            signature.update(input, 0, ecdsa ? Math.min(input.length, publicKey.raw().length / 2) : input.length);
            return signature.sign();
        } catch (ProviderException e) {
            throw new GeneralSecurityException("The provider could not sign", e);
        }
    }

    @Override
    public byte[] sharedSecret(byte[] share) throws GeneralSecurityException {
        ParsedPublicKey sender = ParsedPublicKey.of(publicKey.algorithm(), share);
        if (!Arrays.equals(sender.raw(), share)) {
            throw new InvalidKeyException("Not an uncompressed point");
        }
        try {
            KeyAgreement agreement = KeyAgreement.getInstance("ECDH", provider);
            agreement.init(key);
            agreement.doPhase(KeyFactory.getInstance("EC").generatePublic(new X509EncodedKeySpec(sender.spki())), true);
            return agreement.generateSecret();
        } catch (ProviderException e) {
            throw new GeneralSecurityException("The provider could not derive a secret", e);
        }
    }

    @Override
    public String toString() {
        return "ProviderKey[" + provider.getName() + "]";
    }
}
