package io.tightbeam.crypto.internal.files;

import io.tightbeam.crypto.internal.Bouncy;
import java.io.IOException;
import java.security.PrivateKey;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.Supplier;
import org.bouncycastle.asn1.ASN1Sequence;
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
    static Optional<StoreFile> open(String name, byte[] bytes, Password password) {
        char[] given = password.characters();
        // OpenSSL derives the same keys from the empty password as BouncyCastle does from a single NUL.
        return open(name, bytes, password, given)
                .or(() -> given.length == 0 ? open(name, bytes, password, new char[1]) : Optional.empty());
    }

    private static Optional<StoreFile> open(String name, byte[] bytes, Password password, char[] characters) {
        try {
            PKCS12PfxPdu file = new PKCS12PfxPdu(bytes);
            if (file.hasMac()
                    && !file.isMacValid(
                            new JcePKCS12MacCalculatorBuilderProvider().setProvider(Bouncy.provider()), characters)) {
                return Optional.empty();
            }
            InputDecryptorProvider decryptor = new JcePKCSPBEInputDecryptorProviderBuilder()
                    .setProvider(Bouncy.provider())
                    .build(characters);
            List<byte[]> certificates = new ArrayList<>();
            List<Supplier<PrivateKey>> keys = new ArrayList<>();
            for (ContentInfo part : file.getContentInfos()) {
                PKCS12SafeBagFactory bags = part.getContentType().equals(PKCSObjectIdentifiers.encryptedData)
                        ? new PKCS12SafeBagFactory(part, decryptor)
                        : new PKCS12SafeBagFactory(part);
                for (PKCS12SafeBag bag : bags.getSafeBags()) {
                    Object value = bag.getBagValue();
                    if (value instanceof X509CertificateHolder certificate) {
                        certificates.add(certificate.getEncoded());
                    } else if (value instanceof PrivateKeyInfo key) {
                        keys.add(() -> read(name, key));
                    } else if (value instanceof PKCS8EncryptedPrivateKeyInfo encrypted) {
                        // Without a MAC, nothing has shown that the password is the file's.
                        keys.add(() -> read(
                                name,
                                decrypt(encrypted, decryptor)
                                        .orElseThrow(() -> file.hasMac()
                                                ? Password.refusedByKeyIn(name)
                                                : password.refusedBy(name))));
                    }
                }
            }
            return Optional.of(new StoreFile(certificates, keys));
        } catch (IOException | PKCSException | RuntimeException e) {
            return Optional.empty();
        }
    }

    private static Optional<PrivateKeyInfo> decrypt(
            PKCS8EncryptedPrivateKeyInfo key, InputDecryptorProvider decryptor) {
        try {
            return Optional.of(key.decryptPrivateKeyInfo(decryptor));
        } catch (PKCSException | RuntimeException e) {
            return Optional.empty();
        }
    }

    private static PrivateKey read(String name, PrivateKeyInfo key) {
        return PrivateKeys.read(name, ASN1Sequence.getInstance(key), null);
    }
}
