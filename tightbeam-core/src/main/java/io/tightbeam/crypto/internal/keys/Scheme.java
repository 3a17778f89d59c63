package io.tightbeam.crypto.internal.keys;

import io.tightbeam.crypto.KeyAlgorithm;
import org.bouncycastle.crypto.params.AsymmetricKeyParameter;

/** Makes and reads the keys of one algorithm. Reading throws a runtime exception on anything else. */
interface Scheme {
    static Scheme of(KeyAlgorithm algorithm) {
        return switch (algorithm) {
            case SECP256K1 -> EcScheme.SECP256K1;
            case P_256 -> EcScheme.P_256;
            case P_384 -> EcScheme.P_384;
            case ED25519 -> new Ed25519Scheme();
            case X25519 -> new X25519Scheme();
            case ML_DSA_65, ML_DSA_87 -> new MlDsaScheme(algorithm);
            case ML_KEM_768, ML_KEM_1024 -> new MlKemScheme(algorithm);
        };
    }

    ParsedPrivateKey generate();

    ParsedPublicKey readPublic(byte[] raw);

    ParsedPrivateKey readPrivate(AsymmetricKeyParameter key);
}
