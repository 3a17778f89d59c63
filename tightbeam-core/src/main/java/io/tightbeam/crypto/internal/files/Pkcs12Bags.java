package io.tightbeam.crypto.internal.files;

import io.tightbeam.crypto.internal.Bouncy;
import io.tightbeam.crypto.internal.Certificates;
import io.tightbeam.der.DerReader;
import java.io.IOException;
import java.security.GeneralSecurityException;
import java.security.PrivateKey;
import java.security.cert.X509Certificate;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.bouncycastle.asn1.pkcs.ContentInfo;
import org.bouncycastle.asn1.pkcs.PKCSObjectIdentifiers;
import org.bouncycastle.asn1.pkcs.PrivateKeyInfo;
import org.bouncycastle.cert.X509CertificateHolder;
import org.bouncycastle.operator.InputDecryptorProvider;
import org.bouncycastle.pkcs.PKCS12PfxPdu;
import org.bouncycastle.pkcs.PKCS12SafeBag;
import org.bouncycastle.pkcs.PKCS12SafeBagFactory;
import org.bouncycastle.pkcs.PKCS8EncryptedPrivateKeyInfo;
import org.bouncycastle.pkcs.PKCSException;
import org.bouncycastle.pkcs.jcajce.JcePKCS12MacCalculatorBuilderProvider;
import org.bouncycastle.pkcs.jcajce.JcePKCSPBEInputDecryptorProviderBuilder;

/** Reads all that a PKCS#12 file holds, including what a key store hides for want of an alias. */
final class Pkcs12Bags {
    private Pkcs12Bags() {}

    /** Returns nothing if the password is wrong or the file damaged, which cannot be told apart. */
    static Optional<KeyStores.Entries> open(byte[] bytes, Password password) {
        try {
            PKCS12PfxPdu file = new PKCS12PfxPdu(bytes);
            if (file.hasMac()
                    && !file.isMacValid(
                            new JcePKCS12MacCalculatorBuilderProvider().setProvider(Bouncy.provider()),
                            password.characters())) {
                return Optional.empty();
            }
            InputDecryptorProvider decryptor = new JcePKCSPBEInputDecryptorProviderBuilder()
                    .setProvider(Bouncy.provider())
                    .build(password.characters());
            List<X509Certificate> certificates = new ArrayList<>();
            List<PrivateKey> keys = new ArrayList<>();
            for (ContentInfo part : file.getContentInfos()) {
                PKCS12SafeBagFactory bags = part.getContentType().equals(PKCSObjectIdentifiers.encryptedData)
                        ? new PKCS12SafeBagFactory(part, decryptor)
                        : new PKCS12SafeBagFactory(part);
                for (PKCS12SafeBag bag : bags.getSafeBags()) {
                    Object value = bag.getBagValue() instanceof PKCS8EncryptedPrivateKeyInfo encrypted
                            ? encrypted.decryptPrivateKeyInfo(decryptor)
                            : bag.getBagValue();
                    if (value instanceof X509CertificateHolder certificate) {
                        certificates.add(Certificates.read(new DerReader(certificate.getEncoded())));
                    } else if (value instanceof PrivateKeyInfo key) {
                        keys.add(PrivateKeys.fromPkcs8(Bouncy.der(key)));
                    }
                }
            }
            return Optional.of(new KeyStores.Entries(certificates, keys));
        } catch (GeneralSecurityException | IOException | PKCSException | RuntimeException e) {
            return Optional.empty();
        }
    }
}
