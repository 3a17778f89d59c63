package io.tightbeam.transport.internal.session;

import io.tightbeam.der.internal.Slice;
import io.tightbeam.frame.internal.FrameAccess;
import io.tightbeam.transport.internal.call.CallKind;
import io.tightbeam.transport.internal.call.OutboundCall;
import io.tightbeam.transport.internal.call.Outcome;
import io.tightbeam.transport.internal.wire.Envelope;
import io.tightbeam.transport.internal.wire.Envelope.Cancel;
import io.tightbeam.transport.internal.wire.Envelope.Data;
import io.tightbeam.transport.internal.wire.Envelope.End;
import io.tightbeam.transport.internal.wire.Envelope.Open;
import java.util.function.Consumer;

/** A unary call at the client. As a task it starts the call; as a consumer it hears of cancellation. */
class CallingStream extends MuxStream implements Runnable, Consumer<OutboundCall> {
    final MuxClient client;
    final Connection connection;
    final OutboundCall call;

    /** Set from being queued until the stream has ended. */
    boolean open;

    CallingStream(MuxClient client, OutboundCall call) {
        super(client.connection.parameters);
        this.client = client;
        this.connection = client.connection;
        this.call = call;
    }

    @Override
    public final void run() {
        call.heldBy(this);
        long timeLeft = call.deadline().remaining().toNanos();
        client.checkAllowance();
        if (client.admit(call, timeLeft)) {
            open = true;
            client.onStarted();
            deadlineAt = connection.now() + timeLeft;
            client.mux.writer.send(this, firstBytes());
        }
    }

    byte[] firstBytes() {
        return FrameAccess.get().der(call.frame());
    }

    @Override
    public void accept(OutboundCall cancelled) {
        connection.post(() -> giveUp(Cancel.CANCELLED, Outcome.cancelled(isUnseen())));
    }

    /** The id is drawn here, as the Open is written, so that ids reach the wire in order. */
    @Override
    Envelope wrap(Slice payload, boolean first, boolean last) {
        if (!first) {
            return new Data(id, last, payload);
        }
        client.assignId(this);
        return new Open(id, last, CallKind.UNARY, payload, client.headerOf(call, deadlineAt));
    }

    /** Returns whether no handler can have seen the call: here, whether its last chunk is still unsent. */
    boolean isUnseen() {
        return outbound != null;
    }

    boolean isStillSending() {
        return outbound != null;
    }

    void onData(Slice payload) {
        client.mux.spendCredit(this, false);
        try {
            reply().append(payload);
        } catch (FrameAssembler.Refusal refusal) {
            giveUp(Cancel.CANCELLED, refusal.ofReply());
        }
    }

    final void onEnd(End end) {
        if (end.payload().length() > 0) {
            client.mux.count(this);
        }
        if (isStillSending()) {
            // Some servers keep counting a request that was answered early until they hear that it is over.
            client.cancel(id, Cancel.CANCELLED);
        }
        conclude(end);
    }

    void conclude(End end) {
        if (end.outcome().isAccepted()) {
            FrameAssembler assembler = inbound != null ? inbound : client.wholeFrames;
            inbound = null;
            leave();
            client.completeWith(call, assembler, end.payload());
        } else {
            fail(end.outcome());
        }
    }

    private FrameAssembler reply() {
        if (inbound == null) {
            inbound = new FrameAssembler(connection, client.memory);
        }
        return inbound;
    }

    @Override
    final void expire() {
        giveUp(Cancel.TIMEOUT, Outcome.timedOut(isUnseen()));
    }

    final void giveUp(long code, Outcome outcome) {
        if (open && id != 0) {
            client.cancel(id, code);
        }
        fail(outcome);
    }

    void fail(Outcome outcome) {
        if (open) {
            leave();
            client.complete(call, outcome, null);
        }
    }

    /** Hands back a call that the server provably did not process. */
    void reroute(String reason) {
        if (open) {
            leave();
            client.giveBack(call, reason);
        }
    }

    void leave() {
        open = false;
        client.mux.streams.remove(this);
        client.mux.writer.withdraw(this);
        discardInbound();
        client.onEnded();
    }
}
