package io.tightbeam.frame;

import static java.nio.charset.StandardCharsets.US_ASCII;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowableOfType;

import io.tightbeam.crypto.AeadAlgorithm;
import io.tightbeam.crypto.CredentialException;
import io.tightbeam.crypto.DevCa;
import io.tightbeam.crypto.DigestAlgorithm;
import io.tightbeam.crypto.Identity;
import io.tightbeam.crypto.KeyAlgorithm;
import io.tightbeam.crypto.Profile;
import io.tightbeam.crypto.Security;
import io.tightbeam.crypto.SharedKey;
import io.tightbeam.crypto.TrustStore;
import io.tightbeam.crypto.internal.AlgorithmId;
import io.tightbeam.crypto.internal.Certificates;
import io.tightbeam.crypto.internal.OwnOids;
import io.tightbeam.crypto.internal.SignatureIds;
import io.tightbeam.der.DerException;
import io.tightbeam.der.DerReader;
import io.tightbeam.frame.FrameException.Fault;
import io.tightbeam.frame.internal.Attribute;
import io.tightbeam.frame.internal.CmsSignature;
import io.tightbeam.frame.internal.Oids;
import io.tightbeam.frame.internal.Purpose;
import io.tightbeam.frame.internal.SignerInfo;
import io.tightbeam.testing.Hex;
import io.tightbeam.testing.Pki;
import io.tightbeam.testing.Resigning;
import io.tightbeam.testing.Shared;
import io.tightbeam.testing.TestClock;
import java.security.cert.X509Certificate;
import java.time.Clock;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

class SealedFrameTest {
    @Beamable(level = 1)
    record Payment(String to, long cents) {}

    @Beamable(profile = "strong", nonRepudiable = true, confidential = true, messageIntegrity = true)
    record Transfer(String to, long cents) {}

    @Beamable(level = 3)
    record Impossible(int n) {}

    private static final Payment PAYMENT = new Payment("confidential payee", 1200);

    private final Pki pki = Pki.of(Profile.DEFAULT);
    private final FrameOpener bank = opener(pki.as(pki.bank()));

    static List<Profile> profiles() {
        return Profile.builtIn();
    }

    private static FrameOpener opener(Security security) {
        return FrameOpener.builder().security(security).build();
    }

    private static Fault faultOf(FrameOpener opener, Frame frame) {
        return catchThrowableOfType(
                        FrameException.class, () -> opener.open(frame).message(Payment.class))
                .fault();
    }

    private static FrameBuilder payment(Pki pki) {
        return Frame.builder().message(PAYMENT).sign(pki.ada()).encryptTo(pki.bankRecipient());
    }

    static Frame withSignature(Frame frame, SignerInfo signature) {
        return Frame.decode(Rewriting.signed(frame, signature).encode());
    }

    private static Frame withUnsigned(Frame frame, List<Attribute> unsigned) {
        SignerInfo s = frame.signature;
        return withSignature(
                frame,
                new SignerInfo(
                        s.version(),
                        s.signerId(),
                        s.digestAlgorithm(),
                        s.signedAttributes(),
                        s.signatureAlgorithm(),
                        s.signature(),
                        unsigned));
    }

    @ParameterizedTest
    @MethodSource("profiles")
    void wholeChainOpensAndNoFlippedBitChangesWhatItSays(Profile profile) {
        Pki keys = Pki.of(profile);
        FrameOpener opener = opener(keys.as(keys.bank()));
        Frame frame = payment(keys)
                .compress(Compression.ZLIB)
                .messageIntegrity()
                .frameIntegrity()
                .priority(Priority.TOP)
                .forServlet("payments")
                .build();
        byte[] der = frame.encode();

        OpenedFrame opened = opener.open(Frame.decode(der));
        assertThat(opened.message(Payment.class)).isEqualTo(PAYMENT);
        assertThat(opened.provenance().signer()).contains(keys.ada().certificate());
        assertThat(opened.provenance().servlet()).contains("payments");
        assertThat(new String(der, US_ASCII)).doesNotContain("payee");

        Random random = new Random(4);
        for (int at = 0; at < der.length; at += 1 + der.length / 300) {
            byte[] flipped = der.clone();
            flipped[at] ^= (byte) (1 << random.nextInt(8));
            assertThatThrownBy(() -> opener.open(Frame.decode(flipped)), "byte %d", at)
                    .isInstanceOfAny(DerException.class, FrameException.class);
        }
    }

    @Test
    void reusedBuilderNeverRepeatsAKey() {
        SharedKey key = SharedKey.generate("k");
        FrameBuilder same = Frame.builder()
                .id("a")
                .order(1)
                .message("text")
                .encryptWith(key)
                .messageIntegrity();

        var frames = Stream.generate(same::build).limit(50).toList();

        assertThat(frames.stream().map(frame -> Hex.of(frame.message()))).doesNotHaveDuplicates();
        assertThat(frames.stream().map(Frame::messageIntegrity)).doesNotHaveDuplicates();
    }

    @Test
    void oldKeysStillDecryptAfterARotation() {
        SharedKey old = SharedKey.generate("2025");
        Identity renewed = pki.ca().issue("bank");
        FrameOpener rotated = opener(pki.trusting()
                .identity(renewed)
                .retiredIdentity(pki.bank())
                .sharedKey(SharedKey.generate("2026"))
                .sharedKey(old)
                .build());

        assertThat(rotated.open(payment(pki).build()).message(Payment.class)).isEqualTo(PAYMENT);
        assertThat(rotated.open(payment(pki).encryptWith(old).build()).message(Payment.class))
                .isEqualTo(PAYMENT);
        assertThat(faultOf(opener(pki.as(renewed)), payment(pki).build())).isEqualTo(Fault.NO_KEY);
        assertThat(faultOf(
                        rotated,
                        payment(pki).encryptWith(SharedKey.generate("2025")).build()))
                .isEqualTo(Fault.UNDECRYPTABLE);
    }

    @Test
    void ciphertextCannotBeResignedStrippedOrMovedToAnotherFrame() {
        Frame stripped = withSignature(payment(pki).build(), null);
        Frame resigned = withSignature(
                stripped,
                FrameSignatures.draft(
                                stripped,
                                pki.ca().issue("mallory"),
                                DigestAlgorithm.SHA3_256,
                                Purpose.NONE,
                                false,
                                List.of())
                        .sign());
        Frame unsigned = Frame.builder()
                .id("AAAA")
                .order(0x55)
                .message("m")
                .encryptTo(pki.bankRecipient())
                .build();

        assertThat(bank.verify(resigned).signer()).isPresent();
        assertThat(faultOf(bank, resigned)).isEqualTo(Fault.UNDECRYPTABLE);
        assertThat(faultOf(bank, stripped)).isEqualTo(Fault.UNDECRYPTABLE);
        for (String changed : List.of("41414142020155", "41414141020156")) {
            assertThat(faultOf(
                            bank,
                            Frame.decode(Hex.bytes(Hex.of(unsigned.encode()).replace("41414141020155", changed)))))
                    .isEqualTo(Fault.UNDECRYPTABLE);
        }
    }

    @Test
    void signerMustBeTrustedAndWithoutAStoreIsNobody() {
        Frame stranger = payment(pki)
                .sign(DevCa.create("other", Profile.DEFAULT).issue("ada"))
                .build();
        FrameOpener trustless = opener(Security.builder().identity(pki.bank()).build());

        assertThat(faultOf(bank, stranger)).isEqualTo(Fault.UNTRUSTED_SIGNER);
        assertThat(trustless.open(stranger).provenance().signer()).isEmpty();
        assertThat(faultOf(trustless, stranger)).isEqualTo(Fault.UNTRUSTED_SIGNER);
    }

    @Test
    void frameWithoutItsChainVerifiesFromTheTrustStore() {
        Frame bare = withUnsigned(Resigning.released(payment(pki).build(), pki.ada()), List.of());
        Security knowsAda = pki.trusting()
                .identity(pki.bank())
                .signerTrustStore(TrustStore.of(pki.ada().certificate()))
                .build();

        assertThat(opener(knowsAda).open(bare).message(Payment.class)).isEqualTo(PAYMENT);
        assertThat(faultOf(bank, bare)).isEqualTo(Fault.UNTRUSTED_SIGNER);
    }

    @Test
    void repeatedAttributesAreRefused() {
        Frame frame = Frame.builder().message("m").build();
        Frame unsigned = withSignature(payment(pki).build(), null);
        var twice = List.of(
                Attribute.of(OwnOids.SERVLET, out -> out.writeString("a")),
                Attribute.of(OwnOids.SERVLET, out -> out.writeString("b")));
        var content = new CmsSignature.Content(
                Oids.DATA, DigestAlgorithm.SHA3_256, DigestAlgorithm.SHA3_256.digest(unsigned.encode()));
        var chain = payment(pki).build().signature.unsignedAttributes();

        assertThat(faultOf(bank, withSignature(unsigned, CmsSignature.sign(pki.ada(), content, twice, chain))))
                .isEqualTo(Fault.BAD_SIGNATURE);
        assertThat(faultOf(bank, withUnsigned(payment(pki).build(), List.of(chain.get(0), chain.get(0)))))
                .isEqualTo(Fault.BAD_SIGNATURE);
        assertThat(faultOf(bank, frame)).isEqualTo(Fault.UNSIGNED);
    }

    @Test
    void swappedAlgorithmLabelFails() {
        Frame frame = payment(pki).build();
        SignerInfo s = frame.signature;
        var other = AlgorithmId.of(SignatureIds.of(KeyAlgorithm.SECP256K1, DigestAlgorithm.SHA_256));

        assertThat(faultOf(
                        bank,
                        withSignature(
                                frame,
                                new SignerInfo(
                                        s.version(),
                                        s.signerId(),
                                        s.digestAlgorithm(),
                                        s.signedAttributes(),
                                        other,
                                        s.signature(),
                                        s.unsignedAttributes()))))
                .isEqualTo(Fault.WRONG_ALGORITHM);
    }

    @Test
    void expiredSignerVerifiesOnlyAtSigningTime() {
        var later = FrameOpener.builder()
                .security(pki.as(pki.bank()))
                .clock(Clock.offset(Clock.systemUTC(), Duration.ofDays(20_000)));
        Frame frame = payment(pki).build();

        assertThat(faultOf(later.build(), frame)).isEqualTo(Fault.UNTRUSTED_SIGNER);
        assertThat(later.atSigningTime().build().open(frame).message(Payment.class))
                .isEqualTo(PAYMENT);
    }

    @Test
    void chosenProfileIsAFloorAndTheDenyListHolds() {
        Frame weaker = payment(pki)
                .profile(Profile.DEFAULT.withAead(AeadAlgorithm.AES_128_GCM))
                .build();
        Supplier<Security.Builder> open = () ->
                Security.builder().identity(pki.bank()).trustStore(pki.ca().trustStore());

        assertThat(opener(open.get().build()).open(weaker).message(Payment.class))
                .isEqualTo(PAYMENT);
        assertThat(faultOf(bank, weaker)).isEqualTo(Fault.WRONG_ALGORITHM);
        assertThat(faultOf(opener(open.get().deny(AeadAlgorithm.AES_128_GCM).build()), weaker))
                .isEqualTo(Fault.WRONG_ALGORITHM);
    }

    @Test
    void boundProfileIsAppliedAndEnforced() {
        Profile strong = Profile.DEFAULT.withName("strong").withDigest(DigestAlgorithm.SHA3_512);
        Function<Identity, Security> keys = identity -> Security.builder()
                .define(strong)
                .identity(identity)
                .trustStore(pki.ca().trustStore())
                .build();
        FrameOpener opener = opener(keys.apply(pki.bank()));
        Supplier<FrameBuilder> transfer = () -> Frame.builder()
                .security(keys.apply(pki.ada()))
                .message(new Transfer("x", 1))
                .encryptTo(pki.bankRecipient());

        assertThat(transfer.get().build().messageIntegrity().orElseThrow().algorithm())
                .isEqualTo(DigestAlgorithm.SHA3_512.oid());
        assertThat(opener.open(transfer.get().build()).message(Transfer.class)).isEqualTo(new Transfer("x", 1));
        assertThatThrownBy(() ->
                        opener.open(payment(pki).messageIntegrity().build()).message(Transfer.class))
                .hasMessageContaining("profile 'strong'");
        assertThatThrownBy(transfer.get().sign(Pki.of(Profile.HIGH).ada())::build)
                .hasMessageContaining("profile 'strong'");
        assertThatThrownBy(transfer.get().digest(DigestAlgorithm.SHA_256)::build)
                .hasMessageContaining("profile 'strong'");
        assertThatThrownBy(transfer.get().security(pki.as(pki.ada()))::build)
                .hasMessageContaining("No profile is named 'strong'");
    }

    @Test
    void demandsWithoutKeysFailOnBuilding() {
        assertThatThrownBy(Frame.builder().message(PAYMENT)::build).hasMessageContaining("Payment is to be signed");
        assertThatThrownBy(Frame.builder().message(PAYMENT).sign(pki.ada())::build)
                .hasMessageContaining("Payment is to be encrypted");
        assertThatThrownBy(payment(pki).version(Version.V0)::build).hasMessageContaining("needs V1");
        assertThatThrownBy(() ->
                        Frame.builder().encryptTo(Pki.of(Profile.MODERN).bank().certificate()))
                .isInstanceOf(CredentialException.class);
        assertThatThrownBy(() -> Frame.builder().message(new Impossible(1))).hasMessageContaining("level");
    }

    @Test
    void saltFromSecurityIsUsedOnBothEnds() {
        Security salted =
                Security.builder().integritySalt(SharedKey.generate("salt")).build();
        Frame frame = Frame.builder()
                .security(salted)
                .message("yes")
                .messageIntegrity()
                .build();

        assertThat(opener(salted).open(frame).message(String.class)).isEqualTo("yes");
        assertThat(faultOf(FrameOpener.defaults(), frame)).isEqualTo(Fault.MESSAGE_MISMATCH);
    }

    @Test
    void recordedSignaturesVerify() {
        var vectors = Shared.vectors("frames.json");
        X509Certificate[] signers = Stream.of("signer", "signer-serial")
                .map(name -> Certificates.read(new DerReader(Shared.hex(vectors.at("/keys/" + name + "/certificate")))))
                .toArray(X509Certificate[]::new);
        FrameOpener opener = FrameOpener.builder()
                .security(Security.builder().trustStore(TrustStore.of(signers)).build())
                .clock(new TestClock(signers[0].getNotBefore().toInstant().plusSeconds(3600)))
                .build();
        Map<String, Frame> signed = new HashMap<>();
        Stream.of("frames", "tolerated", "malformed")
                .flatMap(list -> vectors.get(list).valueStream())
                .filter(
                        each -> each.get("name")
                                .asString()
                                .matches(
                                        "v1-signed.*|high-s|sid-by.*|unsigned-at.*|signed-message.*|signature-raw|signer-ver.*|signing-time"))
                .forEach(each -> signed.put(each.get("name").asString(), Frame.decode(Shared.hex(each.get("frame")))));

        for (String bad : List.of("signed-message-altered", "signature-raw", "signer-version-1")) {
            assertThat(faultOf(opener, signed.remove(bad))).isEqualTo(Fault.BAD_SIGNATURE);
        }
        assertThat(signed.values())
                .hasSize(6)
                .allSatisfy(frame -> assertThat(opener.verify(frame).signer()).isPresent());
    }
}
