package io.tightbeam.rust.internal.session;

import static io.tightbeam.rust.Recorded.bytes;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowableOfType;
import static org.assertj.core.api.Assertions.within;

import io.micrometer.observation.ObservationRegistry;
import io.tightbeam.crypto.Identity;
import io.tightbeam.crypto.KeyAlgorithm;
import io.tightbeam.crypto.Security;
import io.tightbeam.crypto.TrustStore;
import io.tightbeam.crypto.internal.keys.ParsedPrivateKey;
import io.tightbeam.der.DerReader;
import io.tightbeam.der.DerWriter;
import io.tightbeam.der.Tags;
import io.tightbeam.rust.Recorded;
import io.tightbeam.rust.internal.cms.Fresh;
import io.tightbeam.rust.internal.cms.Ids;
import io.tightbeam.trace.TraceCollector;
import io.tightbeam.transport.ClientAuth;
import io.tightbeam.transport.HandshakeException;
import io.tightbeam.transport.HandshakeException.Failure;
import io.tightbeam.transport.Limits;
import io.tightbeam.transport.internal.Addresses;
import io.tightbeam.transport.internal.handshake.HandshakeSettings;
import io.tightbeam.transport.internal.handshake.Handshaker;
import io.tightbeam.transport.internal.wire.ConnectionParameters;
import io.tightbeam.transport.internal.wire.MuxLimits;
import java.io.IOException;
import java.math.BigInteger;
import java.security.GeneralSecurityException;
import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.Deque;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.bouncycastle.asn1.pkcs.PrivateKeyInfo;
import org.bouncycastle.asn1.sec.ECPrivateKey;
import org.bouncycastle.asn1.sec.SECObjectIdentifiers;
import org.bouncycastle.asn1.x509.AlgorithmIdentifier;
import org.bouncycastle.asn1.x9.X9ObjectIdentifiers;
import org.junit.jupiter.api.DynamicTest;
import org.junit.jupiter.api.TestFactory;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.provider.EnumSource;
import tools.jackson.databind.JsonNode;

@ParameterizedClass
@EnumSource(Recorded.Source.class)
class SessionVectorsTest {
    private final Recorded vectors;

    SessionVectorsTest(Recorded.Source source) {
        vectors = source.load("sessions");
    }

    /** Hands out the recorded client's secrets in the order that ours draws them. */
    private static final class Replay implements Fresh {
        private final Deque<byte[]> draws = new ArrayDeque<>();

        Replay(JsonNode session) {
            if (isCms(session)) {
                byte[] ukm = Recorded.bytes(session, "/opening/ukm");
                add(session, "/base_secret", "/client_ephemeral_private", "/opening/cek", "/opening/nonce");
                add(session, "/opening/kem_ephemeral_private");
                draws.add(Arrays.copyOfRange(ukm, ukm.length - 32, ukm.length));
            } else {
                add(session, "/client_random", "/client_ephemeral_private");
            }
            add(session, "/closing/cek", "/closing/nonce", "/first_record_sent/cek", "/first_record_sent/nonce");
        }

        private void add(JsonNode session, String... pointers) {
            Stream.of(pointers).forEach(pointer -> draws.add(Recorded.bytes(session, pointer)));
        }

        @Override
        public byte[] bytes(int length) {
            assertThat(draws.peek()).hasSize(length);
            return draws.remove();
        }

        @Override
        public ParsedPrivateKey key(KeyAlgorithm algorithm) {
            var curve = new AlgorithmIdentifier(X9ObjectIdentifiers.id_ecPublicKey, SECObjectIdentifiers.secp256k1);
            try {
                var key = new PrivateKeyInfo(curve, new ECPrivateKey(256, new BigInteger(1, bytes(32))));
                return ParsedPrivateKey.fromPkcs8(algorithm, key.getEncoded());
            } catch (IOException | GeneralSecurityException e) {
                throw new AssertionError(e);
            }
        }
    }

    private static boolean isCms(JsonNode session) {
        return session.get("handshake").asString().equals("cms");
    }

    private static boolean isMultiplexed(JsonNode session) {
        return session.get("name").asString().endsWith("multiplexed");
    }

    private static Opening opening(JsonNode session) {
        return isCms(session) ? new CmsOpening() : new HpkeOpening();
    }

    private Party party(JsonNode session, Identity identity, ClientAuth clientAuth, Fresh fresh) {
        var security = Security.builder().trustStore(TrustStore.of(vectors.certificate("ca")));
        Optional.ofNullable(identity).ifPresent(security::identity);
        var settings = new HandshakeSettings(
                security.build(),
                Limits.defaults(),
                clientAuth,
                "",
                isMultiplexed(session),
                vectors.clock(),
                ObservationRegistry.NOOP,
                TraceCollector.off(),
                null,
                null,
                () -> vectors.certificate("agreement"));
        var offer = new MuxLimits(session.path("streams").asInt(16), 16_384, 64);
        return new Party(settings, KeyExchange.CURVE, offer, fresh);
    }

    private Handshaker end(JsonNode session, Identity identity, ClientAuth clientAuth, Fresh fresh) {
        Party party = party(session, identity, clientAuth, fresh);
        return new RustHandshake(opening(session), party, Addresses.parse("localhost:1"), "peer");
    }

    /** Returns a session's keys, from its stated secrets or else from those that its client drew. */
    private Schedule schedule(JsonNode session, Signed reply) throws GeneralSecurityException {
        if (session.has("ikm")) {
            return new Schedule(bytes(session, "/transcript_hash"), bytes(session, "/ikm"), bytes(session, "/salt"));
        }
        Party client = party(session, null, null, new Replay(session));
        return opening(session).open(client).reader().read(reply).keys();
    }

    private Handshaker client(JsonNode session) {
        Identity identity = session.get("client_certificate").asBoolean() ? vectors.identity("client") : null;
        return end(session, identity, null, new Replay(session));
    }

    @TestFactory
    Stream<DynamicTest> clientRepeatsEachRecordedSessionByteForByte() {
        return vectors.each("sessions", session -> {
            Handshaker client = client(session);
            assertThat(client.start().output()).isEqualTo(bytes(session, "/message_1"));
            Handshaker.Step last = client.receive(bytes(session, "/message_2"));
            assertThat(last.output()).isEqualTo(bytes(session, "/message_3"));
            ConnectionParameters parameters = last.parameters();
            assertThat(parameters.peer().certificate()).contains(vectors.certificate("server"));
            assertThat(parameters.multiplexing())
                    .isEqualTo(
                            isMultiplexed(session)
                                    ? ConnectionParameters.Multiplexing.ON
                                    : ConnectionParameters.Multiplexing.OFF);

            byte[] request = bytes(session, "/first_record_sent/plaintext");
            var sent = new DerWriter();
            parameters.records().seal(request, 0, request.length, sent::writeEncoded);
            assertThat(sent.toByteArray()).isEqualTo(bytes(session, "/first_record_sent/wire"));
            byte[] reply = bytes(session, "/first_record_received/wire");
            assertThat(parameters.records().open(reply, 0, reply.length).copy())
                    .isEqualTo(bytes(session, "/first_record_received/plaintext"));
        });
    }

    /** The recorded server's ephemeral key is unknown, so ours takes the two halves of each session apart. */
    @TestFactory
    Stream<DynamicTest> serverAnswersEachOpeningAndReadsEachClosing() {
        return vectors.each("sessions", session -> {
            Handshaker server = end(session, vectors.withAgreement("server"), ClientAuth.WANT, Fresh.RANDOM);
            byte[] answer = server.receive(bytes(session, "/message_1")).output();
            // The keys are fresh, and a signature's length varies by a few bytes.
            assertThat(answer.length).isCloseTo(bytes(session, "/message_2").length, within(4));

            Signed reply = Signed.decode(RustHandshake.unwrap(bytes(session, "/message_2"), Tags.explicit(3), 2));
            Schedule keys = schedule(session, reply);
            assertThat(keys.serverConfirmation(reply.info().signature()))
                    .isEqualTo(new DerReader(reply.unsigned(Ids.CONFIRMATION)).readOctets());
            assertThat(Closing.read(keys, RustHandshake.unwrap(bytes(session, "/message_3"), RustHandshake.SEALED, 3)))
                    .isEqualTo(
                            session.get("client_certificate").asBoolean()
                                    ? List.of(vectors.certificate("client"))
                                    : List.of());
        });
    }

    @TestFactory
    Stream<DynamicTest> replayedSessionFailsAgainstAFreshServerKey() {
        return vectors.each("sessions", session -> {
            Handshaker server = end(session, vectors.withAgreement("server"), ClientAuth.WANT, Fresh.RANDOM);
            server.receive(bytes(session, "/message_1"));
            assertThat(catchThrowableOfType(
                                    HandshakeException.class, () -> server.receive(bytes(session, "/message_3")))
                            .failure())
                    .isEqualTo(Failure.DECRYPTION_FAILED);
        });
    }
}
