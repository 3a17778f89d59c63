package io.tightbeam.transport.internal.session;

import io.tightbeam.transport.internal.wire.ConnectionParameters;
import io.tightbeam.transport.internal.wire.Envelope;
import io.tightbeam.transport.internal.wire.Violation;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/** A served connection before its first envelope, whose tag shows whether the client multiplexes. */
final class NewServerSession implements Session {
    /** A client that has just connected is about to send a call, and should learn that it was not processed. */
    private static final long DRAIN_GRACE_NANOS = TimeUnit.MILLISECONDS.toNanos(500);

    private final InboundCallBudget budget;
    private long closeAt;
    private boolean draining;

    NewServerSession(InboundCallBudget budget) {
        this.budget = budget;
        this.closeAt = budget.connection.now()
                + budget.connection.limits.stallTimeout().toNanos();
    }

    @Override
    public void receive(Envelope envelope) {
        boolean single = envelope instanceof Envelope.Request || envelope instanceof Envelope.Response;
        if (budget.connection.parameters.multiplexing()
                == (single ? ConnectionParameters.Multiplexing.ON : ConnectionParameters.Multiplexing.OFF)) {
            throw new Violation("The first envelope goes against what the handshake agreed about multiplexing");
        }
        Session chosen = single ? new SingleFlightServer(budget) : new MuxServer(budget);
        budget.connection.replaceSession(chosen);
        if (draining) {
            chosen.drain();
        }
        chosen.receive(envelope);
    }

    @Override
    public @Nullable Envelope next() {
        return null;
    }

    @Override
    public long sweep(long now) {
        if (closeAt - now > 0) {
            return closeAt - now;
        }
        budget.connection.close("The peer sent nothing");
        return NEVER;
    }

    @Override
    public boolean isIdle() {
        return true;
    }

    @Override
    public void drain() {
        if (!draining) {
            draining = true;
            closeAt = budget.connection.now() + DRAIN_GRACE_NANOS;
            budget.connection.watchdog.wakeIn(DRAIN_GRACE_NANOS);
        }
    }

    @Override
    public void abort(String reason) {}
}
