package io.tightbeam.crypto.internal.keys;

import io.tightbeam.crypto.KeyAlgorithm;
import io.tightbeam.crypto.internal.Entropy;
import java.security.InvalidKeyException;
import org.bouncycastle.crypto.SecretWithEncapsulation;
import org.bouncycastle.crypto.generators.MLKEMKeyPairGenerator;
import org.bouncycastle.crypto.kems.MLKEMExtractor;
import org.bouncycastle.crypto.kems.MLKEMGenerator;
import org.bouncycastle.crypto.params.AsymmetricKeyParameter;
import org.bouncycastle.crypto.params.MLKEMKeyGenerationParameters;
import org.bouncycastle.crypto.params.MLKEMParameters;
import org.bouncycastle.crypto.params.MLKEMPrivateKeyParameters;
import org.bouncycastle.crypto.params.MLKEMPublicKeyParameters;

/** ML-KEM (FIPS 203). */
record MlKemScheme(KeyAlgorithm algorithm) implements Scheme {
    private MLKEMParameters size() {
        return algorithm == KeyAlgorithm.ML_KEM_768 ? MLKEMParameters.ml_kem_768 : MLKEMParameters.ml_kem_1024;
    }

    @Override
    public ParsedPrivateKey generate() {
        MLKEMKeyPairGenerator generator = new MLKEMKeyPairGenerator();
        generator.init(new MLKEMKeyGenerationParameters(Entropy.RANDOM, size()));
        return readPrivate(generator.generateKeyPair().getPrivate());
    }

    @Override
    public ParsedPublicKey readPublic(byte[] raw) {
        if (raw.length != (algorithm == KeyAlgorithm.ML_KEM_768 ? 1184 : 1568)) {
            throw new IllegalArgumentException("Wrong length");
        }
        MLKEMPublicKeyParameters key = new MLKEMPublicKeyParameters(size(), raw);
        return new ParsedPublicKey(algorithm, raw) {
            @Override
            public Encapsulation encapsulate() throws InvalidKeyException {
                try {
                    SecretWithEncapsulation fresh = new MLKEMGenerator(Entropy.RANDOM).generateEncapsulated(key);
                    return new Encapsulation(fresh.getEncapsulation(), fresh.getSecret());
                } catch (IllegalArgumentException e) {
                    throw new InvalidKeyException("Not a usable key of " + algorithm(), e);
                }
            }
        };
    }

    @Override
    public ParsedPrivateKey readPrivate(AsymmetricKeyParameter parameters) {
        MLKEMPrivateKeyParameters key = (MLKEMPrivateKeyParameters) parameters;
        return new ParsedPrivateKey(readPublic(key.getPublicKey())) {
            @Override
            AsymmetricKeyParameter parameters() {
                return key;
            }

            @Override
            public byte[] sharedSecret(byte[] share) throws InvalidKeyException {
                MLKEMExtractor extractor = new MLKEMExtractor(key);
                if (share.length != extractor.getEncapsulationLength()) {
                    throw new InvalidKeyException("Not a ciphertext of " + algorithm);
                }
                return extractor.extractSecret(share);
            }
        };
    }
}
