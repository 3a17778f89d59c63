package io.tightbeam.crypto.internal.trust;

import io.tightbeam.crypto.DigestAlgorithm;
import io.tightbeam.crypto.TrustException;
import io.tightbeam.crypto.internal.Certificates;
import io.tightbeam.der.Oid;
import java.security.PublicKey;
import java.security.cert.X509Certificate;
import java.security.interfaces.DSAKey;
import java.security.interfaces.ECKey;
import java.security.interfaces.RSAKey;
import java.security.interfaces.RSAPublicKey;
import java.util.List;
import java.util.regex.Pattern;
import org.bouncycastle.asn1.ASN1ObjectIdentifier;
import org.bouncycastle.asn1.pkcs.PKCSObjectIdentifiers;
import org.bouncycastle.asn1.pkcs.RSASSAPSSparams;
import org.bouncycastle.asn1.x509.AlgorithmIdentifier;
import org.bouncycastle.asn1.x509.SubjectPublicKeyInfo;
import org.bouncycastle.operator.DefaultAlgorithmNameFinder;
import org.jspecify.annotations.Nullable;

/** The floor under the algorithms of certificates, CRLs and OCSP responses. */
public final class Strength {
    private static final int MIN_RSA_BITS = 2048;
    private static final int MIN_CURVE_BITS = 256;

    private static final Pattern STRONG_SIGNATURES = Pattern.compile(String.join(
            "|",
            "1\\.2\\.840\\.113549\\.1\\.1\\.1[1-3]", // RSA with SHA-256, SHA-384 or SHA-512
            "1\\.2\\.840\\.10045\\.4\\.3\\.[2-4]", // ECDSA with the same
            "1\\.3\\.101\\.11[23]", // Ed25519 and Ed448
            "2\\.16\\.840\\.1\\.101\\.3\\.4\\.3\\.1[0-24-6]", // ECDSA and RSA with SHA-3 of 256 bits or more
            "2\\.16\\.840\\.1\\.101\\.3\\.4\\.3\\.(1[7-9]|2[0-9]|3[01])")); // ML-DSA and SLH-DSA

    private Strength() {}

    public static void checkKeys(List<X509Certificate> certificates) {
        for (X509Certificate certificate : certificates) {
            PublicKey key = certificate.getPublicKey();
            if (key instanceof DSAKey
                    || (key instanceof RSAKey rsa && rsa.getModulus().bitLength() < MIN_RSA_BITS)
                    || (key instanceof ECKey ec && ec.getParams().getOrder().bitLength() < MIN_CURVE_BITS)) {
                throw new TrustException(Certificates.describe(certificate) + " has a weak " + key.getAlgorithm()
                        + " key; RSA needs " + MIN_RSA_BITS + " bits, a curve " + MIN_CURVE_BITS
                        + ", and DSA is refused");
            }
        }
    }

    /**
     * Returns whether a signature that the certificate's key verifies must have been made with it. Whoever may choose a large
     * RSA exponent, or a curve of their own, can make a key pair that verifies another's signature.
     */
    static boolean isBoundBySignatures(X509Certificate certificate) {
        PublicKey key = certificate.getPublicKey();
        if (key instanceof RSAPublicKey rsa) {
            return rsa.getPublicExponent().bitLength() <= Integer.SIZE
                    && rsa.getPublicExponent().bitLength() > 1;
        }
        return !(key instanceof ECKey)
                || SubjectPublicKeyInfo.getInstance(key.getEncoded())
                                .getAlgorithm()
                                .getParameters()
                        instanceof ASN1ObjectIdentifier;
    }

    static void checkSignature(AlgorithmIdentifier algorithm, String signed) {
        boolean strong = algorithm.getAlgorithm().equals(PKCSObjectIdentifiers.id_RSASSA_PSS)
                ? hasStrongDigest(RSASSAPSSparams.getInstance(algorithm.getParameters()))
                : STRONG_SIGNATURES.matcher(algorithm.getAlgorithm().getId()).matches();
        if (!strong) {
            throw new TrustException(signed + " is signed with "
                    + new DefaultAlgorithmNameFinder().getAlgorithmName(algorithm)
                    + ", which is weak or unknown; it needs SHA-256 or better");
        }
    }

    private static boolean hasStrongDigest(@Nullable RSASSAPSSparams parameters) {
        return parameters != null
                && DigestAlgorithm.of(Oid.of(
                                parameters.getHashAlgorithm().getAlgorithm().getId()))
                        .isPresent();
    }
}
