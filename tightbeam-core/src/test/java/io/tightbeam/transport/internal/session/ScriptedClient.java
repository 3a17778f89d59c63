package io.tightbeam.transport.internal.session;

import static org.assertj.core.api.Assertions.assertThat;

import io.tightbeam.frame.Frame;
import io.tightbeam.transport.Deadline;
import io.tightbeam.transport.Limits;
import io.tightbeam.transport.Settings;
import io.tightbeam.transport.internal.call.CallKind;
import io.tightbeam.transport.internal.call.OutboundCall;
import io.tightbeam.transport.internal.call.OutboundStreams;
import io.tightbeam.transport.internal.wire.ConnectionParameters;
import io.tightbeam.transport.internal.wire.Envelope;
import io.tightbeam.transport.internal.wire.Envelope.Data;
import io.tightbeam.transport.internal.wire.Envelope.End;
import io.tightbeam.transport.internal.wire.Envelope.Open;
import io.tightbeam.transport.internal.wire.Envelope.Response;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** A client that must end every call exactly once, and give each stream a rising id. */
final class ScriptedClient extends ScriptedEnd implements ClientSession.Owner {
    private final boolean multiplexed;
    private final ClientSession session;
    private final List<OutboundCall> calls = new ArrayList<>();
    private final List<Flows> flows = new ArrayList<>();
    private final Set<Integer> ended = new HashSet<>();
    private long lastOpened;

    ScriptedClient(boolean multiplexed) {
        this.multiplexed = multiplexed;
        this.session = ClientSession.start(
                link, ConnectionParameters.cleartext(link, Limits.defaults()), Settings.channel(multiplexed, 1), this);
    }

    @Override
    public void onRoom() {}

    @Override
    public void reroute(OutboundCall call, String reason) {
        onEnded(calls.indexOf(call));
    }

    private void onEnded(int index) {
        check(ended.add(index), "A call ended twice");
    }

    @Override
    void act(Move move, int index, int a, int b) {
        if (move == Move.CALL) {
            call(frame(a), multiplexed ? CallKind.values()[b % 3] : CallKind.UNARY, 1 + b);
        } else if (move == Move.DRAIN) {
            session.connection.post(session::drain);
        } else if (calls.isEmpty()) {
            return;
        } else if (move == Move.GIVE_UP) {
            calls.get(index % calls.size()).cancel();
        } else if (move == Move.TAKE) {
            flows.get(index % calls.size()).take(a);
        } else if (move == Move.PUBLISH) {
            flows.get(index % calls.size()).publish(a, b);
        }
    }

    private void call(Frame frame, CallKind kind, int seconds) {
        int index = calls.size();
        Flows own = new Flows();
        OutboundStreams streams = kind == CallKind.UNARY
                ? null
                : new OutboundStreams(kind, own.outgoing, replies -> replies.subscribe(own));
        OutboundCall call = new OutboundCall(
                "",
                frame,
                Deadline.after(Duration.ofSeconds(seconds), link::nanoTime),
                Map.of(),
                (outcome, reply, peer) -> {
                    check(reply == null || outcome.isAccepted(), "A refusal came with a frame");
                    onEnded(index);
                },
                streams);
        calls.add(call);
        flows.add(own);
        if (!session.trySubmit(call)) {
            onEnded(index);
        }
    }

    @Override
    void onSent(Envelope envelope) {
        if (envelope instanceof Open open) {
            assertThat(open.stream()).isGreaterThan(lastOpened).isOdd();
            lastOpened = open.stream();
        } else if (envelope instanceof Data data) {
            assertThat(data.stream()).isBetween(1L, lastOpened);
        }
        assertThat(envelope instanceof End || envelope instanceof Response).isFalse();
    }

    @Override
    void checkClosed() {
        // Chunks that arrived before the end are held until they are taken.
        flows.forEach(own -> own.take(Integer.MAX_VALUE));
        link.settle();
        assertThat(ended).as("calls ended").hasSameSizeAs(calls);
        assertThat(session.isUnused()).as("unused").isTrue();
        assertThat(session.memory.held()).as("memory held").isZero();
    }
}
