package io.tightbeam.rust;

import static io.tightbeam.rust.Recorded.bytes;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.tightbeam.der.DerException;
import io.tightbeam.der.DerWriter;
import io.tightbeam.der.internal.Slice;
import io.tightbeam.frame.Frame;
import io.tightbeam.servlet.Server;
import io.tightbeam.servlet.Servlet;
import io.tightbeam.transport.internal.spi.Dialect;
import io.tightbeam.transport.internal.wire.CleartextRecords;
import io.tightbeam.transport.internal.wire.Envelope;
import io.tightbeam.transport.internal.wire.EnvelopeFormat;
import io.tightbeam.transport.internal.wire.RecordLayer;
import java.io.IOException;
import java.io.InputStream;
import java.net.InetAddress;
import java.net.Socket;
import java.util.stream.Stream;
import org.junit.jupiter.api.DynamicTest;
import org.junit.jupiter.api.TestFactory;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.provider.EnumSource;
import tools.jackson.databind.JsonNode;

@ParameterizedClass
@EnumSource(Recorded.Source.class)
class StreamVectorsTest {
    private final Recorded vectors;
    private final Dialect dialect = Dialect.named(Wire.DIALECT);

    StreamVectorsTest(Recorded.Source source) {
        vectors = source.load("streams");
    }

    private Envelope read(byte[] record) {
        Slice envelope = new CleartextRecords(record.length).open(record, 0, record.length);
        return EnvelopeFormat.read(envelope.reader(), record, dialect);
    }

    private byte[] write(Envelope envelope) {
        var writer = new EnvelopeFormat.Writer(new DerWriter());
        writer.write(envelope, dialect);
        return new DerWriter()
                .writeContent(RecordLayer.CLEARTEXT, writer.output().toByteArray())
                .toByteArray();
    }

    @TestFactory
    Stream<DynamicTest> everyEnvelopeIsWrittenAsItWasReadAndRekeyingIsRefused() {
        return vectors.eachMember("envelopes", named -> {
            byte[] record = bytes(named.getValue(), "/hex");
            if (named.getKey().startsWith("rekey")) {
                assertThatThrownBy(() -> read(record)).isInstanceOf(DerException.class);
            } else {
                assertThat(write(read(record))).isEqualTo(record);
            }
        });
    }

    @TestFactory
    Stream<DynamicTest> serverAnswersEachRecordedClientAsRustDid() {
        return vectors.eachMember("conversations", named -> {
            try (Server server = Wire.CLEARTEXT.server().servlet(Servlet.echo()).start();
                    Socket socket = new Socket(InetAddress.getLoopbackAddress(), server.port())) {
                socket.setSoTimeout(30_000);
                for (JsonNode step : named.getValue().get("records")) {
                    byte[] record = bytes(step, "/hex");
                    if (step.get("from").asString().equals("client")) {
                        socket.getOutputStream().write(record);
                    } else {
                        assertThat(essence(next(socket.getInputStream()))).isEqualTo(essence(record));
                    }
                }
            }
        });
    }

    /** Every record here is short enough for a length of one byte. */
    private static byte[] next(InputStream in) throws IOException {
        byte[] header = in.readNBytes(2);
        return new DerWriter()
                .writeEncoded(header)
                .writeEncoded(in.readNBytes(header[1]))
                .toByteArray();
    }

    /** A reply frame's id and order are the server's own choice, so only its message is compared. */
    private byte[] essence(byte[] record) {
        if (read(record) instanceof Envelope.End end && end.payload().length() > 0) {
            byte[] message = Frame.decode(end.payload().copy(), Wire.DIALECT).message();
            return write(new Envelope.End(end.stream(), end.outcome(), Slice.of(message)));
        }
        return record;
    }
}
