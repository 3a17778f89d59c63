package io.tightbeam.crypto.internal.keys;

import io.tightbeam.crypto.DigestAlgorithm;
import io.tightbeam.crypto.KeyAlgorithm;
import io.tightbeam.crypto.internal.Entropy;
import java.security.SignatureException;
import org.bouncycastle.crypto.CryptoException;
import org.bouncycastle.crypto.generators.MLDSAKeyPairGenerator;
import org.bouncycastle.crypto.params.AsymmetricKeyParameter;
import org.bouncycastle.crypto.params.MLDSAKeyGenerationParameters;
import org.bouncycastle.crypto.params.MLDSAParameters;
import org.bouncycastle.crypto.params.MLDSAPrivateKeyParameters;
import org.bouncycastle.crypto.params.MLDSAPublicKeyParameters;
import org.bouncycastle.crypto.params.ParametersWithRandom;
import org.bouncycastle.crypto.signers.MLDSASigner;

/** Pure, hedged ML-DSA (FIPS 204) with an empty context. */
record MlDsaScheme(KeyAlgorithm algorithm) implements Scheme {
    private MLDSAParameters size() {
        return algorithm == KeyAlgorithm.ML_DSA_65 ? MLDSAParameters.ml_dsa_65 : MLDSAParameters.ml_dsa_87;
    }

    @Override
    public ParsedPrivateKey generate() {
        MLDSAKeyPairGenerator generator = new MLDSAKeyPairGenerator();
        generator.init(new MLDSAKeyGenerationParameters(Entropy.RANDOM, size()));
        return readPrivate(generator.generateKeyPair().getPrivate());
    }

    @Override
    public ParsedPublicKey readPublic(byte[] raw) {
        if (raw.length != (algorithm == KeyAlgorithm.ML_DSA_65 ? 1952 : 2592)) {
            throw new IllegalArgumentException("Wrong length");
        }
        MLDSAPublicKeyParameters key = new MLDSAPublicKeyParameters(size(), raw);
        return new ParsedPublicKey(algorithm, raw) {
            @Override
            public boolean verify(byte[] message, DigestAlgorithm digest, byte[] signature) {
                MLDSASigner verifier = new MLDSASigner();
                verifier.init(false, key);
                verifier.update(message, 0, message.length);
                return verifier.verifySignature(signature);
            }
        };
    }

    @Override
    public ParsedPrivateKey readPrivate(AsymmetricKeyParameter parameters) {
        MLDSAPrivateKeyParameters key = (MLDSAPrivateKeyParameters) parameters;
        return new ParsedPrivateKey(readPublic(key.getPublicKeyParameters().getEncoded())) {
            @Override
            AsymmetricKeyParameter parameters() {
                return key;
            }

            @Override
            public byte[] sign(byte[] message, DigestAlgorithm digest) throws SignatureException {
                MLDSASigner signer = new MLDSASigner();
                signer.init(true, new ParametersWithRandom(key, Entropy.RANDOM));
                signer.update(message, 0, message.length);
                try {
                    return signer.generateSignature();
                } catch (CryptoException e) {
                    throw new SignatureException(e);
                }
            }
        };
    }
}
