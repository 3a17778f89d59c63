package io.tightbeam.transport.internal.session;

import io.tightbeam.frame.Frame;
import io.tightbeam.frame.internal.FrameAccess;
import io.tightbeam.frame.internal.Slice;
import io.tightbeam.transport.Status;
import io.tightbeam.transport.internal.CallHeader;
import io.tightbeam.transport.internal.Outcome;
import io.tightbeam.transport.internal.support.TokenBucket;
import io.tightbeam.transport.internal.wire.Envelope;
import io.tightbeam.transport.internal.wire.Envelope.Cancel;
import io.tightbeam.transport.internal.wire.Envelope.Data;
import io.tightbeam.transport.internal.wire.Envelope.End;
import io.tightbeam.transport.internal.wire.Envelope.GoAway;
import io.tightbeam.transport.internal.wire.Envelope.Open;
import io.tightbeam.transport.internal.wire.Violation;
import java.time.Duration;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The serving side of a multiplexed connection. */
final class MuxServer implements Session {
    /** How many running calls a peer may cancel each second before it is sent to a fresh connection. */
    private static final int CANCELS_PER_SECOND = 1024;

    /** A whole frame gets this many stall timeouts, or a peer could hold its memory for ever by a trickle. */
    private static final int STALLS_PER_FRAME = 10;

    private static final Outcome TOO_MANY = Outcome.refused(Status.BUSY, "The connection has too many calls");
    private static final Outcome NOT_UNARY = Outcome.refused(Status.INVALID, "The servlet takes no streams");
    private static final Outcome UNREAD = Outcome.failed(Status.FAILED, "Too many replies wait to be read");

    private final Connection connection;
    private final Intake intake;
    private final Multiplexer<Served> mux;
    private final TokenBucket cancels;

    /** Calls whose stream is gone but whose handler has not answered; they still count against the cap. */
    private int orphans;

    private boolean goingAway;
    private long lastAccepted;

    MuxServer(Intake intake) {
        this.connection = intake.connection;
        this.intake = intake;
        this.mux = new Multiplexer<>(connection);
        this.cancels = new TokenBucket(CANCELS_PER_SECOND, Duration.ofSeconds(1), connection.now());
    }

    @Override
    public void receive(Envelope envelope) {
        mux.writer.checkBacklog();
        if (envelope instanceof Open open) {
            onOpen(open);
        } else if (envelope instanceof Data data) {
            onData(data);
        } else if (envelope instanceof Cancel cancel) {
            onCancel(cancel);
        } else if (envelope instanceof GoAway) {
            goAway(GoAway.SHUTDOWN);
        } else {
            mux.receiveCommon(envelope);
        }
    }

    private void onOpen(Open open) {
        mux.checkOpened(open.stream(), true);
        mux.checkChunk(open.payload());
        if (goingAway) {
            mux.writer.control(new Cancel(open.stream(), Cancel.REJECTED));
            return;
        }
        lastAccepted = open.stream();
        if (mux.streams.size() + orphans >= connection.terms.ownLimits().streams()) {
            mux.writer.control(new End(open.stream(), TOO_MANY, Slice.EMPTY));
        } else if (open.kind() != Envelope.Kind.UNARY) {
            mux.writer.control(new End(open.stream(), NOT_UNARY, Slice.EMPTY));
        } else {
            Served stream = new Served(open);
            mux.streams.put(stream.id, stream);
            stream.take(open.payload(), open.last());
        }
    }

    private void onData(Data data) {
        mux.checkChunk(data.payload());
        if (data.stream() > mux.lastPeerStream || (data.payload().length() == 0 && !data.last())) {
            throw new Violation("Data on stream " + data.stream() + " is empty or comes before its Open");
        }
        Served stream = mux.find(data.stream());
        if (stream != null) {
            stream.take(data.payload(), data.last());
        }
    }

    private void onCancel(Cancel cancel) {
        Served stream = mux.find(cancel.stream());
        if (stream != null) {
            boolean wasRunning = stream.call != null;
            stream.drop(cancel.code() == Cancel.TIMEOUT);
            if (wasRunning && !cancels.tryTake(connection.now())) {
                goAway(GoAway.CALM_DOWN);
            }
        }
    }

    private void goAway(long code) {
        if (!goingAway) {
            goingAway = true;
            mux.writer.control(new GoAway(lastAccepted, code));
        }
        finishIfDone();
    }

    private void finishIfDone() {
        if (goingAway && mux.streams.isEmpty()) {
            connection.finish();
        }
    }

    @Override
    public @Nullable Envelope next() {
        return mux.writer.next();
    }

    @Override
    public long sweep(long now) {
        return Multiplexer.sweep(List.copyOf(mux.streams.values()), now);
    }

    @Override
    public boolean isIdle() {
        return mux.streams.isEmpty();
    }

    @Override
    public void drain() {
        goAway(GoAway.SHUTDOWN);
    }

    @Override
    public void abort(String reason) {
        List.copyOf(mux.streams.values()).forEach(stream -> stream.drop(false));
    }

    @Override
    public boolean ping() {
        return mux.ping();
    }

    @Override
    public Envelope protest() {
        return mux.protest(lastAccepted);
    }

    /** A call from its first chunk until its End is written. */
    private final class Served extends MuxStream implements IncomingCall.Owner {
        private final CallHeader header;

        /** Set while the runtime has the call. */
        @Nullable
        IncomingCall call;

        private boolean dispatched;
        private boolean gone;
        private int replyBytes;
        private long transferBegan = connection.now();

        Served(Open open) {
            super(connection.terms);
            this.id = open.stream();
            this.header = open.header();
            this.deadlineAt = intake.deadlineFor(header);
            this.inbound = new FrameAssembler(connection, intake.memory);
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
                complete = new IncomingCall(intake, this, header, request.finish(), deadlineAt);
            } catch (FrameAssembler.Refusal refusal) {
                end(refusal.ofRequest());
                return;
            }
            inbound = null;
            call = complete;
            dispatched = true;
            intake.dispatch(complete);
        }

        @Override
        public void onReply(Outcome outcome, @Nullable Frame frame) {
            call = null;
            if (gone) {
                orphans--;
            } else if (frame == null) {
                end(outcome);
            } else if (intake.tryHoldReply(frame.size())) {
                replyBytes = frame.size();
                transferBegan = connection.now();
                mux.writer.send(this, FrameAccess.get().der(frame));
            } else {
                end(UNREAD);
            }
        }

        @Override
        Envelope wrap(Slice payload, boolean first, boolean last) {
            intake.onReplyProgress();
            if (!last) {
                return new Data(id, false, payload);
            }
            drop(false);
            return new End(id, Outcome.ACCEPTED, payload);
        }

        @Override
        long timeLeft(long now) {
            long stall = connection.limits.stallTimeout().toNanos();
            boolean waitsForPeer = inbound != null || place == MuxWriter.Place.FOR_CREDIT;
            long patience = Math.min(stall - (now - lastProgress), STALLS_PER_FRAME * stall - (now - transferBegan));
            return Math.min(deadlineAt - now, waitsForPeer ? patience : stall);
        }

        @Override
        void expire() {
            end(Outcome.timedOut(!dispatched));
        }

        private void end(Outcome outcome) {
            if (!gone) {
                mux.writer.control(new End(id, outcome, Slice.EMPTY));
                drop(outcome.status() == Status.TIMEOUT);
            }
        }

        /** Frees the stream and all it holds, and cancels its call if that is still running. */
        void drop(boolean outOfTime) {
            if (gone) {
                return;
            }
            gone = true;
            mux.streams.remove(id);
            mux.writer.withdraw(this);
            discardInbound();
            intake.releaseReply(replyBytes);
            connection.watchdog.onCall();
            if (call != null) {
                orphans++;
                call.cancel(outOfTime);
            }
            finishIfDone();
        }
    }
}
