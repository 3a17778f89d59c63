package io.tightbeam.crypto.internal.keys;

import io.tightbeam.crypto.Decrypter;
import io.tightbeam.crypto.DigestAlgorithm;
import io.tightbeam.crypto.KeyAlgorithm;
import io.tightbeam.crypto.Signer;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.security.GeneralSecurityException;
import java.security.InvalidKeyException;
import org.bouncycastle.asn1.pkcs.PrivateKeyInfo;
import org.bouncycastle.crypto.params.AsymmetricKeyParameter;
import org.bouncycastle.crypto.util.PrivateKeyFactory;
import org.bouncycastle.crypto.util.PrivateKeyInfoFactory;

/** A private key in memory. Immutable and thread-safe; an operation that its algorithm lacks throws. */
public abstract class ParsedPrivateKey implements Signer, Decrypter {
    private final ParsedPublicKey publicKey;

    ParsedPrivateKey(ParsedPublicKey publicKey) {
        this.publicKey = publicKey;
    }

    public static ParsedPrivateKey generate(KeyAlgorithm algorithm) {
        return Scheme.of(algorithm).generate();
    }

    /** Reads a long-term key, which must be of {@code algorithm}. */
    public static ParsedPrivateKey fromPkcs8(KeyAlgorithm algorithm, byte[] pkcs8) throws InvalidKeyException {
        try {
            return Scheme.of(algorithm).readPrivate(PrivateKeyFactory.createKey(pkcs8));
        } catch (IOException | RuntimeException e) {
            // The cause is left out, since a parser's message may quote what it read.
            throw new InvalidKeyException("Not a private key of " + algorithm);
        }
    }

    public final ParsedPublicKey publicKey() {
        return publicKey;
    }

    /** Returns the secret key in PKCS#8. */
    public final byte[] insecurePkcs8() {
        try {
            PrivateKeyInfo info = PrivateKeyInfoFactory.createPrivateKeyInfo(parameters());
            // BouncyCastle appends the public key, which makes it version 2, and OpenSSL 3.0 reads only version 1.
            return new PrivateKeyInfo(
                            info.getPrivateKeyAlgorithm(), info.getPrivateKey().getOctets())
                    .getEncoded("DER");
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    abstract AsymmetricKeyParameter parameters();

    @Override
    public byte[] sign(byte[] message, DigestAlgorithm digest) throws GeneralSecurityException {
        throw new InvalidKeyException(publicKey.algorithm() + " cannot sign");
    }

    @Override
    public byte[] sharedSecret(byte[] share) throws GeneralSecurityException {
        throw new InvalidKeyException(publicKey.algorithm() + " cannot decrypt");
    }
}
