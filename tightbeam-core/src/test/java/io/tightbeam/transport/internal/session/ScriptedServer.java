package io.tightbeam.transport.internal.session;

import static org.assertj.core.api.Assertions.assertThat;

import io.tightbeam.internal.util.MemoryBudget;
import io.tightbeam.transport.Limits;
import io.tightbeam.transport.Settings;
import io.tightbeam.transport.Status;
import io.tightbeam.transport.internal.Addresses;
import io.tightbeam.transport.internal.call.CallKind;
import io.tightbeam.transport.internal.call.InboundCall;
import io.tightbeam.transport.internal.call.InboundStreams;
import io.tightbeam.transport.internal.call.Outcome;
import io.tightbeam.transport.internal.spi.ListenerSettings;
import io.tightbeam.transport.internal.wire.Envelope;
import io.tightbeam.transport.internal.wire.Envelope.Data;
import io.tightbeam.transport.internal.wire.Envelope.End;
import io.tightbeam.transport.internal.wire.Envelope.Open;
import io.tightbeam.transport.internal.wire.Envelope.Request;
import io.tightbeam.transport.internal.wire.MuxLimits;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** A server that must answer no stream twice, and no call that it did not take. */
final class ScriptedServer extends ScriptedEnd {
    private final MemoryBudget memory = new MemoryBudget(100_000, null);
    private final Map<InboundCall, Flows> calls = new LinkedHashMap<>();
    private final Set<Long> ended = new HashSet<>();
    private final ListenerSettings settings = Settings.listener(Limits.defaults(), memory);
    private final ServedConnections served =
            new ServedConnections(Addresses.parse("127.0.0.1:1"), settings, this::onCall);

    ScriptedServer() {
        served.accept(link);
        link.settle();
    }

    private void onCall(InboundCall call) {
        Flows flows = new Flows();
        check(calls.put(call, flows) == null, "A call was handed over twice");
        InboundStreams streams = call.streams();
        if (streams != null) {
            streams.body().subscribe(flows);
            if (streams.kind() == CallKind.DUPLEX) {
                streams.send(flows.outgoing);
            }
        }
    }

    @Override
    void act(Move move, int index, int a, int b) {
        if (move == Move.DRAIN) {
            served.drain();
        }
        if (calls.isEmpty()) {
            return;
        }
        InboundCall call = List.copyOf(calls.keySet()).get(index % calls.size());
        if (move == Move.TAKE) {
            calls.get(call).take(a);
        } else if (move == Move.PUBLISH) {
            calls.get(call).publish(a, b);
        } else if (move == Move.ANSWER) {
            boolean duplex = call.streams() != null && call.streams().kind() == CallKind.DUPLEX;
            calls.remove(call);
            call.reply(Outcome.ACCEPTED, duplex || b == 1 ? null : frame(a));
        } else if (move == Move.GIVE_UP) {
            calls.remove(call);
            call.reply(Outcome.failed(Status.FAILED, "no"), null);
        }
    }

    @Override
    void onSent(Envelope envelope) {
        if (envelope instanceof End end) {
            assertThat(ended.add(end.stream())).as("the stream's first End").isTrue();
        } else if (envelope instanceof Data data) {
            assertThat(ended.contains(data.stream())).as("data after the End").isFalse();
            assertThat(data.payload().length()).isBetween(1, MuxLimits.CLEARTEXT.chunkSize());
        }
        assertThat(envelope instanceof Open || envelope instanceof Request).isFalse();
    }

    @Override
    void checkClosed() {
        while (!calls.isEmpty()) {
            act(Move.GIVE_UP, 0, 0, 0);
            link.settle();
        }
        assertThat(memory.held() + settings.replies().held()).as("memory held").isZero();
        assertThat(served.count()).as("connections").isZero();
    }
}
