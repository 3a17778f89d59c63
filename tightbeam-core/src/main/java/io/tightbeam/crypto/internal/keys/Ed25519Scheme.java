package io.tightbeam.crypto.internal.keys;

import io.tightbeam.crypto.DigestAlgorithm;
import io.tightbeam.crypto.KeyAlgorithm;
import io.tightbeam.crypto.internal.Entropy;
import org.bouncycastle.crypto.params.AsymmetricKeyParameter;
import org.bouncycastle.crypto.params.Ed25519PrivateKeyParameters;
import org.bouncycastle.crypto.params.Ed25519PublicKeyParameters;
import org.bouncycastle.math.ec.rfc8032.Ed25519;

/** Pure Ed25519 (RFC 8032). */
final class Ed25519Scheme implements Scheme {
    @Override
    public ParsedPrivateKey generate() {
        return readPrivate(new Ed25519PrivateKeyParameters(Entropy.RANDOM));
    }

    @Override
    public ParsedPublicKey readPublic(byte[] raw) {
        Ed25519PublicKeyParameters key = new Ed25519PublicKeyParameters(raw);
        return new ParsedPublicKey(KeyAlgorithm.ED25519, raw) {
            @Override
            public boolean verify(byte[] message, DigestAlgorithm digest, byte[] signature) {
                return signature.length == Ed25519.SIGNATURE_SIZE
                        && key.verify(Ed25519.Algorithm.Ed25519, null, message, 0, message.length, signature, 0);
            }
        };
    }

    @Override
    public ParsedPrivateKey readPrivate(AsymmetricKeyParameter parameters) {
        Ed25519PrivateKeyParameters key = (Ed25519PrivateKeyParameters) parameters;
        return new ParsedPrivateKey(readPublic(key.generatePublicKey().getEncoded())) {
            @Override
            AsymmetricKeyParameter parameters() {
                return key;
            }

            @Override
            public byte[] sign(byte[] message, DigestAlgorithm digest) {
                byte[] signature = new byte[Ed25519.SIGNATURE_SIZE];
                key.sign(Ed25519.Algorithm.Ed25519, null, message, 0, message.length, signature, 0);
                return signature;
            }
        };
    }
}
