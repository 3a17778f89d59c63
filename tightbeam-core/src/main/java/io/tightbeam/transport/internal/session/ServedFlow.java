package io.tightbeam.transport.internal.session;

import io.tightbeam.der.internal.Slice;
import io.tightbeam.internal.util.MemoryBudget;
import io.tightbeam.transport.Status;
import io.tightbeam.transport.internal.call.CallKind;
import io.tightbeam.transport.internal.call.InboundStreams;
import io.tightbeam.transport.internal.call.Outcome;
import io.tightbeam.transport.internal.wire.Envelope;
import io.tightbeam.transport.internal.wire.Envelope.Data;
import io.tightbeam.transport.internal.wire.Envelope.Open;
import io.tightbeam.transport.internal.wire.Frames;
import io.tightbeam.transport.internal.wire.Violation;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Flow;
import org.jspecify.annotations.Nullable;

/** A streaming or duplex call at the server. The runtime has it from its Open on, and only its deadline bounds it. */
final class ServedFlow extends ServedStream implements InboundStreams {
    private static final Outcome NO_ROOM = Outcome.failed(Status.BUSY, "No memory is free for the stream");

    private final CallKind kind;
    private final InboundChunks requests;
    private final OutboundChunks replies;
    private @Nullable Outcome outcome;
    private boolean opened;
    private boolean requestEnded;

    ServedFlow(MuxServer server, Open open) {
        super(server, open);
        this.kind = open.kind();
        this.reassembled = kind != CallKind.DUPLEX;
        this.requests = new InboundChunks(connection, budget.memory, this::onConsumed);
        this.replies = new OutboundChunks(connection, budget.memory, this::pump);
    }

    @Override
    void take(Slice payload, boolean last) {
        if (requestEnded) {
            throw new Violation("Data on stream " + id + " follows its last chunk");
        }
        mux.count(this);
        requestEnded = last;
        if ((!opened && !budget.memory.tryReserve(0)) || !requests.offer(payload)) {
            end(opened ? NO_ROOM : Outcome.refused(Status.BUSY, NO_ROOM.reason()));
            return;
        }
        if (last) {
            requests.complete(() -> {});
        }
        if (!opened) {
            opened = true;
            dispatch(new IncomingCall(budget, this, header, Frames.opening(connection.dialect), deadlineAt, this));
        }
    }

    private void onConsumed() {
        if (!requestEnded && !gone) {
            mux.consumed(this);
        }
    }

    /** What the handler has already published is sent before the End, whatever that says. */
    @Override
    void conclude(Outcome last) {
        outcome = last;
        replies.stop();
        pump();
    }

    private void pump() {
        if (gone || outbound != null) {
            return;
        }
        byte[] chunk = replies.poll();
        if (chunk != null) {
            mux.writer.send(this, chunk);
        } else if (outcome != null) {
            end(outcome);
        }
    }

    @Override
    Envelope wrap(Slice payload, boolean first, boolean last) {
        if (kind != CallKind.DUPLEX) {
            return super.wrap(payload, first, last);
        }
        if (last) {
            pump();
        }
        return new Data(id, false, payload);
    }

    @Override
    void onDropped(boolean outOfTime) {
        replies.discard();
        Outcome why = outOfTime ? Outcome.timedOut(false) : Outcome.cancelled(false);
        connection.post(() -> requests.abort(why.toException()));
    }

    @Override
    public CallKind kind() {
        return kind;
    }

    @Override
    public Flow.Publisher<byte[]> body() {
        return requests;
    }

    @Override
    public CompletableFuture<@Nullable Void> send(Flow.Publisher<byte[]> chunks) {
        chunks.subscribe(replies);
        return replies.published;
    }

    @Override
    public MemoryBudget memory() {
        return budget.memory;
    }
}
