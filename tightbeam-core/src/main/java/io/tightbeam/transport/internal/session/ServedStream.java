package io.tightbeam.transport.internal.session;

import io.tightbeam.der.internal.Slice;
import io.tightbeam.frame.Frame;
import io.tightbeam.frame.internal.FrameAccess;
import io.tightbeam.transport.Status;
import io.tightbeam.transport.internal.call.CallHeader;
import io.tightbeam.transport.internal.call.CallKind;
import io.tightbeam.transport.internal.call.Outcome;
import io.tightbeam.transport.internal.wire.Envelope;
import io.tightbeam.transport.internal.wire.Envelope.Data;
import io.tightbeam.transport.internal.wire.Envelope.End;
import io.tightbeam.transport.internal.wire.Envelope.Open;
import io.tightbeam.transport.internal.wire.Violation;
import org.jspecify.annotations.Nullable;

/** A unary call at the server, from its first chunk until its End is written. */
class ServedStream extends MuxStream implements IncomingCall.Owner {
    /** A whole frame gets this many stall timeouts, or a peer could hold its memory for ever by a trickle. */
    private static final int STALLS_PER_FRAME = 10;

    private static final Outcome CALLER_LEFT = Outcome.cancelled(true);
    private static final Outcome UNREAD = Outcome.failed(Status.FAILED, "Too many replies wait to be read");

    final Connection connection;
    final InboundCallBudget budget;
    final Multiplexer<ServedStream> mux;
    final CallHeader header;

    /** Set while the runtime has the call. */
    @Nullable
    IncomingCall call;

    boolean gone;

    private final MuxServer server;
    private boolean dispatched;

    /** How the call ends if it is dropped before its request has arrived. */
    private Outcome refusal = CALLER_LEFT;

    private int replyBytes;
    private long transferBegan;

    ServedStream(MuxServer server, Open open) {
        super(server.connection.parameters);
        this.server = server;
        this.connection = server.connection;
        this.budget = server.budget.forCall(open.header());
        this.mux = server.mux;
        this.id = open.stream();
        this.header = open.header();
        this.deadlineAt = budget.deadlineFor(header);
        this.transferBegan = connection.now();
        if (open.kind() == CallKind.UNARY) {
            this.inbound = open.last() && budget.equals(server.budget)
                    ? server.wholeFrames
                    : new FrameAssembler(connection, budget.memory);
        }
    }

    void take(Slice payload, boolean last) {
        FrameAssembler request = inbound;
        if (request == null) {
            throw new Violation("Data on stream " + id + " follows its last chunk");
        }
        mux.spendCredit(this, last);
        IncomingCall complete;
        try {
            request.append(payload);
            if (!last) {
                return;
            }
            complete = new IncomingCall(budget, this, header, request.finish(), deadlineAt, null);
        } catch (FrameAssembler.Refusal e) {
            end(e.ofRequest());
            return;
        }
        inbound = null;
        dispatch(complete);
    }

    final void dispatch(IncomingCall complete) {
        call = complete;
        dispatched = true;
        budget.dispatch(complete);
    }

    @Override
    public final void onReply(Outcome outcome, @Nullable Frame frame) {
        call = null;
        if (gone) {
            server.onOrphanAnswered();
        } else if (frame == null) {
            conclude(outcome);
        } else if (budget.replies.tryHoldReply(frame.size())) {
            replyBytes = frame.size();
            transferBegan = connection.now();
            mux.writer.send(this, FrameAccess.get().der(frame));
        } else {
            end(UNREAD);
        }
    }

    /** Ends a call whose reply has no frame. */
    void conclude(Outcome outcome) {
        end(outcome);
    }

    @Override
    Envelope wrap(Slice payload, boolean first, boolean last) {
        budget.replies.onReplyProgress();
        if (!last) {
            return new Data(id, false, payload);
        }
        drop(false);
        return new End(id, Outcome.ACCEPTED, payload);
    }

    @Override
    final long timeLeft(long now) {
        long stall = connection.limits.stallTimeout().toNanos();
        boolean waitsForPeer = inbound != null || (replyBytes > 0 && place == MuxWriter.Place.FOR_CREDIT);
        long patience = Math.min(stall - (now - lastProgress), STALLS_PER_FRAME * stall - (now - transferBegan));
        return Math.min(deadlineAt - now, waitsForPeer ? patience : stall);
    }

    @Override
    final void expire() {
        end(Outcome.timedOut(!dispatched));
    }

    final void end(Outcome outcome) {
        if (!gone) {
            mux.writer.control(new End(id, outcome, Slice.EMPTY));
            refusal = outcome;
            drop(outcome.status() == Status.TIMEOUT);
        }
    }

    /** Frees the stream and all it holds, and cancels its call if that is still running. */
    final void drop(boolean outOfTime) {
        if (gone) {
            return;
        }
        gone = true;
        mux.streams.remove(this);
        mux.writer.withdraw(this);
        discardInbound();
        budget.replies.releaseReply(replyBytes);
        connection.watchdog.onCall();
        IncomingCall running = call;
        server.onGone(running != null);
        if (running != null) {
            running.cancel(outOfTime);
        }
        onDropped(outOfTime);
        if (!dispatched) {
            budget.onRefused(header, refusal);
        }
    }

    /** Lets a streaming call free what it holds besides. It may be called while the connection is writing. */
    void onDropped(boolean outOfTime) {}
}
