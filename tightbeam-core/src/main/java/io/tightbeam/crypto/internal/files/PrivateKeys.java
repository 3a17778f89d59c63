package io.tightbeam.crypto.internal.files;

import io.tightbeam.crypto.internal.trust.Bouncy;
import java.security.GeneralSecurityException;
import java.security.KeyFactory;
import java.security.PrivateKey;
import java.security.spec.PKCS8EncodedKeySpec;
import java.util.Map;
import org.bouncycastle.asn1.pkcs.PrivateKeyInfo;
import org.bouncycastle.openssl.PEMException;
import org.bouncycastle.openssl.jcajce.JcaPEMKeyConverter;

/** Turns PKCS#8 into keys. */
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
}
