package io.tightbeam.transport.internal.handshake;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.micrometer.observation.ObservationRegistry;
import io.tightbeam.crypto.Security;
import io.tightbeam.crypto.internal.keys.ParsedPrivateKey;
import io.tightbeam.der.DerWriter;
import io.tightbeam.testing.Pki;
import io.tightbeam.transport.ClientAuth;
import io.tightbeam.transport.Limits;
import io.tightbeam.transport.internal.Addresses;
import io.tightbeam.transport.internal.call.Address;
import io.tightbeam.transport.internal.wire.ConnectionParameters;
import java.nio.ByteBuffer;
import java.time.Clock;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.BiFunction;
import java.util.function.Function;

/** Both state machines in one thread, with every message passing through a test's hands. */
final class Conversation {
    static final Address ADDRESS = Addresses.parse("localhost:1");

    final List<byte[]> messages = new ArrayList<>();
    final List<ParsedPrivateKey> ephemeralKeys = new ArrayList<>();
    final Encoding encoding;
    final Handshaker client;
    final Handshaker server;
    ConnectionParameters clientParameters;
    ConnectionParameters serverParameters;

    Conversation(String handshake, Security clientKeys, Security serverKeys, Set<ByteBuffer> usedRandoms) {
        encoding = StandardHandshakes.encoding(handshake);
        client = new ClientHandshake(encoding, settings(clientKeys, null), ADDRESS, "server");
        server = new ServerHandshake(
                encoding, settings(serverKeys, ClientAuth.NEED), ADDRESS, "client", usedRandoms, algorithm -> {
                    ephemeralKeys.add(ParsedPrivateKey.generate(algorithm));
                    return ephemeralKeys.get(ephemeralKeys.size() - 1);
                });
    }

    static Conversation of(String handshake, Pki pki) {
        return new Conversation(handshake, pki.as(pki.ada()), pki.as(pki.bank()), new HashSet<>());
    }

    static HandshakeSettings settings(Security security, ClientAuth auth) {
        return new HandshakeSettings(
                security, Limits.defaults(), auth, null, true, Clock.systemUTC(), ObservationRegistry.NOOP);
    }

    Conversation run() {
        return run((number, message) -> message);
    }

    /** Messages 1 to 3 are the handshake's, and 4 is the server's first record. */
    Conversation run(BiFunction<Integer, byte[], byte[]> wire) {
        Function<Handshaker.Step, byte[]> carry = step -> {
            messages.add(step.output());
            return wire.apply(messages.size(), step.output().clone());
        };
        Handshaker.Step last =
                server.receive(carry.apply(client.receive(carry.apply(server.receive(carry.apply(client.start()))))));
        serverParameters = last.parameters();
        clientParameters = client.receive(carry.apply(last)).parameters();
        return this;
    }

    static byte[] seal(ConnectionParameters sender, String text) {
        DerWriter record = new DerWriter();
        sender.records().seal(text.getBytes(UTF_8), 0, text.length(), record::writeEncoded);
        return record.toByteArray();
    }

    static String open(ConnectionParameters receiver, byte[] record) {
        return new String(receiver.records().open(record, 0, record.length).copy(), UTF_8);
    }
}
