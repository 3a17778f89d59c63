package io.tightbeam.transport.internal.session;

import io.tightbeam.der.internal.Slice;
import io.tightbeam.internal.util.TokenBucket;
import io.tightbeam.transport.Status;
import io.tightbeam.transport.internal.call.CallKind;
import io.tightbeam.transport.internal.call.Outcome;
import io.tightbeam.transport.internal.wire.Envelope;
import io.tightbeam.transport.internal.wire.Envelope.Cancel;
import io.tightbeam.transport.internal.wire.Envelope.Data;
import io.tightbeam.transport.internal.wire.Envelope.End;
import io.tightbeam.transport.internal.wire.Envelope.GoAway;
import io.tightbeam.transport.internal.wire.Envelope.Open;
import io.tightbeam.transport.internal.wire.Violation;
import java.time.Duration;
import org.jspecify.annotations.Nullable;

/** The serving side of a multiplexed connection. */
final class MuxServer implements Session {
    /** How many running calls a peer may cancel each second before it is sent to a fresh connection. */
    private static final int CANCELS_PER_SECOND = 1024;

    private static final Outcome TOO_MANY = Outcome.refused(Status.BUSY, "The connection has too many calls");

    final Connection connection;
    final InboundCallBudget budget;
    final Multiplexer<ServedStream> mux;

    final FrameAssembler wholeFrames;
    private final TokenBucket cancels;

    /** Calls whose stream is gone but whose handler has not answered; they still count against the cap. */
    private int orphans;

    private boolean goingAway;
    private long lastAccepted;

    MuxServer(InboundCallBudget budget) {
        this.connection = budget.connection;
        this.budget = budget;
        this.mux = new Multiplexer<>(connection);
        this.wholeFrames = new FrameAssembler(connection, budget.memory);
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
        if (mux.streams.size() + orphans >= connection.parameters.ownLimits().streams()) {
            mux.writer.control(new End(open.stream(), TOO_MANY, Slice.EMPTY));
            budget.onRefused(open.header(), TOO_MANY);
        } else {
            ServedStream stream =
                    open.kind() == CallKind.UNARY ? new ServedStream(this, open) : new ServedFlow(this, open);
            mux.streams.add(stream);
            stream.take(open.payload(), open.last());
        }
    }

    private void onData(Data data) {
        mux.checkChunk(data.payload());
        if (data.stream() > mux.lastPeerStream || (data.payload().length() == 0 && !data.last())) {
            throw new Violation("Data on stream " + data.stream() + " is empty or comes before its Open");
        }
        ServedStream stream = mux.find(data.stream());
        if (stream != null) {
            stream.take(data.payload(), data.last());
        }
    }

    private void onCancel(Cancel cancel) {
        ServedStream stream = mux.find(cancel.stream());
        if (stream != null) {
            boolean wasRunning = stream.call != null;
            stream.drop(cancel.code() == Cancel.TIMEOUT);
            if (wasRunning && !cancels.tryTake(connection.now())) {
                goAway(GoAway.CALM_DOWN);
            }
        }
    }

    /** Hears that a stream has left the table, perhaps before its handler has answered. */
    void onGone(boolean orphaned) {
        orphans += orphaned ? 1 : 0;
        finishIfDone();
    }

    void onOrphanAnswered() {
        orphans--;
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
        return Math.min(budget.replies.sweep(now), Multiplexer.sweep(mux.streams.snapshot(), now));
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
        mux.streams.snapshot().forEach(stream -> stream.drop(false));
    }

    @Override
    public boolean ping() {
        return mux.ping();
    }

    @Override
    public Envelope protest() {
        return mux.protest(lastAccepted);
    }
}
