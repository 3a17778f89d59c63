package io.tightbeam.crypto.internal;

import io.tightbeam.crypto.TrustException;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.security.GeneralSecurityException;
import java.security.Provider;
import java.security.cert.CertificateException;
import java.security.cert.CertificateFactory;
import java.security.cert.X509Certificate;
import org.bouncycastle.asn1.ASN1Encoding;
import org.bouncycastle.asn1.ASN1Object;
import org.bouncycastle.cert.X509CertificateHolder;
import org.bouncycastle.jce.provider.BouncyCastleProvider;
import org.bouncycastle.operator.ContentVerifierProvider;
import org.bouncycastle.operator.OperatorCreationException;
import org.bouncycastle.operator.jcajce.JcaContentVerifierProviderBuilder;

/** BouncyCastle's view of certificates. It verifies what JDK 17 cannot: secp256k1 and ML-DSA. */
public final class Bouncy {
    private Bouncy() {}

    /** Building the provider takes a few hundred milliseconds, so it waits until it is needed. */
    private static final class Lazy {
        static final Provider PROVIDER = new BouncyCastleProvider();
    }

    /** Returns a provider that is never registered with the JDK. */
    public static Provider provider() {
        return Lazy.PROVIDER;
    }

    public static X509Certificate parse(byte[] der) throws CertificateException {
        return (X509Certificate)
                CertificateFactory.getInstance("X.509", provider()).generateCertificate(new ByteArrayInputStream(der));
    }

    public static X509Certificate copy(X509Certificate certificate) throws CertificateException {
        return parse(Certificates.encode(certificate));
    }

    public static X509CertificateHolder holder(X509Certificate certificate) {
        try {
            return new X509CertificateHolder(Certificates.encode(certificate));
        } catch (IOException | RuntimeException e) {
            throw new TrustException(Certificates.describe(certificate) + " is malformed");
        }
    }

    public static byte[] der(ASN1Object value) {
        try {
            return value.getEncoded(ASN1Encoding.DER);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    public static ContentVerifierProvider verifier(X509Certificate signer) throws OperatorCreationException {
        try {
            return new JcaContentVerifierProviderBuilder()
                    .setProvider(provider())
                    .build(copy(signer).getPublicKey());
        } catch (CertificateException e) {
            throw new OperatorCreationException("The certificate is malformed", e);
        }
    }

    /** Returns whether {@code issuer} has the name and the key that {@code certificate} was signed under. */
    public static boolean issued(X509Certificate issuer, X509Certificate certificate) {
        if (!issuer.getSubjectX500Principal().equals(certificate.getIssuerX500Principal())) {
            return false;
        }
        try {
            copy(certificate).verify(copy(issuer).getPublicKey(), provider());
            return true;
        } catch (GeneralSecurityException | RuntimeException e) {
            return false;
        }
    }
}
