package io.tightbeam.frame;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.tightbeam.crypto.DevCa;
import io.tightbeam.crypto.DigestAlgorithm;
import io.tightbeam.crypto.Identity;
import io.tightbeam.crypto.Profile;
import io.tightbeam.crypto.Security;
import io.tightbeam.crypto.SharedKey;
import io.tightbeam.crypto.Signer;
import io.tightbeam.crypto.TrustStore;
import io.tightbeam.crypto.internal.Bouncy;
import io.tightbeam.crypto.internal.Certificates;
import io.tightbeam.crypto.internal.trust.CertificateDraft;
import io.tightbeam.crypto.internal.trust.CertificateSigner;
import io.tightbeam.crypto.internal.trust.Validity;
import io.tightbeam.der.DerException;
import io.tightbeam.frame.internal.Attribute;
import io.tightbeam.frame.internal.CmsSignature;
import io.tightbeam.frame.internal.Purpose;
import io.tightbeam.frame.internal.SignerInfo;
import io.tightbeam.frame.internal.body.MessageType;
import io.tightbeam.testing.Pki;
import io.tightbeam.testing.Resigning;
import java.nio.ByteBuffer;
import java.security.cert.X509Certificate;
import java.util.List;
import java.util.Random;
import java.util.function.BiFunction;
import java.util.function.Function;
import java.util.stream.Stream;
import org.bouncycastle.asn1.cms.IssuerAndSerialNumber;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

class CanonicalFrameTest {
    @Beamable(nonRepudiable = true, confidential = true)
    record Payment(long cents) {}

    @Beamable(confidential = true)
    record Secret(String text) {}

    private static final SharedKey KEY = SharedKey.generate("k");
    private static final Security STRICT =
            Security.builder().sharedKey(KEY).strict(true).build();

    private final Pki pki = Pki.of(Profile.DEFAULT);

    static Stream<Profile> profiles() {
        return Profile.builtIn().stream();
    }

    private static FrameOpener opener(Security security) {
        return FrameOpener.builder().security(security).build();
    }

    private static Frame payment(Pki keys) {
        return Frame.builder()
                .message(new Payment(5))
                .security(keys.as(keys.ada()))
                .encryptTo(keys.bankRecipient())
                .frameIntegrity()
                .build();
    }

    private static FrameBuilder secret(Security security) {
        return Frame.builder()
                .message(new Secret("x"))
                .security(security)
                .id("a")
                .order(7)
                .encryptWith(KEY);
    }

    /** Changes each byte, or about {@code most} of them, in a seeded way, and asserts that no such copy opens. */
    private static void assertNoChangeOpens(Frame frame, FrameOpener opener, Class<?> type, int most) {
        opener.open(frame).message(type);
        Random random = new Random(frame.version().ordinal());
        int step = 1 + frame.size() / most;
        for (int at = 0; at < frame.size(); at += 1 + random.nextInt(2 * step - 1)) {
            byte[] der = frame.encode();
            der[at] ^= (byte) (random.nextBoolean() ? 1 << random.nextInt(8) : 1 + random.nextInt(255));
            assertThatThrownBy(() -> opener.open(Frame.decode(der)).message(type), "A change at %d was accepted", at)
                    .isInstanceOfAny(DerException.class, FrameException.class);
        }
    }

    @ParameterizedTest
    @MethodSource("profiles")
    void noChangeToAnyByteOfASignedFrameIsAccepted(Profile profile) {
        Pki keys = Pki.of(profile);
        boolean everyByte = Boolean.getBoolean("tightbeam.full") || profile.equals(Profile.DEFAULT);

        assertNoChangeOpens(
                payment(keys), opener(keys.as(keys.bank())), Payment.class, everyByte ? Integer.MAX_VALUE : 100);
    }

    @Test
    void noChangeIsAcceptedEvenWithoutATrustStore() {
        assertNoChangeOpens(
                Frame.builder().message("x").sign(pki.ada()).build(),
                FrameOpener.defaults(),
                String.class,
                Integer.MAX_VALUE);
    }

    @Test
    void noChangeToAnyByteOfAStrictlyEncryptedFrameIsAccepted() {
        Frame frame = secret(STRICT)
                .messageIntegrity()
                .frameIntegrity()
                .compress(Compression.ZLIB)
                .priority(Priority.LOW)
                .lifetimeSeconds(9)
                .build();

        assertNoChangeOpens(frame, opener(STRICT), Secret.class, Integer.MAX_VALUE);
    }

    @Test
    void everyOtherFormOfAValidSignatureIsRefusedAndReadsAsTampering() {
        DevCa ca = DevCa.create("ca", Profile.DEFAULT);
        Identity ada = ca.issue("ada");
        Frame frame = Frame.builder().message("x").sign(ada).build();
        SignerInfo s = frame.signature;
        Attribute chain = s.unsignedAttributes().get(0);
        SignerInfo disguised = Resigning.disguised(frame).signature;
        // The same key under another name, as a renewal or a second CA would certify it.
        X509Certificate twin = CertificateDraft.selfSigned(
                        "twin", CmsSignature.keyOf(ada.certificate()), Validity.of(ada.certificate()))
                .sign(new CertificateSigner(ada.signer(), ada.algorithm(), DigestAlgorithm.SHA_256));
        byte[] issuerAndSerial = Bouncy.der(
                new IssuerAndSerialNumber(Bouncy.holder(ada.certificate()).toASN1Structure()));
        Function<List<X509Certificate>, List<Attribute>> carrying =
                certificates -> List.of(new Attribute(chain.type(), List.of(Certificates.encodeChain(certificates))));
        Function<List<Attribute>, SignerInfo> beside = unsigned -> new SignerInfo(
                s.version(),
                s.signerId(),
                s.digestAlgorithm(),
                s.signedAttributes(),
                s.signatureAlgorithm(),
                s.signature(),
                unsigned);
        List<SignerInfo> forms = List.of(
                new SignerInfo(
                        s.version(),
                        s.signerId(),
                        s.digestAlgorithm(),
                        s.signedAttributes(),
                        s.signatureAlgorithm(),
                        disguised.signature(),
                        s.unsignedAttributes()),
                new SignerInfo(
                        1,
                        issuerAndSerial,
                        s.digestAlgorithm(),
                        s.signedAttributes(),
                        s.signatureAlgorithm(),
                        s.signature(),
                        s.unsignedAttributes()),
                beside.apply(disguised.unsignedAttributes()),
                beside.apply(List.of()),
                beside.apply(carrying.apply(List.of(twin))),
                beside.apply(carrying.apply(List.of(ada.certificate(), ca.certificate()))));
        FrameOpener opener = opener(Security.builder()
                .trustStore(TrustStore.of(ca.certificate(), ada.certificate(), twin))
                .build());

        assertThat(forms).allSatisfy(form -> {
            Frame altered = Resigning.resigned(frame, any -> form);
            assertThatThrownBy(() -> opener.verify(altered)).hasMessageContaining("altered after it was signed");
            FrameChain frames = new FrameChain(opener);
            assertThat(List.of(frames.append(altered), frames.append(frame)))
                    .containsExactly(FrameChain.Link.TAMPERED, FrameChain.Link.LINKED);
        });
    }

    @Test
    void keyThatSignsWithTheHigherSStillMakesCanonicalFrames() {
        Signer high = (message, digest) -> Resigning.negated(pki.ada().signer().sign(message, digest));
        Frame frame = Frame.builder()
                .message("x")
                .sign(Identity.of(pki.ada().chain(), high))
                .build();

        assertThat(opener(pki.trusting().strict(true).build()).verify(frame).signer())
                .contains(pki.ada().certificate());
    }

    @Test
    void strictOpenerRefusesOlderFormsExceptInAnArchive() {
        Security strict =
                pki.trusting().identity(pki.bank()).sharedKey(KEY).strict(true).build();

        for (Frame older : List.of(
                Resigning.released(payment(pki), pki.ada()),
                secret(Security.none()).build())) {
            assertThatThrownBy(() -> opener(strict).open(older))
                    .isInstanceOf(FrameException.class)
                    .hasMessageContaining("is strict");
            assertThat(FrameOpener.builder()
                            .security(pki.trusting()
                                    .identity(pki.bank())
                                    .sharedKey(KEY)
                                    .build())
                            .build()
                            .open(older)
                            .messageBytes())
                    .isNotEmpty();
            assertThat(FrameOpener.builder()
                            .security(strict)
                            .atSigningTime()
                            .build()
                            .open(older)
                            .messageBytes())
                    .isNotEmpty();
        }
    }

    @Test
    void relayCannotAddOrRemoveMetadataOrSignAStrictlyEncryptedFrame() {
        Frame sent = secret(STRICT).matrix(Matrix.of(1, new byte[] {1})).build();
        Metadata m = sent.metadata;
        BiFunction<Long, Matrix, Frame> with = (lifetime, matrix) -> FrameFormat.write(
                sent.dialect,
                sent.version(),
                sent.id(),
                sent.order(),
                new Metadata(null, null, m.confidentiality(), null, lifetime, null, matrix),
                MessageType.of(ByteBuffer.class).codec(),
                ByteBuffer.wrap(sent.message()),
                null);
        Frame signed = FrameFormat.withSignature(
                sent,
                FrameSignatures.draft(sent, pki.ada(), Profile.DEFAULT.digest(), Purpose.NONE, false, List.of())
                        .sign());
        FrameOpener lenient = opener(pki.trusting().sharedKey(KEY).build());

        assertThat(with.apply(null, m.matrix())).isEqualTo(sent);
        assertThat(lenient.open(sent).message(Secret.class).text).isEqualTo("x");
        assertThat(List.of(with.apply(3600L, m.matrix()), with.apply(null, null), signed))
                .allSatisfy(altered ->
                        assertThatThrownBy(() -> lenient.open(altered)).hasMessageContaining("does not decrypt"));
    }
}
