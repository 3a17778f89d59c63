package io.tightbeam.transport.internal.session;

import io.tightbeam.transport.Status;
import io.tightbeam.transport.internal.call.OutboundCall;
import io.tightbeam.transport.internal.call.OutboundStreams;
import io.tightbeam.transport.internal.call.Outcome;
import io.tightbeam.transport.internal.wire.Envelope;
import io.tightbeam.transport.internal.wire.Envelope.Cancel;
import io.tightbeam.transport.internal.wire.Envelope.Data;
import io.tightbeam.transport.internal.wire.Envelope.End;
import io.tightbeam.transport.internal.wire.Envelope.GoAway;
import io.tightbeam.transport.internal.wire.Envelope.Open;
import io.tightbeam.transport.internal.wire.Violation;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The calling side of a multiplexed connection. */
final class MuxClient extends ClientSession {
    /** Leaves room below 2^32 for the calls that are queued when the connection is retired. */
    private static final long LAST_ID = Integer.MAX_VALUE;

    final Multiplexer<CallingStream> mux;
    final FrameAssembler wholeFrames;
    private long nextId = 1;

    /** Calls started and not yet ended, with or without an id. */
    private int active;

    private long cancels;
    private boolean saidGoodbye;

    MuxClient(Connection connection, Owner owner) {
        super(connection, owner, connection.parameters.peerLimits().streams());
        this.mux = new Multiplexer<>(connection);
        this.wholeFrames = new FrameAssembler(connection, memory);
    }

    @Override
    Runnable starter(OutboundCall call) {
        OutboundStreams streams = call.streams();
        return streams == null ? new CallingStream(this, call) : new CallingFlow(this, call, streams);
    }

    void onStarted() {
        active++;
    }

    void onEnded() {
        active--;
        finishIfDone();
    }

    void assignId(CallingStream stream) {
        stream.id = nextId;
        nextId += 2;
        mux.streams.add(stream);
        if (stream.id >= LAST_ID) {
            retire();
        }
    }

    /** Retires the connection unless one more call, and all those on it, could be cancelled within the peer's allowance. */
    void checkAllowance() {
        if (cancels + active >= connection.dialect.peerLimits().cancelsPerConnection()) {
            drain();
        }
    }

    void cancel(long id, long code) {
        cancels++;
        mux.writer.control(new Cancel(id, code));
    }

    @Override
    public void receive(Envelope envelope) {
        mux.writer.checkBacklog();
        if (envelope instanceof End end) {
            mux.checkChunk(end.payload());
            CallingStream stream = mux.find(end.stream());
            if (stream != null) {
                stream.onEnd(end);
            }
        } else if (envelope instanceof Data data) {
            onData(data);
        } else if (envelope instanceof Cancel cancel) {
            CallingStream stream = mux.find(cancel.stream());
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
        CallingStream stream = mux.find(data.stream());
        if (stream == null) {
            return;
        }
        if (data.last() || data.payload().length() == 0) {
            throw new Violation("Reply data on stream " + data.stream() + " is empty or marked last");
        }
        stream.onData(data.payload());
    }

    private void onGoAway(GoAway goAway) {
        retire();
        for (CallingStream stream : all()) {
            if (stream.id == 0 || stream.id > goAway.lastStream()) {
                stream.reroute("The server is going away");
            }
        }
        finishIfDone();
    }

    private List<CallingStream> all() {
        List<CallingStream> all = mux.streams.snapshot();
        for (MuxStream queued : mux.writer.queued()) {
            if (queued.id == 0) {
                all.add((CallingStream) queued);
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
        for (CallingStream stream : all()) {
            if (stream.isUnseen()) {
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
}
