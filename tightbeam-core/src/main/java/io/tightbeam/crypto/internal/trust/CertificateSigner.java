package io.tightbeam.crypto.internal.trust;

import io.tightbeam.crypto.DigestAlgorithm;
import io.tightbeam.crypto.KeyAlgorithm;
import io.tightbeam.crypto.Signer;
import io.tightbeam.crypto.internal.SignatureIds;
import java.io.ByteArrayOutputStream;
import java.io.OutputStream;
import java.security.GeneralSecurityException;
import org.bouncycastle.asn1.ASN1ObjectIdentifier;
import org.bouncycastle.asn1.x509.AlgorithmIdentifier;
import org.bouncycastle.operator.ContentSigner;

/** Lets BouncyCastle's builders sign one structure with a {@link Signer}. */
public final class CertificateSigner implements ContentSigner {
    private final ByteArrayOutputStream content = new ByteArrayOutputStream();
    private final Signer signer;
    private final KeyAlgorithm algorithm;
    private final DigestAlgorithm digest;

    public CertificateSigner(Signer signer, KeyAlgorithm algorithm, DigestAlgorithm digest) {
        this.signer = signer;
        this.algorithm = algorithm;
        this.digest = digest;
    }

    @Override
    public AlgorithmIdentifier getAlgorithmIdentifier() {
        return new AlgorithmIdentifier(
                new ASN1ObjectIdentifier(SignatureIds.of(algorithm, digest).toString()));
    }

    @Override
    public OutputStream getOutputStream() {
        return content;
    }

    @Override
    public byte[] getSignature() {
        try {
            return signer.sign(content.toByteArray(), digest);
        } catch (GeneralSecurityException e) {
            throw new IllegalStateException("The issuer's key could not sign", e);
        }
    }
}
