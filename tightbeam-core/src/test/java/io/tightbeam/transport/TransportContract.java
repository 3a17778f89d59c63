package io.tightbeam.transport;

import static io.tightbeam.testing.Calls.result;
import static io.tightbeam.testing.Calls.take;
import static io.tightbeam.testing.Calls.until;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.tightbeam.frame.Frame;
import io.tightbeam.internal.util.MemoryBudget;
import io.tightbeam.transport.internal.call.Address;
import io.tightbeam.transport.internal.call.CallChannel;
import io.tightbeam.transport.internal.call.InboundCall;
import io.tightbeam.transport.internal.call.OutboundCall;
import io.tightbeam.transport.internal.call.Outcome;
import io.tightbeam.transport.internal.spi.Listener;
import io.tightbeam.transport.internal.spi.Transport;
import java.io.UncheckedIOException;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** What every transport must do for unary calls. */
public abstract class TransportContract {
    protected record Answer(Outcome outcome, Frame frame) {}

    protected final BlockingQueue<InboundCall> received = new LinkedBlockingQueue<>();
    protected final MemoryBudget memory = new MemoryBudget(256 << 20, null);
    protected volatile Consumer<InboundCall> handler = received::add;
    protected Listener listener;
    protected CallChannel channel;

    protected abstract Transport transport();

    protected abstract Address address();

    protected boolean multiplexed() {
        return true;
    }

    protected int largestMessage() {
        return Limits.defaults().maxMessageSize();
    }

    protected Listener listen(Address address) {
        return transport().listen(address, Settings.listener(Limits.defaults(), memory), call -> handler.accept(call));
    }

    protected CallChannel open(Address address) {
        return transport().open(List.of(address), Settings.channel(multiplexed(), 64));
    }

    @BeforeEach
    protected void start() {
        listener = listen(address());
        channel = open(listener.address());
    }

    @AfterEach
    protected void nothingIsLeftHeld() {
        received.forEach(call -> call.reply(Outcome.cancelled(false), null));
        result(channel.close());
        result(listener.close());
        until(() -> memory.held() == 0);
        assertThat(channel.connections()).isZero();
    }

    protected static Frame frame(Object message) {
        return Frame.builder().message(message).build();
    }

    protected CompletableFuture<Answer> send(Frame frame, Duration timeout) {
        var answer = new CompletableFuture<Answer>();
        channel.send(new OutboundCall(
                "svc",
                frame,
                Deadline.after(timeout),
                Map.of("traceparent", "t1"),
                (outcome, reply, peer) -> answer.complete(new Answer(outcome, reply))));
        return answer;
    }

    protected CompletableFuture<Answer> send(Frame frame) {
        return send(frame, Duration.ofSeconds(60));
    }

    protected void echo() {
        handler = call -> call.reply(Outcome.ACCEPTED, call.frame());
    }

    @Test
    void framesAndHeadersArriveUnchanged() {
        Frame request = frame("question");
        Frame reply = frame("answer");
        var answer = send(request);

        InboundCall call = take(received);
        assertThat(call.frame()).isEqualTo(request);
        assertThat(call.servlet()).isEqualTo("svc");
        assertThat(call.context()).isEqualTo(Map.of("traceparent", "t1"));
        assertThat(call.deadline().remaining()).isBetween(Duration.ofSeconds(31), Duration.ofMillis(60_002));
        assertThat(call.peer().address()).isNotEmpty();
        call.reply(Outcome.ACCEPTED, reply);

        assertThat(result(answer)).isEqualTo(new Answer(Outcome.ACCEPTED, reply));
    }

    @Test
    void acceptanceNeedsNoFrame() {
        handler = call -> call.reply(Outcome.ACCEPTED, null);

        assertThat(result(send(frame("x")))).isEqualTo(new Answer(Outcome.ACCEPTED, null));
    }

    @ParameterizedTest
    @EnumSource(
            mode = EnumSource.Mode.EXCLUDE,
            names = {"REQUEST", "ACCEPTED"})
    void refusalsCrossWithoutTheirCause(Status status) {
        boolean unprocessed = status.ordinal() % 2 == 0;
        handler = call -> call.reply(new Outcome(status, "no\nway", unprocessed, new Error("private")), null);

        assertThat(result(send(frame("x"))))
                .isEqualTo(new Answer(new Outcome(status, "no way", unprocessed, null), null));
    }

    @Test
    void concurrentCallersEachGetTheirOwnReply() {
        echo();

        var sent = IntStream.range(0, 3000)
                .parallel()
                .mapToObj(i -> frame(new byte[i * 7]))
                .map(request -> Map.entry(request, send(request)))
                .toList();

        sent.forEach(call -> assertThat(result(call.getValue()).frame()).isEqualTo(call.getKey()));
    }

    @Test
    void slowCallHoldsUpNoOther() {
        var slow = send(frame("slow"));
        InboundCall held = take(received);
        echo();

        assertThat(result(send(frame("quick"))).outcome()).isEqualTo(Outcome.ACCEPTED);
        assertThat(slow).isNotDone();
        held.reply(Outcome.ACCEPTED, null);
        assertThat(result(slow).outcome()).isEqualTo(Outcome.ACCEPTED);
    }

    @Test
    void largestMessagesPassTogether() {
        echo();
        byte[] message = new byte[largestMessage()];
        new Random(1).nextBytes(message);
        Frame request = Frame.builder().messageBytes(message).build();

        var answers = Stream.generate(() -> send(request)).limit(5).toList();

        answers.forEach(answer -> assertThat(result(answer)).isEqualTo(new Answer(Outcome.ACCEPTED, request)));
    }

    @Test
    void deadlineEndsTheCallOnBothSides() {
        connect();
        var answer = send(frame("x"), Duration.ofMillis(300));
        InboundCall call = take(received);

        assertThat(result(answer).outcome()).isEqualTo(Outcome.timedOut(false));
        until(call::isCancelled);
        call.reply(Outcome.ACCEPTED, frame("late"));
        connect();
    }

    @Test
    void expiredCallIsNeverSent() {
        Outcome outcome = result(send(frame("x"), Duration.ZERO)).outcome();

        assertThat(outcome.status()).isEqualTo(Status.TIMEOUT);
        assertThat(outcome.unprocessed()).isTrue();
        connect();
        assertThat(received).isEmpty();
    }

    @Test
    void cancellingEndsTheCallAndLeavesTheChannelUsable() {
        var answer = new CompletableFuture<Outcome>();
        var outbound = new OutboundCall(
                "",
                frame("x"),
                Deadline.after(Duration.ofSeconds(60)),
                Map.of(),
                (outcome, reply, peer) -> answer.complete(outcome));
        channel.send(outbound);
        InboundCall call = take(received);

        outbound.cancel();

        assertThat(result(answer)).isEqualTo(Outcome.cancelled(false));
        var told = new CompletableFuture<Void>();
        call.onCancel(() -> told.complete(null));
        result(told);
        call.reply(Outcome.ACCEPTED, frame("late"));
        connect();
    }

    @Test
    void absentServerIsUnavailableAndUnprocessedUntilItReturns() {
        Address address = listener.address();
        result(listener.close());

        Outcome outcome = result(send(frame("x"))).outcome();
        assertThat(outcome.status()).isEqualTo(Status.UNAVAILABLE);
        assertThat(outcome.unprocessed()).isTrue();
        assertThat(channel.lastFailure())
                .hasValueSatisfying(reason -> assertThat(reason).contains(address.toString()));

        listener = listen(address);
        connect();
        assertThat(channel.lastFailure()).isEmpty();
    }

    @Test
    void losingTheServerMidCallPromisesNothing() {
        var answer = send(frame("x"));
        InboundCall call = take(received);

        result(listener.close());

        assertThat(result(answer).outcome().status()).isEqualTo(Status.UNAVAILABLE);
        assertThat(result(answer).outcome().unprocessed()).isFalse();
        assertThat(call.isCancelled()).isTrue();
        call.reply(Outcome.ACCEPTED, null);
    }

    @Test
    void replyInFlightSurvivesTheServerDraining() {
        var answer = send(frame("x"));
        InboundCall call = take(received);

        var drained = listener.drain();
        until(() ->
                result(send(frame("later"), Duration.ofMillis(200))).outcome().unprocessed());
        assertThat(drained).isNotDone();
        call.reply(Outcome.ACCEPTED, call.frame());

        assertThat(result(answer).frame()).isEqualTo(call.frame());
        received.forEach(late -> late.reply(Outcome.ACCEPTED, null));
        received.clear();
        result(drained);
    }

    @Test
    void replyInFlightSurvivesTheClientDraining() {
        var answer = send(frame("x"));
        var drained = channel.drain();

        assertThat(result(send(frame("later"))).outcome())
                .isEqualTo(Outcome.refused(Status.UNAVAILABLE, "The client is closed"));
        take(received).reply(Outcome.ACCEPTED, null);

        assertThat(result(answer).outcome()).isEqualTo(Outcome.ACCEPTED);
        result(drained);
        until(() -> listener.connections() == 0);
    }

    @Test
    void addressInUseIsReported() {
        assertThatThrownBy(() -> listen(listener.address()))
                .isInstanceOf(UncheckedIOException.class)
                .hasMessageContaining(listener.address().toString());
    }

    /** Makes one good call. */
    protected void connect() {
        var before = handler;
        echo();
        assertThat(result(send(frame("hello"))).outcome()).isEqualTo(Outcome.ACCEPTED);
        handler = before;
    }
}
