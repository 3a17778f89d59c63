package io.tightbeam.transport.internal.handshake;

import static org.assertj.core.api.Assertions.assertThat;

import io.tightbeam.crypto.Profile;
import io.tightbeam.der.DerWriter;
import io.tightbeam.der.internal.Slice;
import io.tightbeam.frame.Frame;
import io.tightbeam.servlet.Server;
import io.tightbeam.servlet.ServerFixture;
import io.tightbeam.testing.Logs;
import io.tightbeam.testing.Pki;
import io.tightbeam.testing.RawPeer;
import io.tightbeam.transport.internal.call.CallHeader;
import io.tightbeam.transport.internal.spi.Dialect;
import io.tightbeam.transport.internal.wire.ConnectionParameters;
import io.tightbeam.transport.internal.wire.Envelope;
import io.tightbeam.transport.internal.wire.EnvelopeFormat;
import java.io.IOException;
import java.util.List;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.stream.Stream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** What a real server does about records that do not come as they were sealed. */
class SealedSocketTest extends ServerFixture {
    @ParameterizedTest
    @CsvSource({"dropped, 0 2", "repeated, 0 0 1", "reordered, 0 2 1"})
    void recordOutOfTurnEndsTheSession(String fault, String order) throws IOException {
        Pki pki = Pki.of(Profile.DEFAULT);
        BlockingQueue<String> seen = new LinkedBlockingQueue<>();
        Server server = start(server().security(pki.as(pki.bank()))
                .servlet(text("t").nonBlocking().handle((text, exchange) -> seen.add(text) ? text : null)));
        Handshaker client = Conversation.of("ecies", pki).client;
        RawPeer peer = closing(new RawPeer(server.port()));
        Logs logs = closing(new Logs());
        Handshaker.Step step = client.start();
        while (step.parameters() == null) {
            peer.send(step.output());
            step = client.receive(peer.readRecord());
        }
        ConnectionParameters parameters = step.parameters();
        List<byte[]> records =
                Stream.of("0", "1", "2").map(text -> request(parameters, text)).toList();

        for (String number : order.split(" ", -1)) {
            peer.send(records.get(Integer.parseInt(number)));
        }
        peer.readToEnd();

        assertThat(seen).as(fault).containsExactly("0");
        assertThat(logs.text()).contains("does not decrypt");
    }

    private static byte[] request(ConnectionParameters sender, String text) {
        var writer = new EnvelopeFormat.Writer(new DerWriter());
        writer.write(
                new Envelope.Request(
                        Slice.of(Frame.builder().message(text).build().encode()), CallHeader.NONE),
                Dialect.STANDARD);
        DerWriter record = new DerWriter();
        writer.output()
                .writeTo((bytes, offset, length) -> sender.records().seal(bytes, offset, length, record::writeEncoded));
        return record.toByteArray();
    }
}
