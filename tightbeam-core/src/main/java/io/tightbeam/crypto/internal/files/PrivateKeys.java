package io.tightbeam.crypto.internal.files;

import io.tightbeam.crypto.CredentialException;
import io.tightbeam.crypto.internal.Bouncy;
import java.io.IOException;
import java.security.GeneralSecurityException;
import java.security.KeyFactory;
import java.security.PrivateKey;
import java.security.spec.PKCS8EncodedKeySpec;
import java.util.List;
import java.util.Map;
import org.bouncycastle.asn1.ASN1Encodable;
import org.bouncycastle.asn1.ASN1Integer;
import org.bouncycastle.asn1.ASN1OctetString;
import org.bouncycastle.asn1.ASN1Primitive;
import org.bouncycastle.asn1.ASN1Sequence;
import org.bouncycastle.asn1.DERNull;
import org.bouncycastle.asn1.pkcs.EncryptedPrivateKeyInfo;
import org.bouncycastle.asn1.pkcs.PKCSObjectIdentifiers;
import org.bouncycastle.asn1.pkcs.PrivateKeyInfo;
import org.bouncycastle.asn1.sec.ECPrivateKey;
import org.bouncycastle.asn1.x509.AlgorithmIdentifier;
import org.bouncycastle.asn1.x9.X9ObjectIdentifiers;
import org.bouncycastle.openssl.PEMException;
import org.bouncycastle.openssl.jcajce.JcaPEMKeyConverter;
import org.bouncycastle.openssl.jcajce.JcePEMDecryptorProviderBuilder;
import org.bouncycastle.operator.OperatorCreationException;
import org.bouncycastle.pkcs.PKCS8EncryptedPrivateKeyInfo;
import org.bouncycastle.pkcs.PKCSException;
import org.bouncycastle.pkcs.jcajce.JcePKCSPBEInputDecryptorProviderBuilder;
import org.jspecify.annotations.Nullable;

/** Turns PKCS#8, SEC 1 and PKCS#1 into keys. No parser's exception becomes a cause, since it may quote the key. */
public final class PrivateKeys {
    private static final Map<String, String> JDK_FACTORIES = Map.of(
            "1.2.840.10045.2.1", "EC",
            "1.2.840.113549.1.1.1", "RSA",
            "1.3.101.110", "X25519",
            "1.3.101.112", "Ed25519");

    private PrivateKeys() {}

    /** Returns the JDK's own kind of key where it has one, which is what its TLS needs. */
    public static PrivateKey fromPkcs8(byte[] pkcs8) throws GeneralSecurityException {
        PrivateKeyInfo info = PrivateKeyInfo.getInstance(pkcs8);
        String factory =
                JDK_FACTORIES.get(info.getPrivateKeyAlgorithm().getAlgorithm().getId());
        if (factory != null) {
            return KeyFactory.getInstance(factory).generatePrivate(new PKCS8EncodedKeySpec(pkcs8));
        }
        try {
            return new JcaPEMKeyConverter().setProvider(Bouncy.provider()).getPrivateKey(info);
        } catch (PEMException e) {
            throw new GeneralSecurityException("Not a private key of a known kind");
        }
    }

    /** Reads a key in the clear; {@code curve} is the file's EC PARAMETERS, for a key that names none itself. */
    static PrivateKey read(String name, ASN1Sequence key, byte @Nullable [] curve) {
        try {
            return fromPkcs8(Bouncy.der(ExplicitCurves.named(name, toPkcs8(key, curve))));
        } catch (CredentialException e) {
            throw e;
        } catch (GeneralSecurityException | IOException | RuntimeException e) {
            throw new CredentialException(
                    name + " has a private key that is damaged or of an unknown kind",
                    "copy it again, or export it as PKCS#8 with 'openssl pkey'");
        }
    }

    static PrivateKey decrypt(String name, ASN1Sequence encrypted, Password password) {
        PrivateKeyInfo info;
        try {
            info = new PKCS8EncryptedPrivateKeyInfo(EncryptedPrivateKeyInfo.getInstance(encrypted))
                    .decryptPrivateKeyInfo(new JcePKCSPBEInputDecryptorProviderBuilder()
                            .setProvider(Bouncy.provider())
                            .build(password.characters()));
        } catch (PKCSException | RuntimeException e) {
            throw password.refusedBy(name);
        }
        return read(name, ASN1Sequence.getInstance(info), null);
    }

    static PrivateKey decrypt(
            String name, byte[] encrypted, Pem.LegacyCipher cipher, byte @Nullable [] curve, Password password) {
        List<ASN1Sequence> plain;
        try {
            plain = Contents.sequences(new JcePEMDecryptorProviderBuilder()
                    .setProvider(Bouncy.provider())
                    .build(password.characters())
                    .get(cipher.name())
                    .decrypt(encrypted, cipher.iv()));
        } catch (PEMException | OperatorCreationException | RuntimeException e) {
            throw password.refusedBy(name);
        }
        // One wrong password in 256 gets past the padding.
        if (plain.size() != 1) {
            throw password.refusedBy(name);
        }
        return read(name, plain.get(0), curve);
    }

    private static PrivateKeyInfo toPkcs8(ASN1Sequence key, byte @Nullable [] curve) throws IOException {
        ASN1Encodable second = key.getObjectAt(1);
        if (second instanceof ASN1Integer) {
            return new PrivateKeyInfo(
                    new AlgorithmIdentifier(PKCSObjectIdentifiers.rsaEncryption, DERNull.INSTANCE), key);
        }
        if (second instanceof ASN1OctetString) {
            ASN1Encodable named = ECPrivateKey.getInstance(key).getParametersObject();
            ASN1Encodable parameters = named == null && curve != null ? ASN1Primitive.fromByteArray(curve) : named;
            return new PrivateKeyInfo(new AlgorithmIdentifier(X9ObjectIdentifiers.id_ecPublicKey, parameters), key);
        }
        return PrivateKeyInfo.getInstance(key);
    }
}
