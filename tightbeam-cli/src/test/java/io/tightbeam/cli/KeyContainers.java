package io.tightbeam.cli;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.tightbeam.crypto.Identity;
import java.io.ByteArrayOutputStream;
import java.io.StringWriter;
import java.security.GeneralSecurityException;
import java.security.KeyStore;
import java.security.PrivateKey;
import java.security.Provider;
import java.security.cert.CertificateFactory;
import java.security.cert.X509Certificate;
import java.util.List;
import org.bouncycastle.asn1.nist.NISTObjectIdentifiers;
import org.bouncycastle.asn1.pkcs.PrivateKeyInfo;
import org.bouncycastle.jce.provider.BouncyCastleProvider;
import org.bouncycastle.openssl.jcajce.JcaPEMWriter;
import org.bouncycastle.openssl.jcajce.JcePEMEncryptorBuilder;
import org.bouncycastle.operator.OutputEncryptor;
import org.bouncycastle.pkcs.PKCS12PfxPduBuilder;
import org.bouncycastle.pkcs.PKCS12SafeBagBuilder;
import org.bouncycastle.pkcs.PKCS8EncryptedPrivateKeyInfoBuilder;
import org.bouncycastle.pkcs.jcajce.JcaPKCS12SafeBagBuilder;
import org.bouncycastle.pkcs.jcajce.JcePKCSPBEOutputEncryptorBuilder;

/** An identity in the containers that other tools write, with the cheapest protection that each allows. */
record KeyContainers(Identity identity) {
    static final String PASSWORD = "password";

    private static final Provider BOUNCY = new BouncyCastleProvider();

    List<byte[]> withKey() throws Exception {
        PrivateKey key = identity.insecurePrivateKey().orElseThrow();
        PrivateKeyInfo info = PrivateKeyInfo.getInstance(key.getEncoded());
        OutputEncryptor encryptor = new JcePKCSPBEOutputEncryptorBuilder(NISTObjectIdentifiers.id_aes256_CBC)
                .setProvider(BOUNCY)
                .setIterationCount(1)
                .build(PASSWORD.toCharArray());
        // Without a MAC, so that a changed file is read to its end.
        byte[] pkcs12 = new PKCS12PfxPduBuilder()
                .addData(new JcaPKCS12SafeBagBuilder(identity.certificate()).build())
                .addData(new PKCS12SafeBagBuilder(info, encryptor).build())
                .build(null, null)
                .getEncoded("DER");
        KeyStore store = KeyStore.getInstance("JKS");
        store.load(null, null);
        store.setKeyEntry("ada", key, PASSWORD.toCharArray(), identity.chain().toArray(X509Certificate[]::new));
        ByteArrayOutputStream jks = new ByteArrayOutputStream();
        store.store(jks, PASSWORD.toCharArray());
        StringWriter legacy = new StringWriter();
        try (JcaPEMWriter pem = new JcaPEMWriter(legacy)) {
            pem.writeObject(
                    key,
                    new JcePEMEncryptorBuilder("AES-128-CBC")
                            .setProvider(BOUNCY)
                            .build(PASSWORD.toCharArray()));
        }
        byte[] pkcs8 =
                new PKCS8EncryptedPrivateKeyInfoBuilder(info).build(encryptor).getEncoded();
        return List.of(pkcs12, jks.toByteArray(), legacy.toString().getBytes(UTF_8), pkcs8);
    }

    byte[] pkcs7() throws GeneralSecurityException {
        return CertificateFactory.getInstance("X.509")
                .generateCertPath(identity.chain())
                .getEncoded("PKCS7");
    }
}
