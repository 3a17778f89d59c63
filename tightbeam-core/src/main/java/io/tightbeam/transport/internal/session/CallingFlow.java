package io.tightbeam.transport.internal.session;

import static java.util.Objects.requireNonNull;

import io.tightbeam.der.internal.Slice;
import io.tightbeam.transport.Status;
import io.tightbeam.transport.internal.call.CallKind;
import io.tightbeam.transport.internal.call.OutboundCall;
import io.tightbeam.transport.internal.call.OutboundStreams;
import io.tightbeam.transport.internal.call.Outcome;
import io.tightbeam.transport.internal.wire.Envelope;
import io.tightbeam.transport.internal.wire.Envelope.Cancel;
import io.tightbeam.transport.internal.wire.Envelope.Data;
import io.tightbeam.transport.internal.wire.Envelope.End;
import io.tightbeam.transport.internal.wire.Envelope.Open;
import org.jspecify.annotations.Nullable;

/** A streaming or duplex call at the client. Its Open is empty and goes at once, so the server may speak first. */
final class CallingFlow extends CallingStream {
    private static final byte[] NOTHING = new byte[0];
    private static final Outcome NO_ROOM = Outcome.failed(Status.BUSY, "No memory is free for the reply stream");

    private final OutboundStreams streams;
    private final OutboundChunks requests;
    private final InboundChunks replies;
    private boolean closing;
    private boolean closed;

    /** How the server ended a call whose replies are still being consumed. */
    private @Nullable Outcome pending;

    CallingFlow(MuxClient client, OutboundCall call, OutboundStreams streams) {
        super(client, call);
        this.streams = streams;
        this.reassembled = false;
        this.requests = new OutboundChunks(connection, client.memory, this::pump);
        this.replies = new InboundChunks(connection, client.memory, this::onConsumed);
    }

    @Override
    byte[] firstBytes() {
        return NOTHING;
    }

    @Override
    Envelope wrap(Slice payload, boolean first, boolean last) {
        if (id == 0) {
            client.assignId(this);
            call.pin();
            connection.post(this::connectPublishers);
            return new Open(id, false, streams.kind(), payload, client.headerOf(call, deadlineAt));
        }
        closed = closing;
        if (last) {
            pump();
        }
        return new Data(id, closed, payload);
    }

    private void connectPublishers() {
        if (streams.kind() == CallKind.DUPLEX) {
            streams.replies().accept(replies);
        }
        streams.body().subscribe(requests);
    }

    private void pump() {
        if (!open || closing) {
            return;
        }
        if (requests.published.isCompletedExceptionally()) {
            connection.post(() -> giveUp(Cancel.CANCELLED, Outcome.cancelled(false)));
        } else if (outbound == null) {
            byte[] chunk = requests.poll();
            closing = chunk == null && requests.published.isDone();
            if (chunk != null || closing) {
                client.mux.writer.send(this, chunk != null ? chunk : NOTHING);
            }
        }
    }

    @Override
    boolean isUnseen() {
        return id == 0;
    }

    @Override
    boolean isStillSending() {
        return !closed;
    }

    @Override
    void onData(Slice payload) {
        if (streams.kind() != CallKind.DUPLEX) {
            super.onData(payload);
            return;
        }
        client.mux.count(this);
        if (!replies.offer(payload)) {
            giveUp(Cancel.CANCELLED, NO_ROOM);
        }
    }

    private void onConsumed() {
        if (open) {
            client.mux.consumed(this);
        }
    }

    /** The replies already here are still delivered, even if the connection closes meanwhile. */
    @Override
    void conclude(End end) {
        if (streams.kind() != CallKind.DUPLEX) {
            super.conclude(end);
            return;
        }
        leave();
        pending = replies.offer(end.payload()) ? end.outcome() : NO_ROOM;
        replies.complete(() -> {
            replies.abort(null);
            client.complete(call, requireNonNull(pending), null);
        });
    }

    @Override
    void fail(Outcome outcome) {
        boolean draining = !open && pending != null;
        if (draining) {
            pending = outcome;
        }
        if (open || draining) {
            replies.abort(null);
        }
        super.fail(outcome);
    }

    /** What has been drawn from the body cannot be drawn again, so only a call that never opened can move. */
    @Override
    void reroute(String reason) {
        if (id == 0) {
            super.reroute(reason);
        } else {
            fail(Outcome.refused(Status.UNAVAILABLE, reason));
        }
    }

    @Override
    void leave() {
        requests.discard();
        super.leave();
    }
}
