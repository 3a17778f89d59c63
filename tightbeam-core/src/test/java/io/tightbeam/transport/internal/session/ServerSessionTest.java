package io.tightbeam.transport.internal.session;

import static org.assertj.core.api.Assertions.assertThat;

import io.tightbeam.der.internal.Slice;
import io.tightbeam.frame.Frame;
import io.tightbeam.internal.util.MemoryBudget;
import io.tightbeam.testing.Hex;
import io.tightbeam.testing.RawPeer;
import io.tightbeam.transport.Limits;
import io.tightbeam.transport.Settings;
import io.tightbeam.transport.Status;
import io.tightbeam.transport.internal.Addresses;
import io.tightbeam.transport.internal.call.CallHeader;
import io.tightbeam.transport.internal.call.CallKind;
import io.tightbeam.transport.internal.call.InboundCall;
import io.tightbeam.transport.internal.call.Outcome;
import io.tightbeam.transport.internal.spi.ListenerSettings;
import io.tightbeam.transport.internal.wire.Envelope;
import io.tightbeam.transport.internal.wire.Envelope.Cancel;
import io.tightbeam.transport.internal.wire.Envelope.Credit;
import io.tightbeam.transport.internal.wire.Envelope.Data;
import io.tightbeam.transport.internal.wire.Envelope.End;
import io.tightbeam.transport.internal.wire.Envelope.GoAway;
import io.tightbeam.transport.internal.wire.Envelope.Open;
import io.tightbeam.transport.internal.wire.Envelope.Ping;
import io.tightbeam.transport.internal.wire.Envelope.Request;
import io.tightbeam.transport.internal.wire.Envelope.Response;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

class ServerSessionTest {
    private static final int CHUNK = 16_384;
    private static final Frame SMALL = sized(1);
    private static final CallHeader HOUR = new CallHeader("", 3_600_000, Map.of());

    private final FakeLink link = new FakeLink();
    private final MemoryBudget memory = new MemoryBudget(1L << 30, null);
    private final ArrayDeque<InboundCall> calls = new ArrayDeque<>();
    private Consumer<InboundCall> handler = calls::add;
    private final ListenerSettings settings = Settings.listener(Limits.defaults(), memory);
    private final ServedConnections served =
            new ServedConnections(Addresses.parse("127.0.0.1:1"), settings, call -> handler.accept(call));

    @BeforeEach
    void accept() {
        served.accept(link);
    }

    @AfterEach
    void closingFreesEverything() {
        link.close();
        link.settle();
        calls.forEach(call -> call.reply(Outcome.ACCEPTED, SMALL));
        link.settle();
        assertThat(memory.held()).isZero();
        assertThat(settings.replies().held()).isZero();
        assertThat(served.count()).isZero();
    }

    private static Frame sized(int message) {
        return Frame.builder().messageBytes(new byte[message]).build();
    }

    private static Open whole(long id) {
        return new Open(id, true, CallKind.UNARY, Slice.of(SMALL.encode()), HOUR);
    }

    private static Open unfinished(long id) {
        return new Open(id, false, CallKind.UNARY, new Slice(SMALL.encode(), 0, 3), HOUR);
    }

    private void feedChunked(long id, byte[] der, int chunk) {
        for (int at = 0; at < der.length; at += chunk) {
            Slice piece = new Slice(der, at, Math.min(chunk, der.length - at));
            boolean last = at + chunk >= der.length;
            link.feed(at == 0 ? new Open(id, last, CallKind.UNARY, piece, HOUR) : new Data(id, last, piece));
        }
    }

    private List<Status> endStatuses() {
        return link.sent().stream()
                .filter(End.class::isInstance)
                .map(end -> ((End) end).outcome().status())
                .toList();
    }

    /** Lets time pass for a peer that answers pings. */
    private List<Envelope> pass(int seconds) {
        List<Envelope> others = new ArrayList<>();
        for (int i = 0; i < seconds; i++) {
            link.advance(Duration.ofSeconds(1));
            for (Envelope sent : link.sent()) {
                if (sent instanceof Ping ping) {
                    link.feed(new Ping(true, ping.opaque()));
                } else {
                    others.add(sent);
                }
            }
        }
        return others;
    }

    static Stream<List<Envelope>> violations() {
        Slice one = Slice.of(new byte[1]);
        return Stream.of(
                List.of(whole(0)),
                List.of(whole(2)),
                List.of(whole(3), whole(3)),
                List.of(whole(3), whole(1)),
                List.of(new Open(1, false, CallKind.UNARY, Slice.of(new byte[CHUNK + 1]), HOUR)),
                List.of(unfinished(1), new Data(1, false, Slice.EMPTY)),
                List.of(whole(1), new Data(1, true, one)),
                List.of(whole(1), new Data(3, true, one)),
                List.of(whole(1), new Data(0, true, one)),
                List.of(whole(1), new Cancel(0, 0)),
                List.of(whole(1), new End(1, Outcome.ACCEPTED, Slice.EMPTY)),
                List.of(whole(1), new Request(Slice.of(SMALL.encode()), HOUR)));
    }

    @ParameterizedTest
    @MethodSource("violations")
    void violationDrawsGoAwayAndCloses(List<Envelope> envelopes) {
        envelopes.forEach(link::feed);

        assertThat(link.sent())
                .singleElement()
                .isInstanceOfSatisfying(
                        GoAway.class, goAway -> assertThat(goAway.code()).isOne());
        assertThat(calls).allMatch(InboundCall::isCancelled);
        link.advance(Duration.ofSeconds(1));
        assertThat(link.closed).isTrue();
    }

    @Test
    void recordsAndFramesMayArriveInAnyPieces() {
        handler = call -> call.reply(Outcome.ACCEPTED, call.frame());
        Frame frame = sized(300);
        for (int piece = 1; piece < 12; piece++) {
            byte[] record =
                    RawPeer.record(new Open(4 * piece + 1, true, CallKind.UNARY, Slice.of(frame.encode()), HOUR));
            for (int at = 0; at < record.length; at += piece) {
                link.feed(Arrays.copyOfRange(record, at, Math.min(record.length, at + piece)));
            }
            feedChunked(4 * piece + 3, frame.encode(), piece);

            assertThat(link.sent().stream()
                            .filter(End.class::isInstance)
                            .map(end -> Frame.decode(((End) end).payload().copy())))
                    .containsExactly(frame, frame);
        }
    }

    @Test
    void creditIsGrantedWhenHalfIsUsed() {
        feedChunked(1, sized(70 * CHUNK).encode(), CHUNK);

        assertThat(link.sent()).containsExactly(new Credit(1, 96), new Credit(1, 128));
        assertThat(calls).hasSize(1);
    }

    @Test
    void replyWithoutCreditStallsAloneAndResumes() {
        link.feed(whole(1), whole(3));
        calls.remove().reply(Outcome.ACCEPTED, sized(65 * CHUNK));
        assertThat(link.sent()).hasSize(64).allMatch(Data.class::isInstance);

        calls.remove().reply(Outcome.ACCEPTED, SMALL);
        link.feed(new Credit(1, 64), new Credit(1, 3));
        assertThat(endStatuses()).containsExactly(Status.ACCEPTED);

        link.feed(new Credit(1, 66));
        assertThat(link.sent()).hasExactlyElementsOfTypes(Data.class, End.class);
    }

    @Test
    void oversizedFrameIsRefusedOnItsHeaderAndLateChunksAreHarmless() {
        link.feed(new Open(1, false, CallKind.UNARY, Slice.of(Hex.bytes("308402000000")), HOUR));

        assertThat(endStatuses()).containsExactly(Status.INVALID);
        assertThat(memory.held()).isZero();
        link.feed(new Data(1, true, Slice.of(new byte[9])), new Credit(1, 99), new Cancel(1, 0), whole(3));
        assertThat(link.sent()).isEmpty();
        assertThat(calls).hasSize(1);
    }

    @Test
    void declaredLengthReservesLittle() {
        link.feed(new Open(1, false, CallKind.UNARY, Slice.of(Hex.bytes("3083ffffff")), HOUR));

        assertThat(memory.held()).isBetween(5L, 64L);
    }

    @ParameterizedTest
    @ValueSource(
            strings = {"", "30", "3003", "30030a0100", "300000", "3080", "30130a01043006040161020101040630040c026869"})
    void malformedFrameIsInvalidAndSparesTheConnection(String hex) {
        link.feed(new Open(1, true, CallKind.UNARY, Slice.of(Hex.bytes(hex)), HOUR), whole(3));

        assertThat(endStatuses()).containsExactly(Status.INVALID);
        assertThat(calls).hasSize(1);
    }

    @Test
    void unfinishedOpensAndCancelledHandlersCountAsStreams() {
        for (int i = 0; i < 512; i++) {
            link.feed(unfinished(4 * i + 1), whole(4 * i + 3), new Cancel(4 * i + 3, 0));
        }

        link.feed(whole(5001));
        assertThat(endStatuses()).containsExactly(Status.BUSY);

        calls.remove().reply(Outcome.ACCEPTED, SMALL);
        link.settle();
        link.feed(whole(5003));
        assertThat(link.sent()).isEmpty();
    }

    @Test
    void requestsBeyondTheConnectionsMemoryAreBusy() {
        byte[] large = sized(15 << 20).encode();
        for (int i = 0; i < 5; i++) {
            feedChunked(2 * i + 1, large, CHUNK);
            assertThat(memory.held()).isLessThanOrEqualTo(Limits.defaults().maxConnectionMemory());
        }

        assertThat(endStatuses()).containsExactly(Status.BUSY);
        assertThat(calls).hasSize(4);
    }

    @Test
    void repliesToAPeerThatStoppedReadingAreDroppedAtTheLimit() {
        Frame large = sized(8 << 20);
        link.setWritable(false);
        IntStream.range(0, 40).forEach(i -> link.feed(whole(2 * i + 1)));
        calls.remove().reply(Outcome.ACCEPTED, large);
        link.advance(Duration.ofSeconds(2));

        while (calls.size() > 1) {
            calls.remove().reply(Outcome.ACCEPTED, large);
        }
        link.settle();

        assertThat(settings.replies().held())
                .isBetween(
                        Limits.defaults().maxConnectionMemory(),
                        Limits.defaults().maxConnectionMemory() + large.size());
        assertThat(calls.peek().tryStart()).isFalse();
        for (int i = 0; i < 6; i++) {
            link.feed(new Ping(false, 0));
            link.advance(Duration.ofSeconds(5));
        }
        assertThat(link.closed).isTrue();
    }

    @Test
    void firstCallsToASlowServletAreHeldOnlyBriefly() {
        AtomicInteger started = new AtomicInteger();
        IntStream.range(0, 1000).forEach(i -> link.feed(whole(2 * i + 1)));
        for (InboundCall call : calls) {
            if (call.tryStart()) {
                started.incrementAndGet();
            } else {
                call.whenMayStart(started::incrementAndGet);
            }
        }
        link.settle();
        assertThat(started).hasValue(64);

        IntStream.range(0, 4).forEach(i -> link.advance(Duration.ofMillis(250)));

        assertThat(started).hasValue(1000);
    }

    @Test
    void peerThatDoesNotReadIsCutOffOnlyWhenOthersNeedTheMemory() {
        link.setWritable(false);
        link.feed(whole(1));
        calls.remove().reply(Outcome.ACCEPTED, sized(1 << 20));
        link.advance(Duration.ofSeconds(5));
        assertThat(link.closed).isFalse();

        settings.replies().charge(settings.replies().limit());
        link.advance(Duration.ofSeconds(1));
        settings.replies().release(settings.replies().limit());

        assertThat(link.closed).isTrue();
    }

    @Test
    void manyLargeRepliesReachAReadingPeerWithinItsMemory() {
        Frame large = sized(10 << 20);
        IntStream.range(0, 10).forEach(i -> link.feed(whole(2 * i + 1)));
        while (!calls.isEmpty()) {
            calls.remove().reply(Outcome.ACCEPTED, large);
        }

        List<Long> begun = link.sent().stream()
                .map(data -> ((Data) data).stream())
                .distinct()
                .toList();

        assertThat(begun).containsExactly(1L, 3L, 5L);
        IntStream.range(0, 10).forEach(i -> link.feed(new Credit(2 * i + 1, 1000)));
        assertThat(endStatuses()).hasSize(10).containsOnly(Status.ACCEPTED);
    }

    @Test
    void pingFloodQueuesFewAnswers() {
        link.setWritable(false);
        IntStream.range(0, 10_000).forEach(i -> link.feed(new Ping(false, i)));
        link.setWritable(true);

        assertThat(link.sent()).hasSize(4).startsWith(new Ping(true, 0));
    }

    @Test
    void readingGoesOnWhileWritingIsBlocked() {
        link.setWritable(false);
        link.feed(whole(1));
        calls.remove().reply(Outcome.ACCEPTED, sized(65 * CHUNK));
        link.feed(whole(3));

        assertThat(link.reading).isTrue();
        assertThat(calls).hasSize(1);
    }

    @Test
    void requestsThatArriveThoughReadingIsPausedAreBounded() {
        var full = new FakeLink();
        var budget = new MemoryBudget(100_000, null);
        new ServedConnections(Addresses.parse("127.0.0.1:1"), Settings.listener(Limits.defaults(), budget), calls::add)
                .accept(full);
        Request empty = new Request(Slice.of(Hex.bytes("3000")), CallHeader.NONE);
        full.setWritable(false);

        IntStream.range(0, 100).forEach(i -> full.feed(empty));
        assertThat(full.reading).isFalse();
        assertThat(full.finished).isFalse();
        IntStream.range(0, 1000).forEach(i -> full.feed(empty));

        assertThat(full.finished).isTrue();
        assertThat(budget.held()).isZero();
    }

    @Test
    void refusalsThatAreNeverReadEndTheConnection() {
        link.setWritable(false);

        IntStream.range(0, 9000).forEach(i -> link.feed(new Open(2 * i + 1, true, CallKind.UNARY, Slice.EMPTY, HOUR)));

        assertThat(link.finished).isTrue();
    }

    @Test
    void cancelBudgetRefillsButAFloodIsSentAway() {
        handler = call -> call.onCancel(() -> call.reply(Outcome.cancelled(false), null));
        long id = 1;
        for (int i = 0; i < 3000; i++, id += 2) {
            link.feed(whole(id), new Cancel(id, 0));
            link.advance(Duration.ofMillis(1));
        }
        assertThat(link.sent()).isEmpty();

        for (int i = 0; i < 1025; i++, id += 2) {
            link.feed(whole(id), new Cancel(id, 0));
        }

        assertThat(link.sent()).containsExactly(new GoAway(id - 2, GoAway.CALM_DOWN));
    }

    @Test
    void serverKeepsTheCallersDeadlineOrItsOwn() {
        Slice frame = Slice.of(SMALL.encode());
        link.feed(new Open(1, true, CallKind.UNARY, frame, CallHeader.NONE));
        link.feed(new Open(3, true, CallKind.UNARY, frame, new CallHeader("", 1500, Map.of())));

        assertThat(pass(1)).isEmpty();
        assertThat(calls.getLast().deadline().remaining()).isEqualTo(Duration.ofMillis(500));
        assertThat(pass(1))
                .singleElement()
                .extracting("stream", "outcome")
                .containsExactly(3L, Outcome.timedOut(false));
        assertThat(calls).extracting(InboundCall::isCancelled).containsExactly(false, true);
        assertThat(pass(27)).isEmpty();
        assertThat(pass(1)).hasSize(1);
    }

    @Test
    void unfinishedFrameAndUnclaimedReplyEndAtTheStallTimeout() {
        link.feed(unfinished(1), whole(3));
        calls.remove().reply(Outcome.ACCEPTED, sized(65 * CHUNK));
        link.sent();

        assertThat(pass(29)).isEmpty();
        assertThat(pass(2)).extracting("outcome").containsExactly(Outcome.timedOut(true), Outcome.timedOut(false));
        assertThat(memory.held() + settings.replies().held()).isZero();
    }

    @Test
    void drippingPeerMeetsOneDeadline() {
        link.feed(whole(1));
        byte[] record = RawPeer.record(whole(3));

        for (int second = 0; second < 30; second++) {
            assertThat(link.closed).isFalse();
            link.feed(new byte[] {record[second]});
            link.advance(Duration.ofSeconds(1));
        }

        assertThat(link.closed).isTrue();
    }

    @Test
    void peerThatNeverSpeaksIsClosed() {
        link.advance(Duration.ofSeconds(29));
        assertThat(link.closed).isFalse();
        link.advance(Duration.ofSeconds(1));

        assertThat(link.closed).isTrue();
        assertThat(link.sent()).isEmpty();
    }

    @Test
    void silentPeerIsPingedAndThenDropped() {
        link.feed(whole(1));

        link.advance(Duration.ofSeconds(19));
        assertThat(link.sent()).containsExactly(new Ping(false, 0));
        assertThat(link.closed).isFalse();
        link.advance(Duration.ofSeconds(1));

        assertThat(link.closed).isTrue();
        assertThat(calls).allMatch(InboundCall::isCancelled);
    }

    @Test
    void openCallKeepsAConnectionAliveButPingsDoNot() {
        link.feed(whole(1));
        assertThat(pass(1000)).isEmpty();
        calls.remove().reply(Outcome.ACCEPTED, null);
        link.sent();

        assertThat(pass(299)).isEmpty();
        assertThat(pass(2)).containsExactly(new GoAway(1, GoAway.SHUTDOWN));
        assertThat(link.finished).isTrue();
    }

    @Test
    void drainingRejectsLaterOpensAndFinishesEarlierOnes() {
        link.feed(whole(1));
        served.drain();
        link.settle();
        link.feed(whole(3));

        assertThat(link.sent()).containsExactly(new GoAway(1, GoAway.SHUTDOWN), new Cancel(3, Cancel.REJECTED));
        assertThat(link.finished).isFalse();
        calls.remove().reply(Outcome.ACCEPTED, SMALL);
        assertThat(endStatuses()).containsExactly(Status.ACCEPTED);
        assertThat(link.finished).isTrue();
    }

    @Test
    void pipelinedRequestsAreAnsweredInOrderAndPauseReading() {
        List<Frame> frames =
                IntStream.range(0, 20).mapToObj(ServerSessionTest::sized).toList();
        frames.forEach(frame -> link.feed(new Request(Slice.of(frame.encode()), CallHeader.NONE)));
        assertThat(link.reading).isFalse();

        for (Frame frame : frames) {
            assertThat(calls).hasSize(1);
            InboundCall call = calls.remove();
            call.reply(Outcome.ACCEPTED, call.frame());
            assertThat(((Response) link.sent().get(0)).frame().copy()).isEqualTo(frame.encode());
        }

        assertThat(link.reading).isTrue();
    }

    @Test
    void singleFlightCallTimesOutAndTheNextProceeds() {
        Request request = new Request(Slice.of(SMALL.encode()), CallHeader.NONE);
        link.feed(request, request);

        link.advance(Duration.ofSeconds(30));

        assertThat(link.sent()).extracting("outcome").containsExactly(Outcome.timedOut(false));
        assertThat(calls).extracting(InboundCall::isCancelled).containsExactly(true, false);
    }

    @Test
    void trickleCannotHoldAFramesMemoryForEver() {
        link.feed(new Open(1, false, CallKind.UNARY, new Slice(sized(9999).encode(), 0, 9), HOUR));
        for (int i = 0; i < 14; i++) {
            assertThat(pass(20)).isEmpty();
            link.feed(new Data(1, false, Slice.of(new byte[1])));
        }

        assertThat(pass(21)).hasSize(1);
        assertThat(memory.held() + settings.replies().held()).isZero();
    }
}
