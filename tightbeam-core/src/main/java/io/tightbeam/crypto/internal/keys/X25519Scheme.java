package io.tightbeam.crypto.internal.keys;

import io.tightbeam.crypto.KeyAlgorithm;
import io.tightbeam.crypto.internal.Entropy;
import java.security.InvalidKeyException;
import org.bouncycastle.crypto.params.AsymmetricKeyParameter;
import org.bouncycastle.crypto.params.X25519PrivateKeyParameters;
import org.bouncycastle.crypto.params.X25519PublicKeyParameters;

/** X25519 (RFC 7748). */
final class X25519Scheme implements Scheme {
    @Override
    public ParsedPrivateKey generate() {
        return readPrivate(new X25519PrivateKeyParameters(Entropy.RANDOM));
    }

    @Override
    public ParsedPublicKey readPublic(byte[] raw) {
        return new ParsedPublicKey(KeyAlgorithm.X25519, new X25519PublicKeyParameters(raw).getEncoded()) {};
    }

    @Override
    public ParsedPrivateKey readPrivate(AsymmetricKeyParameter parameters) {
        X25519PrivateKeyParameters key = (X25519PrivateKeyParameters) parameters;
        return new ParsedPrivateKey(readPublic(key.generatePublicKey().getEncoded())) {
            @Override
            AsymmetricKeyParameter parameters() {
                return key;
            }

            @Override
            public byte[] sharedSecret(byte[] share) throws InvalidKeyException {
                byte[] secret = new byte[X25519PrivateKeyParameters.SECRET_SIZE];
                try {
                    key.generateSecret(new X25519PublicKeyParameters(share), secret, 0);
                } catch (IllegalArgumentException | IllegalStateException e) {
                    throw new InvalidKeyException("Not a usable X25519 key", e);
                }
                return secret;
            }
        };
    }
}
