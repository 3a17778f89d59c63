package io.tightbeam.transport.internal.session;

import io.tightbeam.der.internal.Slice;
import io.tightbeam.frame.Frame;
import io.tightbeam.frame.internal.FrameAccess;
import io.tightbeam.transport.Status;
import io.tightbeam.transport.internal.call.CallHeader;
import io.tightbeam.transport.internal.call.Outcome;
import io.tightbeam.transport.internal.wire.Envelope;
import io.tightbeam.transport.internal.wire.Envelope.Request;
import io.tightbeam.transport.internal.wire.Envelope.Response;
import io.tightbeam.transport.internal.wire.RecordLayer;
import io.tightbeam.transport.internal.wire.Violation;
import java.util.ArrayDeque;
import org.jspecify.annotations.Nullable;

/** The serving side of a connection whose requests are answered one by one, in order. */
final class SingleFlightServer implements Session {
    /** With more pipelined requests than this waiting, the socket is left unread. */
    private static final int MAX_WAITING = 8;

    /**
     * What each further one counts for beside its frame. They still come: the rest of a read, and under epoll all that the
     * system holds once the peer has ended its output.
     */
    private static final int SURPLUS_COST = 256;

    /** Room in a record for the response's own fields. */
    private static final int RESPONSE_OVERHEAD = 16;

    private final Connection connection;
    private final InboundCallBudget budget;
    private final ArrayDeque<Turn> turns = new ArrayDeque<>(2);
    private boolean draining;
    private boolean advancing;

    SingleFlightServer(InboundCallBudget budget) {
        this.connection = budget.connection;
        this.budget = budget;
    }

    @Override
    public void receive(Envelope envelope) {
        if (!(envelope instanceof Request request)) {
            throw new Violation("Expected a single-flight request but found "
                    + envelope.getClass().getSimpleName());
        }
        if (turns.size() > MAX_WAITING && !budget.memory.tryReserve(SURPLUS_COST)) {
            throw new Violation("No memory is free for more pipelined requests");
        }
        turns.add(new Turn(request));
        connection.link.setReading(turns.size() <= MAX_WAITING);
        startHead();
    }

    private void startHead() {
        Turn head = turns.peek();
        if (head != null) {
            head.start();
        }
    }

    @Override
    public @Nullable Envelope next() {
        Turn head = turns.peek();
        if (head == null || head.response == null) {
            return null;
        }
        removeHead();
        budget.replies.releaseReply(head.response.frame().length());
        if (!advancing && (draining || !turns.isEmpty())) {
            advancing = true;
            connection.post(this::advance);
        }
        return head.response;
    }

    private Turn removeHead() {
        Turn head = turns.remove();
        if (turns.size() > MAX_WAITING) {
            budget.memory.release(SURPLUS_COST);
        }
        return head;
    }

    private void advance() {
        advancing = false;
        connection.link.setReading(turns.size() <= MAX_WAITING);
        if (draining && turns.isEmpty()) {
            connection.finish();
        }
        startHead();
    }

    @Override
    public long sweep(long now) {
        Turn head = turns.peek();
        if (head == null || head.call == null || head.response != null) {
            return NEVER;
        }
        if (head.deadlineAt - now > 0) {
            return head.deadlineAt - now;
        }
        head.respond(Outcome.timedOut(false), Slice.EMPTY);
        head.call.cancel(true);
        return NEVER;
    }

    @Override
    public boolean isIdle() {
        return turns.isEmpty();
    }

    @Override
    public void drain() {
        draining = true;
        if (turns.isEmpty()) {
            connection.finish();
        }
    }

    @Override
    public void abort(String reason) {
        while (!turns.isEmpty()) {
            removeHead().abandon();
        }
    }

    @Override
    public boolean outlivesInput() {
        return true;
    }

    /** One request, from its arrival until its response is written. */
    private final class Turn implements IncomingCall.Owner {
        private final CallHeader header;
        private @Nullable Frame waiting;

        @Nullable
        IncomingCall call;

        @Nullable
        Response response;

        long deadlineAt;

        Turn(Request request) {
            header = request.header();
            if (draining) {
                refuse(Outcome.refused(Status.UNAVAILABLE, "The server is shutting down"));
                return;
            }
            FrameAssembler assembler = new FrameAssembler(connection, budget.memory);
            try {
                assembler.append(request.frame());
                waiting = assembler.finish();
            } catch (FrameAssembler.Refusal refusal) {
                assembler.discard();
                refuse(refusal.ofRequest());
            }
        }

        private void refuse(Outcome outcome) {
            respond(outcome, Slice.EMPTY);
            budget.onRefused(header, outcome);
        }

        void start() {
            Frame frame = waiting;
            if (frame != null) {
                waiting = null;
                deadlineAt = budget.deadlineFor(header);
                call = new IncomingCall(budget, this, header, frame, deadlineAt, null);
                budget.dispatch(call);
            }
        }

        @Override
        public void onReply(Outcome outcome, @Nullable Frame frame) {
            if (response != null) {
                return;
            }
            RecordLayer records = connection.parameters.records();
            if (frame == null) {
                respond(outcome, Slice.EMPTY);
            } else if (frame.size() + RESPONSE_OVERHEAD + records.overhead() > records.limit()) {
                String reason = "The reply has " + frame.size() + " bytes but a single-flight envelope holds "
                        + records.limit() + "; use a multiplexed client";
                respond(Outcome.failed(Status.FAILED, reason), Slice.EMPTY);
            } else {
                // Nothing else is unsent on this connection, so the reply is always held.
                budget.replies.tryHoldReply(frame.size());
                respond(outcome, Slice.of(FrameAccess.get().der(frame)));
            }
        }

        void respond(Outcome outcome, Slice frame) {
            response = new Response(outcome, frame);
            connection.wantFlush();
        }

        void abandon() {
            if (waiting != null) {
                budget.memory.release(waiting.size());
            }
            if (response != null) {
                budget.replies.releaseReply(response.frame().length());
            } else {
                response = new Response(Outcome.cancelled(false), Slice.EMPTY);
                if (call != null) {
                    call.cancel(false);
                }
            }
        }
    }
}
