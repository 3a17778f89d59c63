package io.tightbeam.transport.internal.session;

import io.tightbeam.frame.internal.FrameAccess;
import io.tightbeam.frame.internal.Slice;
import io.tightbeam.transport.Status;
import io.tightbeam.transport.internal.OutboundCall;
import io.tightbeam.transport.internal.Outcome;
import io.tightbeam.transport.internal.wire.Envelope;
import io.tightbeam.transport.internal.wire.Envelope.Cancel;
import io.tightbeam.transport.internal.wire.Envelope.Data;
import io.tightbeam.transport.internal.wire.Envelope.End;
import io.tightbeam.transport.internal.wire.Envelope.GoAway;
import io.tightbeam.transport.internal.wire.Envelope.Open;
import io.tightbeam.transport.internal.wire.Violation;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** The calling side of a multiplexed connection. */
final class MuxClient extends ClientSession {
    /** Leaves room below 2^32 for the calls that are queued when the connection is retired. */
    private static final long LAST_ID = Integer.MAX_VALUE;

    private final Multiplexer<Calling> mux;
    private long nextId = 1;

    /** Calls started and not yet ended, with or without an id. */
    private int active;

    private boolean saidGoodbye;

    MuxClient(Connection connection, Owner owner) {
        super(connection, owner, connection.terms.peerLimits().streams());
        this.mux = new Multiplexer<>(connection);
    }

    @Override
    Runnable starter(OutboundCall call) {
        return new Calling(call);
    }

    @Override
    public void receive(Envelope envelope) {
        mux.writer.checkBacklog();
        if (envelope instanceof End end) {
            mux.checkChunk(end.payload());
            Calling stream = mux.find(end.stream());
            if (stream != null) {
                stream.onEnd(end);
            }
        } else if (envelope instanceof Data data) {
            onData(data);
        } else if (envelope instanceof Cancel cancel) {
            Calling stream = mux.find(cancel.stream());
            if (stream != null) {
                stream.fail(outcomeOf(cancel));
            }
        } else if (envelope instanceof GoAway goAway) {
            onGoAway(goAway);
        } else if (envelope instanceof Open open) {
            mux.checkOpened(open.stream(), false);
            mux.writer.control(new Cancel(open.stream(), Cancel.REJECTED));
        } else {
            mux.receiveCommon(envelope);
        }
    }

    private static Outcome outcomeOf(Cancel cancel) {
        if (cancel.code() == Cancel.REJECTED) {
            return Outcome.refused(Status.BUSY, "The server rejected the call");
        }
        return cancel.code() == Cancel.TIMEOUT ? Outcome.timedOut(false) : Outcome.cancelled(false);
    }

    private void onData(Data data) {
        mux.checkChunk(data.payload());
        Calling stream = mux.find(data.stream());
        if (stream == null) {
            return;
        }
        if (data.last() || data.payload().length() == 0) {
            throw new Violation("Reply data on stream " + data.stream() + " is empty or marked last");
        }
        mux.spendCredit(stream, false);
        try {
            stream.reply().append(data.payload());
        } catch (FrameAssembler.Refusal refusal) {
            stream.giveUp(Cancel.CANCELLED, refusal.ofReply());
        }
    }

    private void onGoAway(GoAway goAway) {
        retire();
        for (Calling stream : all()) {
            if (stream.id == 0 || stream.id > goAway.lastStream()) {
                stream.reroute("The server is going away");
            }
        }
        finishIfDone();
    }

    private List<Calling> all() {
        List<Calling> all = new ArrayList<>(mux.streams.values());
        for (MuxStream queued : mux.writer.queued()) {
            if (queued.id == 0) {
                all.add((Calling) queued);
            }
        }
        return all;
    }

    private void finishIfDone() {
        if (isRetired() && active == 0 && !saidGoodbye) {
            saidGoodbye = true;
            mux.writer.control(new GoAway(mux.lastPeerStream, GoAway.SHUTDOWN));
            connection.finish();
        }
    }

    @Override
    public @Nullable Envelope next() {
        return mux.writer.next();
    }

    @Override
    public long sweep(long now) {
        return Multiplexer.sweep(all(), now);
    }

    @Override
    public boolean isIdle() {
        return active == 0;
    }

    @Override
    public void drain() {
        retire();
        finishIfDone();
    }

    @Override
    public void abort(String reason) {
        retire();
        for (Calling stream : all()) {
            if (stream.isUnsent()) {
                stream.reroute(reason);
            } else {
                stream.fail(Outcome.lost(reason));
            }
        }
    }

    @Override
    public boolean ping() {
        return mux.ping();
    }

    @Override
    public Envelope protest() {
        return mux.protest(mux.lastPeerStream);
    }

    /** A call from being queued until it ends. As a task it starts the call; as a consumer it hears of cancellation. */
    private final class Calling extends MuxStream implements Runnable, Consumer<OutboundCall> {
        private final OutboundCall call;
        private boolean open;

        Calling(OutboundCall call) {
            super(connection.terms);
            this.call = call;
        }

        @Override
        public void run() {
            call.heldBy(this);
            long timeLeft = call.deadline().remaining().toNanos();
            if (admit(call, timeLeft)) {
                open = true;
                active++;
                deadlineAt = connection.now() + timeLeft;
                mux.writer.send(this, FrameAccess.get().der(call.frame()));
            }
        }

        @Override
        public void accept(OutboundCall cancelled) {
            connection.post(() -> giveUp(Cancel.CANCELLED, Outcome.cancelled(isUnsent())));
        }

        /** The id is drawn here, as the Open is written, so that ids reach the wire in order. */
        @Override
        Envelope wrap(Slice payload, boolean first, boolean last) {
            if (!first) {
                return new Data(id, last, payload);
            }
            id = nextId;
            nextId += 2;
            mux.streams.put(id, this);
            if (id >= LAST_ID) {
                retire();
            }
            return new Open(id, last, Envelope.Kind.UNARY, payload, headerOf(call, deadlineAt));
        }

        /** Returns whether the request's last chunk is still here, so that no handler can have seen it. */
        boolean isUnsent() {
            return outbound != null;
        }

        FrameAssembler reply() {
            if (inbound == null) {
                inbound = new FrameAssembler(connection, memory);
            }
            return inbound;
        }

        void onEnd(End end) {
            if (end.payload().length() > 0) {
                mux.spendCredit(this, true);
            }
            if (isUnsent()) {
                // Some servers keep counting a request that was answered early until they hear that it is over.
                mux.writer.control(new Cancel(id, Cancel.CANCELLED));
            }
            if (end.outcome().isAccepted()) {
                FrameAssembler assembler = reply();
                inbound = null;
                leave();
                completeWith(call, assembler, end.payload());
            } else {
                fail(end.outcome());
            }
        }

        @Override
        void expire() {
            giveUp(Cancel.TIMEOUT, Outcome.timedOut(isUnsent()));
        }

        void giveUp(long code, Outcome outcome) {
            if (open && id != 0) {
                mux.writer.control(new Cancel(id, code));
            }
            fail(outcome);
        }

        void fail(Outcome outcome) {
            if (open) {
                leave();
                complete(call, outcome, null);
            }
        }

        void reroute(String reason) {
            if (open) {
                leave();
                giveBack(call, reason);
            }
        }

        private void leave() {
            open = false;
            active--;
            mux.streams.remove(id);
            mux.writer.withdraw(this);
            discardInbound();
            finishIfDone();
        }
    }
}
