package io.tightbeam.crypto.internal.files;

import io.tightbeam.crypto.CredentialException;
import io.tightbeam.crypto.KeyAlgorithm;
import java.io.IOException;
import java.util.List;
import org.bouncycastle.asn1.ASN1ObjectIdentifier;
import org.bouncycastle.asn1.ASN1Sequence;
import org.bouncycastle.asn1.pkcs.PrivateKeyInfo;
import org.bouncycastle.asn1.sec.ECPrivateKey;
import org.bouncycastle.asn1.x509.AlgorithmIdentifier;
import org.bouncycastle.asn1.x509.Certificate;
import org.bouncycastle.asn1.x9.X9ECParameters;
import org.bouncycastle.asn1.x9.X9ObjectIdentifiers;
import org.bouncycastle.crypto.ec.CustomNamedCurves;

/** EC keys that spell out their curve's parameters instead of naming the curve, which the JDK cannot read. */
final class ExplicitCurves {
    private static final List<KeyAlgorithm> CURVES =
            List.of(KeyAlgorithm.SECP256K1, KeyAlgorithm.P_256, KeyAlgorithm.P_384);

    private ExplicitCurves() {}

    /** Returns the key with its curve named, or as it is unless it has explicit parameters. */
    static PrivateKeyInfo named(String name, PrivateKeyInfo key) throws IOException {
        if (!isExplicit(key.getPrivateKeyAlgorithm())) {
            return key;
        }
        X9ECParameters given =
                X9ECParameters.getInstance(key.getPrivateKeyAlgorithm().getParameters());
        for (KeyAlgorithm curve : CURVES) {
            ASN1ObjectIdentifier oid = new ASN1ObjectIdentifier(curve.oid().toString());
            if (isSame(given, CustomNamedCurves.getByOID(oid))) {
                return new PrivateKeyInfo(
                        new AlgorithmIdentifier(X9ObjectIdentifiers.id_ecPublicKey, oid),
                        new ECPrivateKey(
                                given.getN().bitLength(),
                                ECPrivateKey.getInstance(key.parsePrivateKey()).getKey()));
            }
        }
        throw new CredentialException(
                name + " has an EC key whose explicit parameters are those of none of " + CURVES,
                "make a new key, as with 'openssl ecparam -name prime256v1 -genkey' (or secp256k1, or secp384r1),"
                        + " and have a certificate issued for it");
    }

    /** A certificate is signed, so its curve cannot be named afterwards. */
    static void refuseIn(String name, byte[] certificate) {
        if (Contents.sequences(certificate).stream().anyMatch(ExplicitCurves::isExplicitCertificate)) {
            throw new CredentialException(
                    name + " has a certificate with explicit curve parameters, which RFC 5480 forbids",
                    "name the key's curve with 'openssl pkey -ec_param_enc named_curve -in OLD.key -out NEW.key',"
                            + " and have the certificate issued again from a request made with NEW.key");
        }
    }

    private static boolean isExplicitCertificate(ASN1Sequence value) {
        try {
            return isExplicit(
                    Certificate.getInstance(value).getSubjectPublicKeyInfo().getAlgorithm());
        } catch (RuntimeException notACertificate) {
            return false;
        }
    }

    private static boolean isExplicit(AlgorithmIdentifier algorithm) {
        return algorithm.getAlgorithm().equals(X9ObjectIdentifiers.id_ecPublicKey)
                && algorithm.getParameters() instanceof ASN1Sequence;
    }

    /** The cofactor is optional, and the seed only records how the curve was chosen. */
    private static boolean isSame(X9ECParameters given, X9ECParameters known) {
        return given.getCurve().equals(known.getCurve())
                && given.getG().equals(known.getG())
                && given.getN().equals(known.getN())
                && (given.getH() == null || given.getH().equals(known.getH()));
    }
}
