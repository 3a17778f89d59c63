package io.tightbeam.transport.internal.session;

import io.tightbeam.der.DerWriter;
import io.tightbeam.der.internal.Slice;
import io.tightbeam.frame.internal.FrameAccess;
import io.tightbeam.transport.Status;
import io.tightbeam.transport.internal.call.OutboundCall;
import io.tightbeam.transport.internal.call.Outcome;
import io.tightbeam.transport.internal.wire.Envelope;
import io.tightbeam.transport.internal.wire.Envelope.Request;
import io.tightbeam.transport.internal.wire.Envelope.Response;
import io.tightbeam.transport.internal.wire.RecordLayer;
import io.tightbeam.transport.internal.wire.Violation;
import org.jspecify.annotations.Nullable;

/** The calling side of a connection that carries one call at a time. Giving a call up costs the connection. */
final class SingleFlightClient extends ClientSession {
    private @Nullable OutboundCall current;
    private @Nullable Request unsent;
    private long deadlineAt;

    SingleFlightClient(Connection connection, Owner owner) {
        super(connection, owner, 1);
    }

    @Override
    Runnable starter(OutboundCall call) {
        return () -> start(call);
    }

    private void start(OutboundCall call) {
        call.heldBy(cancelled -> connection.post(() -> giveUp(cancelled, Outcome.cancelled(unsent != null))));
        long timeLeft = call.deadline().remaining().toNanos();
        if (!admit(call, timeLeft)) {
            return;
        }
        if (call.streams() != null) {
            complete(call, Outcome.refused(Status.INVALID, "A stream needs a multiplexed connection"), null);
            return;
        }
        deadlineAt = connection.now() + timeLeft;
        Request request = new Request(Slice.of(FrameAccess.get().der(call.frame())), headerOf(call, deadlineAt));
        DerWriter header = new DerWriter(64);
        connection.dialect.writeHeader(request.header(), false, header);
        RecordLayer records = connection.parameters.records();
        int size = DerWriter.sizeOf(DerWriter.sizeOf(call.frame().size() + header.size())) + records.overhead();
        // Checked before a record is numbered for it, so that the connection stays good for the next call.
        if (size > records.limit()) {
            String reason = "The request needs " + size + " bytes but a single-flight envelope holds " + records.limit()
                    + "; send less, raise the envelope limit on both ends, or multiplex";
            complete(call, Outcome.refused(Status.INVALID, reason), null);
            return;
        }
        current = call;
        unsent = request;
        connection.wantFlush();
    }

    @SuppressWarnings("ReferenceEquality")
    private void giveUp(OutboundCall call, Outcome outcome) {
        if (current == call) {
            current = null;
            unsent = null;
            retire();
            complete(call, outcome, null);
            connection.link.reset();
        }
    }

    @Override
    public void receive(Envelope envelope) {
        OutboundCall call = current;
        if (call == null || unsent != null || !(envelope instanceof Response response)) {
            throw new Violation("A " + envelope.getClass().getSimpleName() + " envelope is out of place");
        }
        current = null;
        if (response.outcome().isAccepted()) {
            completeWith(call, new FrameAssembler(connection, memory), response.frame());
        } else {
            complete(call, response.outcome(), null);
        }
        if (isRetired()) {
            connection.finish();
        }
    }

    @Override
    public @Nullable Envelope next() {
        Request request = unsent;
        unsent = null;
        return request;
    }

    @Override
    public long sweep(long now) {
        if (current == null) {
            return NEVER;
        }
        if (deadlineAt - now > 0) {
            return deadlineAt - now;
        }
        giveUp(current, Outcome.timedOut(unsent != null));
        return NEVER;
    }

    @Override
    public boolean isIdle() {
        return current == null;
    }

    @Override
    public void drain() {
        retire();
        if (current == null) {
            connection.finish();
        }
    }

    @Override
    public void abort(String reason) {
        retire();
        OutboundCall call = current;
        current = null;
        if (call != null && unsent != null) {
            giveBack(call, reason);
        } else if (call != null) {
            complete(call, Outcome.lost(reason), null);
        }
    }
}
