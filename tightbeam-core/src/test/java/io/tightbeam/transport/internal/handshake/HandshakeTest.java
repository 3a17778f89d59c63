package io.tightbeam.transport.internal.handshake;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowable;

import io.tightbeam.crypto.AeadAlgorithm;
import io.tightbeam.crypto.Decrypter;
import io.tightbeam.crypto.DevCa;
import io.tightbeam.crypto.DigestAlgorithm;
import io.tightbeam.crypto.Identity;
import io.tightbeam.crypto.KeyAlgorithm;
import io.tightbeam.crypto.Profile;
import io.tightbeam.crypto.Security;
import io.tightbeam.crypto.internal.OwnOids;
import io.tightbeam.crypto.internal.keys.ParsedPrivateKey;
import io.tightbeam.crypto.internal.keys.ParsedPublicKey;
import io.tightbeam.der.DerException;
import io.tightbeam.der.DerReader;
import io.tightbeam.der.Tags;
import io.tightbeam.frame.internal.Attribute;
import io.tightbeam.frame.internal.CmsSignature;
import io.tightbeam.frame.internal.SignerInfo;
import io.tightbeam.testing.Hex;
import io.tightbeam.testing.Pki;
import io.tightbeam.transport.ClientAuth;
import io.tightbeam.transport.HandshakeException;
import io.tightbeam.transport.HandshakeException.Failure;
import io.tightbeam.transport.Limits;
import io.tightbeam.transport.internal.handshake.Transcript.Role;
import io.tightbeam.transport.internal.wire.ConnectionParameters;
import io.tightbeam.transport.internal.wire.MuxLimits;
import io.tightbeam.transport.internal.wire.Violation;
import java.nio.ByteBuffer;
import java.security.GeneralSecurityException;
import java.util.Collections;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.BiFunction;
import java.util.function.Function;
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.bouncycastle.asn1.ASN1TaggedObject;
import org.bouncycastle.asn1.cms.CMSObjectIdentifiers;
import org.bouncycastle.asn1.cms.ContentInfo;
import org.bouncycastle.asn1.cms.EnvelopedData;
import org.bouncycastle.asn1.cms.KeyAgreeRecipientInfo;
import org.bouncycastle.asn1.cms.RecipientInfo;
import org.bouncycastle.cms.CMSSignedData;
import org.bouncycastle.cms.jcajce.JcaSimpleSignerInfoVerifierBuilder;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class HandshakeTest {
    private final Pki pki = Pki.of(Profile.DEFAULT);

    private static Failure failureOf(Runnable exchange) {
        Throwable thrown = catchThrowable(exchange::run);
        assertThat(thrown).isInstanceOfAny(HandshakeException.class, DerException.class);
        return thrown instanceof HandshakeException failure ? failure.failure() : Failure.MALFORMED;
    }

    private Failure failureOf(String handshake, int number, UnaryOperator<byte[]> change) {
        return failureOf(() ->
                Conversation.of(handshake, pki).run((at, message) -> at == number ? change.apply(message) : message));
    }

    @ParameterizedTest
    @CsvSource({
        "ecies, 1, MALFORMED INVALID_STATE UNSUPPORTED_PROFILE TRANSCRIPT_MISMATCH",
        "cms, 1, MALFORMED INVALID_STATE UNSUPPORTED_PROFILE TRANSCRIPT_MISMATCH",
        "ecies, 2, MALFORMED INVALID_STATE UNSUPPORTED_PROFILE TRANSCRIPT_MISMATCH CERTIFICATE_VALIDATION_FAILED",
        "cms, 2, MALFORMED INVALID_STATE UNSUPPORTED_PROFILE TRANSCRIPT_MISMATCH CERTIFICATE_VALIDATION_FAILED",
        "ecies, 3, MALFORMED INVALID_STATE DECRYPTION_FAILED",
        "cms, 3, MALFORMED INVALID_STATE DECRYPTION_FAILED",
        "ecies, 4, MALFORMED INVALID_STATE DECRYPTION_FAILED",
    })
    void changingAnyByteOfAnyMessageFails(String handshake, int number, String expected) {
        // A signature's length varies by a byte or two, so the last places are counted from the end.
        int length = Conversation.of(handshake, pki).run().messages.get(number - 1).length + 4;

        Set<Failure> failures = IntStream.range(0, length)
                .parallel()
                .mapToObj(at -> failureOf(handshake, number, message -> {
                    message[Math.min(at, message.length - 1)] ^= (byte) (1 << (at % 3));
                    return message;
                }))
                .collect(Collectors.toSet());

        assertThat(failures)
                .containsExactlyInAnyOrderElementsOf(
                        Stream.of(expected.split(" ")).map(Failure::valueOf).toList());
    }

    @ParameterizedTest
    @ValueSource(strings = {"ecies", "cms"})
    void replayedHandshakeFailsWithOrWithoutTheMemoryOfIt(String handshake) {
        Set<ByteBuffer> used = new HashSet<>();
        Function<Set<ByteBuffer>, Conversation> next =
                memory -> new Conversation(handshake, pki.as(pki.ada()), pki.as(pki.bank()), memory);
        List<byte[]> recorded = next.apply(used).run().messages;
        Handshaker forgetful = next.apply(new HashSet<>()).server;
        forgetful.receive(recorded.get(0));

        assertThat(failureOf(() -> next.apply(used).server.receive(recorded.get(0))))
                .isEqualTo(Failure.NONCE_REPLAY);
        assertThat(failureOf(() -> forgetful.receive(recorded.get(2))))
                .isIn(Failure.DECRYPTION_FAILED, Failure.MALFORMED);
        assertThat(failureOf(handshake, 2, fresh -> recorded.get(1))).isEqualTo(Failure.TRANSCRIPT_MISMATCH);
        assertThat(failureOf(handshake, 1, fresh -> recorded.get(2))).isEqualTo(Failure.INVALID_STATE);
        assertThat(failureOf(handshake, 3, fresh -> recorded.get(0))).isEqualTo(Failure.INVALID_STATE);
    }

    @Test
    void failedHandshakeLeavesNothingBehind() {
        Set<ByteBuffer> used = new HashSet<>();
        Security stranger = pki.as(DevCa.create("other", Profile.DEFAULT).issue("ada"));

        assertThat(failureOf(new Conversation("ecies", stranger, pki.as(pki.bank()), used)::run))
                .isEqualTo(Failure.CERTIFICATE_VALIDATION_FAILED);
        assertThat(used).isEmpty();
    }

    @Test
    void serversPreferenceChoosesAmongWhatIsOfferedAndReallySwitches() {
        Profile chacha = Profile.DEFAULT
                .withName("chacha")
                .withAead(AeadAlgorithm.CHACHA20_POLY1305)
                .withCurve(KeyAlgorithm.X25519)
                .withKem(KeyAlgorithm.ML_KEM_768);
        Security bank = pki.trusting()
                .profile(chacha)
                .accept(Profile.DEFAULT)
                .identity(pki.bank())
                .build();
        Function<Security, Stream<KeyAlgorithm>> used = ada -> new Conversation("ecies", ada, bank, new HashSet<>())
                .run().ephemeralKeys.stream().map(key -> key.publicKey().algorithm());

        assertThat(used.apply(pki.trusting().accept(chacha).identity(pki.ada()).build()))
                .containsExactly(KeyAlgorithm.X25519, KeyAlgorithm.ML_KEM_768);
        assertThat(used.apply(pki.as(pki.ada()))).containsExactly(KeyAlgorithm.SECP256K1, KeyAlgorithm.ML_KEM_1024);
    }

    @Test
    void choiceThatWasNotOfferedFailsThoughProperlySigned() {
        Conversation talk = Conversation.of("ecies", pki);
        Transcript server = new Transcript(talk.encoding);
        server.add(talk.client.start().output());
        var weak = Hellos.Suite.of(Profile.DEFAULT.withAead(AeadAlgorithm.AES_128_GCM));
        byte[] body = new Hellos.Server(
                        new byte[32], weak, MuxLimits.OFFERED, ClientAuth.NONE, new byte[0], new byte[0])
                .encode();

        assertThat(failureOf(() -> talk.client.receive(server.send(
                        server.sign(Role.SERVER, new byte[0], body, pki.bank(), DigestAlgorithm.SHA3_256)))))
                .isEqualTo(Failure.UNSUPPORTED_PROFILE);
    }

    /** Plays a client that completes the key exchange honestly, and gets its proof of identity from {@code prove}. */
    private ConnectionParameters exchangeWith(String handshake, BiFunction<Transcript, byte[], byte[]> prove) {
        Conversation talk = Conversation.of(handshake, pki);
        Profile profile = Profile.DEFAULT;
        Transcript transcript = new Transcript(talk.encoding);
        byte[] first = talk.client.start().output();
        transcript.add(first);
        transcript.add(talk.server.receive(first).output());
        try {
            ParsedPublicKey serverKey = talk.ephemeralKeys.get(0).publicKey();
            var curve = serverKey.encapsulate();
            var kem = talk.ephemeralKeys.get(1).publicKey().encapsulate();
            byte[] secret = new byte[32];
            var shares = new Encoding.Shares(
                    curve.share(),
                    talk.encoding.wrap(secret, transcript.keys(profile, curve.secret()), profile),
                    kem.share());
            byte[] proof = prove.apply(transcript, shares.encode());
            byte[] sealed =
                    transcript.sealing(profile, secret, kem.secret()).seal(shares.encode(), proof, 0, proof.length);
            return talk.server
                    .receive(transcript.send(talk.encoding.writeKeyExchange(
                            new Encoding.KeyExchange(shares, sealed), profile, serverKey)))
                    .parameters();
        } catch (GeneralSecurityException e) {
            throw new AssertionError(e);
        }
    }

    @ParameterizedTest
    @ValueSource(strings = {"ecies", "cms"})
    void clientsSignatureIsGoodOnlyForItsOwnRoleKeyExchangeAndCertificate(String handshake) {
        var digest = DigestAlgorithm.SHA3_256;
        byte[] body = Transcript.EMPTY_BODY;
        Identity mallory = pki.ca().issue("mallory");
        AtomicBoolean honest = new AtomicBoolean(true);
        Identity impostor = Identity.of(
                pki.ada().chain(),
                (message, hash) -> (honest.get() ? pki.ada() : mallory).signer().sign(message, hash));
        honest.set(false);

        assertThat(exchangeWith(handshake, (t, shares) -> t.sign(Role.CLIENT, shares, body, pki.ada(), digest))
                        .peer()
                        .certificate())
                .contains(pki.ada().certificate());
        assertThat(Stream.<BiFunction<Transcript, byte[], byte[]>>of(
                                (t, shares) -> t.sign(Role.SERVER, shares, body, pki.ada(), digest),
                                (t, shares) -> t.sign(
                                        Role.CLIENT,
                                        new Encoding.Shares(body, body, body).encode(),
                                        body,
                                        pki.ada(),
                                        digest),
                                (t, shares) -> t.sign(Role.CLIENT, shares, body, impostor, digest))
                        .map(prove -> failureOf(() -> exchangeWith(handshake, prove))))
                .containsOnly(Failure.TRANSCRIPT_MISMATCH);
        assertThat(failureOf(() -> exchangeWith(handshake, (t, shares) -> new byte[0])))
                .isEqualTo(Failure.CERTIFICATE_REQUIRED);
    }

    /** Follows the key schedule from a recording, with {@code curveKey} in place of the server's ephemeral one. */
    private static String eavesdrop(Conversation talk, byte[] record, Decrypter curveKey, Decrypter kemKey)
            throws GeneralSecurityException {
        Profile profile = Profile.DEFAULT;
        Transcript transcript = new Transcript(talk.encoding);
        transcript.add(talk.messages.get(0));
        var hello = Hellos.Server.decode(talk.encoding
                .readSigned(transcript.unwrap(talk.messages.get(1)))
                .body());
        transcript.add(talk.messages.get(1));
        var shares = talk.encoding
                .readKeyExchange(
                        transcript.unwrap(talk.messages.get(2)),
                        profile,
                        ParsedPublicKey.of(profile.curve(), hello.curveKey()))
                .shares();
        byte[] secret = talk.encoding.unwrap(
                shares.secret(), transcript.keys(profile, curveKey.sharedSecret(shares.curveKey())), profile);
        transcript.add(talk.messages.get(2));
        var records = transcript.traffic(
                Role.SERVER, profile, secret, kemKey.sharedSecret(shares.kemCiphertext()), Limits.defaults());
        return new String(records.open(record, 0, record.length).copy(), UTF_8);
    }

    @ParameterizedTest
    @ValueSource(strings = {"ecies", "cms"})
    void recordingAndBothLongTermKeysDoNotGiveTheTrafficKeys(String handshake) throws GeneralSecurityException {
        Conversation talk = Conversation.of(handshake, pki).run();
        byte[] record = Conversation.seal(talk.clientParameters, "private");
        ParsedPrivateKey curve = talk.ephemeralKeys.get(0);
        ParsedPrivateKey kem = talk.ephemeralKeys.get(1);

        assertThat(eavesdrop(talk, record, curve, kem)).isEqualTo("private");
        for (Identity longTerm : List.of(pki.bank(), pki.ada())) {
            Decrypter key = longTerm.decrypter().orElseThrow();
            assertThatThrownBy(() -> eavesdrop(talk, record, key, kem)).isInstanceOf(GeneralSecurityException.class);
            assertThatThrownBy(() -> eavesdrop(
                            talk,
                            record,
                            share -> key.sharedSecret(curve.publicKey().raw()),
                            kem))
                    .isInstanceOf(GeneralSecurityException.class);
        }
        // Breaking the curve alone, as a quantum computer would, is not enough either.
        assertThatThrownBy(() -> eavesdrop(talk, record, curve, ParsedPrivateKey.generate(KeyAlgorithm.ML_KEM_1024)))
                .isInstanceOf(Violation.class);
        assertThat(Hex.of(talk.messages.get(2)))
                .doesNotContain(
                        Hex.of(ParsedPublicKey.of(pki.ada().certificate()).raw()));
    }

    @Test
    void cmsMessagesAreCmsToAnotherLibrary() throws Exception {
        Pki standard = Pki.of(Profile.STANDARD);
        var messages = Conversation.of("cms", standard).run().messages.stream()
                .limit(3)
                .map(record -> ((ASN1TaggedObject)
                                ASN1TaggedObject.getInstance(record).getExplicitBaseObject())
                        .getExplicitBaseObject())
                .toList();

        assertThat(ContentInfo.getInstance(messages.get(0)).getContentType()).isEqualTo(CMSObjectIdentifiers.data);
        var signer = new CMSSignedData(new ContentInfo(CMSObjectIdentifiers.signedData, messages.get(1)))
                .getSignerInfos()
                .iterator()
                .next();
        assertThat(signer.verify(new JcaSimpleSignerInfoVerifierBuilder()
                        .build(standard.bank().certificate())))
                .isTrue();
        var recipient = RecipientInfo.getInstance(
                EnvelopedData.getInstance(messages.get(2)).getRecipientInfos().getObjectAt(0));
        assertThat(((KeyAgreeRecipientInfo) recipient.getInfo())
                        .getOriginator()
                        .getOriginatorKey()
                        .getPublicKeyData()
                        .getBytes())
                .hasSize(65);
    }

    @Test
    void offerBelowTheServersFloorIsRefusedThoughTheKeysFit() {
        Profile weak = Profile.DEFAULT.withName("weak").withAead(AeadAlgorithm.AES_128_GCM);
        Security ada = pki.trusting().profile(weak).identity(pki.ada()).build();
        Security lenient = pki.trusting().accept(weak).identity(pki.bank()).build();

        assertThat(new Conversation("ecies", ada, lenient, new HashSet<>()).run().serverParameters)
                .isNotNull();
        assertThat(failureOf(new Conversation("ecies", ada, pki.as(pki.bank()), new HashSet<>())::run))
                .isEqualTo(Failure.UNSUPPORTED_PROFILE);
    }

    @Test
    void repeatedAttributeAbortsThoughBothCopiesAreRight() {
        var digest = DigestAlgorithm.SHA3_256;
        byte[] body = Transcript.EMPTY_BODY;
        Function<Integer, ConnectionParameters> withCopies = copies -> exchangeWith("cms", (transcript, shares) -> {
            DerReader in = new DerReader(transcript.sign(Role.CLIENT, shares, body, pki.ada(), digest));
            in.enter(Tags.SEQUENCE);
            IntStream.range(0, 4).forEach(field -> in.skip());
            in.enter(Tags.SET);
            var stated = new Attribute(
                    OwnOids.TRANSCRIPT,
                    List.of(Attribute.find(SignerInfo.read(in).signedAttributes(), OwnOids.TRANSCRIPT)));
            SignerInfo again = CmsSignature.sign(
                    pki.ada(),
                    new CmsSignature.Content(OwnOids.HANDSHAKE, digest, digest.digest(body)),
                    Collections.nCopies(copies, stated),
                    List.of());
            return CmsSignature.signedData(
                    again, OwnOids.HANDSHAKE, body, List.of(pki.ada().certificate()));
        });

        assertThat(withCopies.apply(1).peer().certificate()).contains(pki.ada().certificate());
        assertThat(failureOf(() -> withCopies.apply(2))).isEqualTo(Failure.TRANSCRIPT_MISMATCH);
    }

    @Test
    void extremeLimitsInEitherHelloClampAlike() {
        Hellos.Suite suite = Hellos.Suite.of(Profile.DEFAULT);
        byte[] random = new byte[32];
        int most = Integer.MAX_VALUE;

        Map.of(
                        new MuxLimits(0, 0, 0),
                        new MuxLimits(0, 1024, 1),
                        new MuxLimits(most, most, most),
                        new MuxLimits(1024, 65_536, 4096))
                .forEach((claimed, believed) -> {
                    assertThat(Hellos.Client.decode(new Hellos.Client(random, List.of(suite), claimed).encode())
                                    .limits())
                            .isEqualTo(believed);
                    assertThat(Hellos.Server.decode(
                                            new Hellos.Server(random, suite, claimed, ClientAuth.NONE, random, random)
                                                    .encode())
                                    .limits())
                            .isEqualTo(believed);
                });
    }
}
