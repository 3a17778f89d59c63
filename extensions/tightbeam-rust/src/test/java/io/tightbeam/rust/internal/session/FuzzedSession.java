package io.tightbeam.rust.internal.session;

import static io.tightbeam.testing.fuzz.Parser.whole;
import static org.assertj.core.api.Assertions.assertThat;

import io.tightbeam.crypto.KeyAlgorithm;
import io.tightbeam.crypto.internal.Entropy;
import io.tightbeam.crypto.internal.keys.ParsedPrivateKey;
import io.tightbeam.der.DerException;
import io.tightbeam.der.DerReader;
import io.tightbeam.der.DerWriter;
import io.tightbeam.der.internal.Slice;
import io.tightbeam.rust.Wire;
import io.tightbeam.rust.internal.cms.AuthEnveloped;
import io.tightbeam.rust.internal.cms.Fresh;
import io.tightbeam.rust.internal.cms.Ids;
import io.tightbeam.rust.internal.cms.KemRecipient;
import io.tightbeam.rust.internal.cms.Primitives;
import io.tightbeam.testing.fuzz.Parser;
import io.tightbeam.transport.ClientAuth;
import io.tightbeam.transport.HandshakeException;
import io.tightbeam.transport.internal.handshake.Handshaker;
import io.tightbeam.transport.internal.wire.MuxLimits;
import io.tightbeam.transport.internal.wire.RecordLayer;
import io.tightbeam.transport.internal.wire.Violation;
import java.security.GeneralSecurityException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;

/**
 * The dialect's handshake messages and records. Both ends draw the same keys every time, so that a recorded message
 * still fits its handshake, and what lies behind an encryption can be fuzzed too.
 */
public final class FuzzedSession {
    private static final Map<KeyAlgorithm, ParsedPrivateKey> KEYS = new ConcurrentHashMap<>();

    /** Its transcript is this run's own, or the proofs of an earlier run's client, kept in the corpus, would hold. */
    private static final Schedule SCHEDULE = new Schedule(Entropy.bytes(32), new byte[32], new byte[32]);

    private static final Fresh SAME = new Fresh() {
        @Override
        public byte[] bytes(int length) {
            return new byte[length];
        }

        @Override
        public ParsedPrivateKey key(KeyAlgorithm algorithm) {
            return KEYS.computeIfAbsent(algorithm, ParsedPrivateKey::generate);
        }
    };

    private FuzzedSession() {}

    public static List<Parser> parsers(byte[] envelope) throws GeneralSecurityException {
        List<Parser> parsers = new ArrayList<>();
        for (KeyExchange exchange : KeyExchange.values()) {
            for (String handshake : List.of("hpke", "cms")) {
                byte[] first = client(handshake, exchange).start().output();
                byte[] second = server(handshake, exchange).receive(first).output();
                String of = " of " + handshake + " with " + exchange;
                parsers.add(parser(
                        "message 1" + of,
                        List.of(first),
                        record -> server(handshake, exchange).receive(whole(record))));
                parsers.add(parser(
                        "message 2" + of, List.of(second), record -> reply(client(handshake, exchange), record)));
            }
            parsers.add(opening(exchange));
        }
        List<byte[]> closings =
                List.of(Closing.write(SCHEDULE, null, SAME), Closing.write(SCHEDULE, Wire.identity("client"), SAME));
        parsers.add(parser("message 3", closings, FuzzedSession::closing));
        parsers.add(closingBody(closings.get(0)));
        parsers.add(closingBody(closings.get(1)));
        parsers.add(parser(
                "offer",
                List.of(MuxOffer.encode(MuxLimits.OFFERED)),
                offer -> Parser.settles(
                        MuxOffer.decode(offer).limits(),
                        MuxOffer::encode,
                        bytes -> MuxOffer.decode(bytes).limits())));
        DerWriter sealed = new DerWriter();
        records().seal(envelope, 0, envelope.length, sealed::writeEncoded);
        parsers.add(Parser.of(
                "record",
                List.of(sealed.toByteArray()),
                record -> assertThat(
                                records().open(whole(record), 0, record.length).copy())
                        .as("the one envelope that was sealed")
                        .isEqualTo(envelope),
                DerException.class,
                Violation.class));
        return parsers;
    }

    private static Parser parser(String name, List<byte[]> seeds, Parser.Check check) {
        return Parser.of(
                name,
                seeds,
                input -> {
                    try {
                        check.run(input);
                    } catch (GeneralSecurityException e) {
                        throw new HandshakeException(
                                HandshakeException.Failure.DECRYPTION_FAILED, "As the handshake has it");
                    }
                },
                HandshakeException.class,
                DerException.class);
    }

    private static Handshaker client(String handshake, KeyExchange exchange) {
        return HandshakeTest.end(handshake, exchange, null, SAME);
    }

    private static Handshaker server(String handshake, KeyExchange exchange) {
        return HandshakeTest.end(handshake, exchange, ClientAuth.NEED, SAME);
    }

    private static Records records() throws GeneralSecurityException {
        return new Records(SCHEDULE.records(true), SCHEDULE.records(true), 1 << 20, Records.MAX_RECORDS, SAME);
    }

    private static void reply(Handshaker client, byte[] record) {
        client.start();
        assertThat(client.receive(whole(record)).parameters().peer().certificate())
                .contains(Wire.identity("server").certificate());
    }

    private static void closing(byte[] message) throws GeneralSecurityException {
        assertThat(Closing.read(SCHEDULE, message))
                .isIn(List.of(), List.of(Wire.identity("client").certificate()));
    }

    /** Anyone can encrypt to a server, so this is a stranger's input. */
    private static Parser opening(KeyExchange exchange) throws GeneralSecurityException {
        String label = "tb/handshake/opening/ukm/v1";
        byte[] message = RustHandshake.unwrap(client("cms", exchange).start().output(), RustHandshake.SEALED, 1);
        AuthEnveloped sent = AuthEnveloped.read(new DerReader(message), message);
        byte[] secrets = sent.open(new byte[Primitives.KEY_LENGTH]);
        return parser("message 1 behind its encryption with " + exchange, List.of(secrets), plain -> {
            AuthEnveloped sealed = AuthEnveloped.seal(
                    new KemRecipient(Wire.agreement("server"), label), Ids.OPENING, List.of(), Slice.of(plain), SAME);
            byte[] first = Primitives.der(RustHandshake.SEALED, out -> sealed.write(out, true));
            server("cms", exchange).receive(Primitives.der(RecordLayer.CLEARTEXT, out -> out.writeEncoded(first)));
        });
    }

    private static Parser closingBody(byte[] message) throws GeneralSecurityException {
        AuthEnveloped sent = AuthEnveloped.read(new DerReader(message), message);
        byte[] seed = Closing.unpad(sent.open(new byte[Primitives.KEY_LENGTH]));
        return parser("message 3 behind its encryption, as " + sent.type(), List.of(seed), body -> {
            AuthEnveloped sealed = AuthEnveloped.seal(
                    SCHEDULE.closing(),
                    sent.type(),
                    List.of(Closing.transcriptHash(SCHEDULE.transcript)),
                    Slice.of(Closing.pad(body)),
                    SAME);
            closing(Primitives.der(out -> sealed.write(out, true)));
        });
    }
}
