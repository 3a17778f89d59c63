package io.tightbeam.transport.internal.session;

import static org.assertj.core.api.Assertions.assertThat;

import io.tightbeam.der.internal.Slice;
import io.tightbeam.frame.Frame;
import io.tightbeam.testing.Hex;
import io.tightbeam.transport.Deadline;
import io.tightbeam.transport.Limits;
import io.tightbeam.transport.Settings;
import io.tightbeam.transport.Status;
import io.tightbeam.transport.internal.call.CallHeader;
import io.tightbeam.transport.internal.call.CallKind;
import io.tightbeam.transport.internal.call.OutboundCall;
import io.tightbeam.transport.internal.call.Outcome;
import io.tightbeam.transport.internal.wire.ConnectionParameters;
import io.tightbeam.transport.internal.wire.Envelope;
import io.tightbeam.transport.internal.wire.Envelope.Cancel;
import io.tightbeam.transport.internal.wire.Envelope.Credit;
import io.tightbeam.transport.internal.wire.Envelope.Data;
import io.tightbeam.transport.internal.wire.Envelope.End;
import io.tightbeam.transport.internal.wire.Envelope.GoAway;
import io.tightbeam.transport.internal.wire.Envelope.Open;
import io.tightbeam.transport.internal.wire.Envelope.Ping;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

class ClientSessionTest implements ClientSession.Owner {
    private static final int PAST_CREDIT = 70 * 16_384;

    private final FakeLink link = new FakeLink();
    private final List<Outcome> outcomes = new ArrayList<>();
    private final List<OutboundCall> rerouted = new ArrayList<>();
    private boolean hasChoice;
    private final ClientSession session = ClientSession.start(
            link, ConnectionParameters.cleartext(link, Limits.defaults()), Settings.channel(true, 1), this);

    @Override
    public void onRoom() {}

    @Override
    public void reroute(OutboundCall call, String reason) {
        rerouted.add(call);
    }

    @Override
    public boolean hasChoice() {
        return hasChoice;
    }

    @AfterEach
    void closingFreesEverySlot() {
        link.close();
        link.settle();
        assertThat(session.isUnused()).isTrue();
        assertThat(session.memory.held()).isZero();
    }

    private OutboundCall submit(int size) {
        Frame frame = Frame.builder().messageBytes(new byte[size]).build();
        Deadline deadline = Deadline.after(Duration.ofSeconds(5), link::nanoTime);
        var call = new OutboundCall("", frame, deadline, Map.of(), (outcome, reply, peer) -> outcomes.add(outcome));
        assertThat(session.trySubmit(call)).isTrue();
        link.settle();
        return call;
    }

    @Test
    void serverThatAnswersNoPingIsSilentWithinTwoSecondsAndASlowOneIsNot() {
        hasChoice = true;
        submit(1);
        link.advance(Duration.ofMillis(500));
        link.feed(new Envelope.Ping(true, 0));
        IntStream.range(0, 30).forEach(i -> link.advance(Duration.ofMillis(100)));
        assertThat(session.isSilent()).isFalse();

        submit(1);
        IntStream.range(0, 13).forEach(i -> link.advance(Duration.ofMillis(100)));
        assertThat(session.isSilent()).isTrue();

        link.feed(new Envelope.Ping(true, 1));
        assertThat(session.isSilent()).isFalse();
    }

    @Test
    void idsAreDrawnInWireOrderAndWithdrawnCallsUseNone() {
        link.setWritable(false);
        submit(1);
        submit(2).cancel();
        submit(3);
        link.advance(Duration.ofSeconds(2));
        link.setWritable(true);

        assertThat(link.sent()).extracting("stream").containsExactly(1L, 3L);
        assertThat(outcomes).containsExactly(Outcome.cancelled(true));
    }

    @Test
    void serverIsToldTheTimeLeftWhenTheOpenIsWritten() {
        link.setWritable(false);
        submit(1);
        link.advance(Duration.ofSeconds(2));
        link.setWritable(true);

        assertThat(((Open) link.sent().get(0)).header().timeoutMillis()).isBetween(3000L, 3001L);
    }

    @Test
    void requestWaitsForCreditWhileOthersPass() {
        submit(PAST_CREDIT);
        assertThat(link.sent()).hasSize(64);

        submit(1);
        assertThat(link.sent()).extracting("stream").containsExactly(3L);
        link.feed(new Credit(1, 96));
        assertThat(link.sent()).hasSize(7).last().extracting("last").isEqualTo(true);
    }

    @Test
    void earlyEndIsFollowedByCancel() {
        submit(PAST_CREDIT);
        link.sent();

        link.feed(new End(1, Outcome.refused(Status.BUSY, "full"), Slice.EMPTY), new Credit(1, 999));

        assertThat(link.sent()).containsExactly(new Cancel(1, Cancel.CANCELLED));
        assertThat(outcomes).containsExactly(Outcome.refused(Status.BUSY, "full"));
    }

    @Test
    void timeoutCancelsTheStreamAndItsLateReplyIsHarmless() {
        submit(1);
        link.sent();
        link.feed(new Data(1, false, Slice.of(Hex.bytes("3082"))));

        link.advance(Duration.ofSeconds(5));
        link.feed(new Data(1, false, Slice.of(new byte[3])), new End(1, Outcome.ACCEPTED, Slice.EMPTY));

        assertThat(link.sent()).containsExactly(new Cancel(1, Cancel.TIMEOUT));
        assertThat(outcomes).containsExactly(Outcome.timedOut(false));
    }

    @Test
    void goAwayReturnsOnlyWhatWasNotProcessed() {
        submit(1);
        OutboundCall beyond = submit(1);
        link.setWritable(false);
        OutboundCall unsent = submit(1);

        link.feed(new GoAway(1, GoAway.SHUTDOWN));

        assertThat(rerouted).containsExactly(beyond, unsent);
        assertThat(session.trySubmit(unsent)).isFalse();
        link.setWritable(true);
        link.feed(new End(1, Outcome.ACCEPTED, Slice.EMPTY));
        assertThat(outcomes).containsExactly(Outcome.ACCEPTED);
        assertThat(link.finished).isTrue();
    }

    @Test
    void lossReturnsOnlyRequestsThatWereNotWhollySent() {
        submit(1);
        OutboundCall partial = submit(PAST_CREDIT);

        link.close();
        link.settle();

        assertThat(rerouted).containsExactly(partial);
        assertThat(outcomes)
                .singleElement()
                .extracting(Outcome::status, Outcome::unprocessed)
                .containsExactly(Status.UNAVAILABLE, false);
    }

    @Test
    void badRepliesFailTheirOwnCallAlone() {
        submit(1);
        submit(1);

        link.feed(
                new End(1, Outcome.ACCEPTED, Slice.of(Hex.bytes("3000"))),
                new Data(3, false, Slice.of(Hex.bytes("308402000000"))));

        assertThat(outcomes).extracting(Outcome::status).containsExactly(Status.INVALID, Status.INVALID);
        assertThat(outcomes).noneMatch(Outcome::unprocessed);
        assertThat(session.isRetired()).isFalse();
    }

    @Test
    void unknownStatusAndFieldsFromALaterReleaseAreTolerated() {
        submit(1);

        link.feed(Hex.bytes("a013 a411 a20f 300d 020101 0a0163 0400 a903020107"));

        assertThat(outcomes).containsExactly(Outcome.failed(Status.FAILED, ""));
    }

    @Test
    void streamOpenedByTheServerIsRejected() {
        link.feed(new Open(2, true, CallKind.UNARY, Slice.EMPTY, CallHeader.NONE));

        assertThat(link.sent()).containsExactly(new Cancel(2, Cancel.REJECTED));
    }

    @Test
    void idleConnectionIsKeptAliveAndThenClosed() {
        List<Envelope> sent = new ArrayList<>();
        while (!link.finished && sent.size() < 100) {
            link.advance(Duration.ofSeconds(10));
            sent.addAll(link.sent());
            link.feed(new Ping(true, 0));
        }

        assertThat(sent.stream().filter(Ping.class::isInstance).count()).isBetween(29L, 30L);
        assertThat(sent).contains(new GoAway(0, GoAway.SHUTDOWN));
    }

    @Test
    void repliesAreReadWhileWritingIsBlocked() {
        submit(1);
        link.setWritable(false);
        submit(PAST_CREDIT);

        assertThat(link.reading).isTrue();
        link.feed(new End(1, Outcome.ACCEPTED, Slice.EMPTY));
        assertThat(outcomes).containsExactly(Outcome.ACCEPTED);
    }

    @Test
    void openCallKeepsTheConnectionPastItsIdleTime() {
        Frame frame = Frame.builder().message("x").build();
        session.trySubmit(new OutboundCall(
                "",
                frame,
                Deadline.after(Duration.ofHours(1), link::nanoTime),
                Map.of(),
                (outcome, reply, peer) -> outcomes.add(outcome)));

        for (int i = 0; i < 100; i++) {
            link.advance(Duration.ofSeconds(10));
            assertThat(link.sent()).noneMatch(GoAway.class::isInstance);
            link.feed(new Ping(true, 0));
        }
        link.feed(new End(1, Outcome.ACCEPTED, Slice.EMPTY));

        assertThat(outcomes).containsExactly(Outcome.ACCEPTED);
    }
}
