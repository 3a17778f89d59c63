package io.tightbeam.frame;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import io.tightbeam.crypto.Profile;
import io.tightbeam.crypto.internal.Certificates;
import io.tightbeam.der.DerReader;
import io.tightbeam.testing.Pki;
import java.math.BigInteger;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.KeyFactory;
import java.security.KeyPair;
import java.security.MessageDigest;
import java.security.Provider;
import java.security.PublicKey;
import java.security.cert.X509Certificate;
import java.security.spec.X509EncodedKeySpec;
import java.util.Arrays;
import java.util.Base64;
import java.util.Date;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.stream.Stream;
import javax.crypto.KeyAgreement;
import org.bouncycastle.asn1.ASN1Boolean;
import org.bouncycastle.asn1.ASN1Encodable;
import org.bouncycastle.asn1.ASN1ObjectIdentifier;
import org.bouncycastle.asn1.ASN1OctetString;
import org.bouncycastle.asn1.ASN1Sequence;
import org.bouncycastle.asn1.ASN1TaggedObject;
import org.bouncycastle.asn1.DEROctetString;
import org.bouncycastle.asn1.DERSequence;
import org.bouncycastle.asn1.DERUTF8String;
import org.bouncycastle.asn1.cms.EncryptedContentInfo;
import org.bouncycastle.asn1.x509.SubjectPublicKeyInfo;
import org.bouncycastle.cms.CMSProcessableByteArray;
import org.bouncycastle.cms.CMSSignedData;
import org.bouncycastle.cms.jcajce.JcaSimpleSignerInfoVerifierBuilder;
import org.bouncycastle.crypto.engines.AESEngine;
import org.bouncycastle.crypto.generators.HKDFBytesGenerator;
import org.bouncycastle.crypto.modes.AEADCipher;
import org.bouncycastle.crypto.modes.ChaCha20Poly1305;
import org.bouncycastle.crypto.modes.GCMBlockCipher;
import org.bouncycastle.crypto.params.AEADParameters;
import org.bouncycastle.crypto.params.HKDFParameters;
import org.bouncycastle.crypto.params.KeyParameter;
import org.bouncycastle.jcajce.provider.util.DigestFactory;
import org.bouncycastle.jce.provider.BouncyCastleProvider;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Other code than ours, following docs/wire.md, verifies our signatures and opens our ciphertexts. */
class IndependentLibraryTest {
    private static final Provider BC = new BouncyCastleProvider();

    static List<Profile> profiles() {
        return Profile.builtIn();
    }

    private static Provenance.DetachedSignature export(Pki pki) {
        Frame frame = Frame.builder()
                .message("pay")
                .frameIntegrity()
                .forServlet("payments")
                .sign(pki.ada())
                .build();
        return FrameOpener.defaults().verify(frame).detachedSignature().orElseThrow();
    }

    @ParameterizedTest
    @MethodSource("profiles")
    void bouncyCastleCmsVerifiesOurSignatures(Profile profile) throws Exception {
        var exported = export(Pki.of(profile));
        var cms = new CMSSignedData(new CMSProcessableByteArray(exported.content()), exported.cms());
        var signer = cms.getSignerInfos().iterator().next();
        var certificate = cms.getCertificates().getMatches(null).iterator().next();

        assertThat(signer.getSID().match(certificate)).isTrue();
        assertThat(signer.verify(
                        new JcaSimpleSignerInfoVerifierBuilder().setProvider(BC).build(certificate)))
                .isTrue();
    }

    @Test
    void opensslVerifiesAnExportedSignatureWithItsChain(@TempDir Path dir) throws Exception {
        assumeTrue(
                Stream.of(System.getenv("PATH").split(java.io.File.pathSeparator))
                        .anyMatch(path -> Files.isExecutable(Path.of(path, "openssl"))),
                "No openssl");
        Pki pki = Pki.of(Profile.STANDARD);
        var exported = export(pki);
        Files.write(dir.resolve("cms"), exported.cms());
        Files.writeString(
                dir.resolve("ca"),
                "-----BEGIN CERTIFICATE-----\n"
                        + Base64.getMimeEncoder()
                                .encodeToString(pki.ca().certificate().getEncoded()) + "\n-----END CERTIFICATE-----\n");
        Callable<String> verify = () -> {
            Files.write(dir.resolve("content"), exported.content());
            Process openssl = new ProcessBuilder(
                            "openssl cms -verify -binary -inform DER -in cms -content content -CAfile ca -out out"
                                    .split(" "))
                    .directory(dir.toFile())
                    .redirectErrorStream(true)
                    .start();
            return new String(openssl.getInputStream().readAllBytes(), UTF_8) + openssl.waitFor();
        };

        assertThat(verify.call()).contains("Verification successful").endsWith("0");
        exported.content()[20] ^= 1;
        assertThat(verify.call()).contains("Verification failure");
    }

    @ParameterizedTest
    @ValueSource(strings = {"default", "standard", "high", "modern"})
    void otherPrimitivesOpenOurCiphertexts(String name) throws Exception {
        Profile profile = Profile.named(name);
        Pki pki = Pki.of(profile);
        var generator = java.security.KeyPairGenerator.getInstance(name.equals("modern") ? "X25519" : "EC", BC);
        if (!name.equals("modern")) {
            generator.initialize(
                    new java.security.spec.ECGenParameterSpec(profile.curve().toString()));
        }
        KeyPair recipient = generator.generateKeyPair();
        byte[] der = Frame.builder()
                .message("open me")
                .sign(pki.ada())
                .encryptTo(certificateFor(recipient.getPublic()))
                .build()
                .encode();

        var frame = ASN1Sequence.getInstance(der);
        var metadata = ASN1Sequence.getInstance(frame.getObjectAt(1));
        var info =
                EncryptedContentInfo.getInstance(((ASN1TaggedObject) metadata.getObjectAt(2)).getExplicitBaseObject());
        var parameters =
                ASN1Sequence.getInstance(info.getContentEncryptionAlgorithm().getParameters());
        assertThat(octets(parameters.getObjectAt(2)))
                .isEqualTo(sha256(recipient.getPublic().getEncoded()));
        byte[] share = octets(parameters.getObjectAt(3));

        var algorithm = SubjectPublicKeyInfo.getInstance(recipient.getPublic().getEncoded())
                .getAlgorithm();
        var agreement = KeyAgreement.getInstance(name.equals("modern") ? "X25519" : "ECDH", BC);
        agreement.init(recipient.getPrivate());
        agreement.doPhase(
                KeyFactory.getInstance(generator.getAlgorithm(), BC)
                        .generatePublic(
                                new X509EncodedKeySpec(new SubjectPublicKeyInfo(algorithm, share).getEncoded())),
                true);
        var hkdf = new HKDFBytesGenerator(
                DigestFactory.getDigest(((ASN1ObjectIdentifier) parameters.getObjectAt(1)).getId()));
        hkdf.init(new HKDFParameters(
                agreement.generateSecret(),
                share,
                org.bouncycastle.util.Arrays.concatenate(
                        new DERUTF8String("tightbeam/frame/v1").getEncoded(),
                        parameters.getObjectAt(0).toASN1Primitive().getEncoded())));
        int keyLength = profile.aead().keyLength();
        byte[] material = new byte[keyLength + 12];
        hkdf.generateBytes(material, 0, material.length);

        byte[] associated = new DERSequence(new ASN1Encodable[] {
                    metadata.getObjectAt(0),
                    metadata.getObjectAt(1),
                    ASN1Boolean.FALSE,
                    new DEROctetString(sha256(pki.ada().certificate().getEncoded())),
                    info
                })
                .getEncoded();
        AEADCipher cipher =
                name.equals("modern") ? new ChaCha20Poly1305() : GCMBlockCipher.newInstance(AESEngine.newInstance());
        cipher.init(
                false,
                new AEADParameters(
                        new KeyParameter(material, 0, keyLength),
                        128,
                        Arrays.copyOfRange(material, keyLength, material.length),
                        associated));
        byte[] ciphertext = octets(frame.getObjectAt(2));
        byte[] plaintext = new byte[ciphertext.length - 16];
        cipher.doFinal(plaintext, cipher.processBytes(ciphertext, 0, ciphertext.length, plaintext, 0));

        assertThat(plaintext).isEqualTo(new DERUTF8String("open me").getEncoded());
    }

    private static X509Certificate certificateFor(PublicKey key) throws Exception {
        var name = new org.bouncycastle.asn1.x500.X500Name("CN=recipient");
        var issuer = java.security.KeyPairGenerator.getInstance("EC")
                .generateKeyPair()
                .getPrivate();
        var holder = new org.bouncycastle.cert.jcajce.JcaX509v3CertificateBuilder(
                        name, BigInteger.ONE, new Date(), new Date(), name, key)
                .build(new org.bouncycastle.operator.jcajce.JcaContentSignerBuilder("SHA256withECDSA").build(issuer));
        return Certificates.read(new DerReader(holder.getEncoded()));
    }

    private static byte[] octets(ASN1Encodable value) {
        return ASN1OctetString.getInstance(value).getOctets();
    }

    private static byte[] sha256(byte[] data) throws Exception {
        return MessageDigest.getInstance("SHA-256").digest(data);
    }
}
