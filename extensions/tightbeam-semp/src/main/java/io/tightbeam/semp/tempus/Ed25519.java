package io.tightbeam.semp.tempus;

import io.tightbeam.crypto.CredentialException;
import io.tightbeam.crypto.DigestAlgorithm;
import io.tightbeam.crypto.Identity;
import io.tightbeam.crypto.KeyAlgorithm;
import io.tightbeam.crypto.Signer;
import io.tightbeam.crypto.internal.keys.ParsedPublicKey;
import java.nio.ByteBuffer;
import java.security.GeneralSecurityException;
import java.security.InvalidKeyException;
import java.security.cert.X509Certificate;
import java.util.Optional;

/** Core's Ed25519, on the bare 32-byte keys that TEMPUS sends. */
final class Ed25519 {
    private Ed25519() {}

    /** Returns the key of a certificate, if it is of this kind. */
    static Optional<byte[]> keyOf(X509Certificate certificate) {
        try {
            return Optional.of(ParsedPublicKey.of(certificate))
                    .filter(key -> key.algorithm() == KeyAlgorithm.ED25519)
                    .map(key -> key.raw().clone());
        } catch (InvalidKeyException e) {
            return Optional.empty();
        }
    }

    /** Returns the key of an identity, or throws {@link CredentialException} unless it is of this kind. */
    static byte[] keyOf(Identity identity) {
        return keyOf(identity.certificate())
                .orElseThrow(() -> new CredentialException(
                        "TEMPUS signs with Ed25519, which the key of " + identity + " is not",
                        "use a key of the profile 'modern'"));
    }

    static byte[] sign(Signer signer, byte[] message) {
        try {
            return signer.sign(message, DigestAlgorithm.SHA_512);
        } catch (GeneralSecurityException e) {
            throw new IllegalStateException("The key could not sign", e);
        }
    }

    static boolean verify(byte[] key, byte[] message, byte[] signature) {
        try {
            return ParsedPublicKey.of(KeyAlgorithm.ED25519, key).verify(message, DigestAlgorithm.SHA_512, signature);
        } catch (InvalidKeyException e) {
            return false;
        }
    }

    static byte[] join(byte[] first, byte[] second) {
        return ByteBuffer.allocate(first.length + second.length)
                .put(first)
                .put(second)
                .array();
    }
}
