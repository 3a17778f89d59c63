package io.tightbeam.servlet;

import static io.tightbeam.testing.Calls.until;
import static org.assertj.core.api.Assertions.assertThat;

import io.netty.buffer.ByteBufAllocator;
import io.netty.util.ResourceLeakDetector;
import io.tightbeam.der.internal.Slice;
import io.tightbeam.frame.Frame;
import io.tightbeam.testing.Calls;
import io.tightbeam.testing.Hex;
import io.tightbeam.testing.Logs;
import io.tightbeam.testing.RawPeer;
import io.tightbeam.testing.TestClock;
import io.tightbeam.transport.Client;
import io.tightbeam.transport.Limits;
import io.tightbeam.transport.Status;
import io.tightbeam.transport.internal.call.CallHeader;
import io.tightbeam.transport.internal.call.CallKind;
import io.tightbeam.transport.internal.wire.Envelope;
import java.io.IOException;
import java.time.Duration;
import java.time.Instant;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.function.IntFunction;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** A server facing peers that are not our client. */
class RawSocketTest extends ServerFixture {
    private static final String REQUEST = "a019a017301530130a01003006040161020101040630040c026869";

    private final Server server = start(server().clock(new TestClock(Instant.ofEpochMilli(7)))
            .defaultServlet("echo")
            .servlet(Servlet.echo())
            .servlet(text("never").handleAsync((text, exchange) -> new CompletableFuture<String>()))
            .servlet(Servlet.builder("large", Frame.class, byte[].class)
                    .nonBlocking()
                    .handle((frame, exchange) -> new byte[500_000])));
    private final Client bystander = connect(server);
    private final Logs logs = closing(new Logs());

    private void assertBystanderIsServed() {
        assertThat(bystander.defaultServlet(String.class, String.class).call("still here"))
                .isEqualTo("still here");
    }

    private static Envelope open(int n, String servlet) {
        return new Envelope.Open(
                2L * n + 1,
                true,
                CallKind.UNARY,
                Slice.of(Frame.builder().message("x").build().encode()),
                new CallHeader(servlet, 0, Map.of()));
    }

    @Test
    void pipelinedRequestsAreAnsweredEvenAfterTheSenderShutsItsOutput() throws IOException {
        try (RawPeer peer = new RawPeer(server.port())) {
            peer.send(Hex.bytes(REQUEST + REQUEST));
            peer.socket.shutdownOutput();

            assertThat(Hex.of(peer.readToEnd()))
                    .isEqualTo("a01ca11a30180a010130130a01003006040161020107040630040c026869".repeat(2));
        }
    }

    @ParameterizedTest
    @CsvSource({
        "474554202f20485454502f312e310d0a, Expected a record tagged [0] but found tag 0x47 (at offset 0)",
        "a0847fffffff, declares 2147483653 bytes but the limit is 131072 (at offset 1)",
        "a08301fffc, declares 131073 bytes",
        "a080, Length is indefinite",
        "a08119, more octets than DER requires (at offset 1)",
        "a000, exactly one envelope (at offset 2)",
        "a004ad023000, Envelope [13] is not allowed here (at offset 0)",
        "a004a9023000, The peer is using a handshake that this end is not",
        "a007a10530030a0101, Expected a single-flight request but found Response",
        "a103040100, Expected a record tagged [0] but found [1]",
    })
    void badEnvelopeClosesItsOwnConnectionAndIsExplainedInTheLog(String hex, String reason) throws IOException {
        assertBystanderIsServed();
        try (RawPeer peer = new RawPeer(server.port())) {
            peer.send(Hex.bytes(hex));

            assertThat(peer.readToEnd()).isEmpty();
        }

        assertThat(logs.text()).contains(reason);
        assertBystanderIsServed();
        assertThat(bystander.connections()).isOne();
    }

    @Test
    void badFrameIsInvalidAndTheConnectionCarriesOn() throws IOException {
        try (RawPeer peer = new RawPeer(server.port())) {
            peer.send(Hex.bytes(REQUEST.replace("0a0100", "0a0104") + REQUEST));

            assertThat(List.of(peer.read(), peer.read()))
                    .extracting("outcome.status")
                    .containsExactly(Status.INVALID, Status.ACCEPTED);
        }
        assertThat(logs.text()).contains("Unknown frame version (at offset 2)");
    }

    @Test
    void probesLogNothingAboveDebug() throws IOException {
        for (int i = 0; i < 20; i++) {
            try (RawPeer probe = new RawPeer(server.port())) {
                probe.socket.setSoLinger(i % 2 == 0, 0);
            }
        }

        assertBystanderIsServed();
        until(() -> server.connections() == 1);
        assertThat(logs.aboveDebug()).isEmpty();
    }

    @Test
    void connectionsBeyondTheLimitAreClosed() throws IOException {
        Server small = start(server().maxConnections(1).servlet(Servlet.echo()));
        connect(small).defaultServlet(String.class, String.class).call("");

        try (RawPeer extra = new RawPeer(small.port())) {
            assertThat(extra.readToEnd()).isEmpty();
        }
    }

    @Test
    void peerThatStopsReadingCannotGrowOurMemory() throws IOException {
        long limit = Limits.defaults().maxConnectionMemory();
        long before = liveBytes();
        try (RawPeer peer = new RawPeer(server.port())) {
            // A gigabyte of replies is asked for.
            for (int i = 0; i < 2000; i++) {
                peer.send(open(i, "large"));
            }
            until(() -> logs.text().contains("is not reading its replies"));

            assertThat(server.heldBytes()).isBetween(limit / 4, limit);
            assertThat(liveBytes() - before).isLessThan(limit);
            assertBystanderIsServed();
        }
        until(() -> server.heldBytes() == 0);
    }

    private static long liveBytes() {
        System.gc();
        var direct = (io.netty.buffer.ByteBufAllocatorMetricProvider) ByteBufAllocator.DEFAULT;
        return Runtime.getRuntime().totalMemory()
                - Runtime.getRuntime().freeMemory()
                + direct.metric().usedDirectMemory();
    }

    @Test
    void noBufferLeaksOverSuccessTimeoutCancelBadFrameAndDisconnect() throws IOException {
        assertThat(ResourceLeakDetector.getLevel()).isEqualTo(ResourceLeakDetector.Level.PARANOID);
        var never = bystander.servlet("never", String.class, String.class);
        for (int i = 0; i < 10; i++) {
            bystander.defaultServlet(byte[].class, byte[].class).call(new byte[300_000]);
            assertThat(Calls.failure(never.withDeadline(Duration.ofMillis(10)).callAsync(""))
                            .status())
                    .isEqualTo(Status.TIMEOUT);
            never.callAsync("").cancel(true);
            for (String bytes : List.of(REQUEST.replace("0a0100", "0a0104"), "a080", REQUEST.substring(0, 20))) {
                try (RawPeer peer = new RawPeer(server.port())) {
                    peer.send(Hex.bytes(bytes));
                }
            }
            try (RawPeer peer = new RawPeer(server.port())) {
                for (int n = 0; n < 30; n++) {
                    peer.send(open(n, "large"));
                }
                peer.readRecord();
            }
        }
        bystander.close();
        server.close();

        // Leaks are reported once collected. A planted one shows that the detector has had its chance.
        ByteBufAllocator.DEFAULT.directBuffer().touch("planted");
        until(() -> {
            System.gc();
            ByteBufAllocator.DEFAULT.directBuffer().release();
            return logs.text().contains("planted");
        });
        assertThat(logs.aboveDebug().stream().filter(line -> line.contains("LEAK")))
                .singleElement()
                .asString()
                .contains("planted");
    }

    @Test
    void streamSurvivesRecordsThatArriveInPiecesWhileItsConsumerAnswers() throws IOException {
        IntFunction<byte[]> chunk = n -> RawPeer.record(new Envelope.Data(1, false, Slice.of(new byte[] {(byte) n})));
        int size = chunk.apply(0).length;
        try (RawPeer peer = new RawPeer(server.port())) {
            peer.send(new Envelope.Open(1, false, CallKind.DUPLEX, Slice.EMPTY, new CallHeader("echo", 0, Map.of())));
            peer.send(chunk.apply(0));

            // Each chunk is answered while the next is cut short, at every place in turn.
            for (int cut = 1; cut < size; cut++) {
                peer.send(Arrays.copyOf(chunk.apply(cut), cut));
                assertThat(((Envelope.Data) peer.read()).payload().copy()).containsExactly(cut - 1);
                peer.send(Arrays.copyOfRange(chunk.apply(cut), cut, size));
            }
            assertThat(((Envelope.Data) peer.read()).payload().copy()).containsExactly(size - 1);
        }
    }
}
