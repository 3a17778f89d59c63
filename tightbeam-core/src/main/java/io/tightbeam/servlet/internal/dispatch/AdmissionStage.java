package io.tightbeam.servlet.internal.dispatch;

import static java.util.Objects.requireNonNull;

import io.tightbeam.frame.Priority;
import io.tightbeam.servlet.internal.Admission;
import io.tightbeam.servlet.internal.Breaker;
import io.tightbeam.servlet.internal.Sequencer;
import io.tightbeam.transport.FrameInterceptor;
import io.tightbeam.transport.Status;
import io.tightbeam.transport.internal.call.Outcome;
import java.util.Arrays;
import java.util.concurrent.atomic.AtomicReference;
import org.jspecify.annotations.Nullable;

/**
 * Decides when and on which thread a call goes on. It waits for its turn if the servlet is ordered, then for a free
 * instance if this is a hive, and then for a handler thread unless it may stay on the event loop.
 */
final class AdmissionStage implements Stage {
    static final Outcome QUEUE_FULL = Outcome.refused(Status.BUSY, "The server's queue is full");
    private static final Outcome CLOSED = Outcome.refused(Status.UNAVAILABLE, "The server has closed");

    private final @Nullable Admission hive;
    private final @Nullable Sequencer sequencer;

    AdmissionStage(@Nullable Admission hive, boolean ordered) {
        this.hive = hive;
        this.sequencer = ordered ? new Sequencer() : null;
    }

    @Override
    public Step run(Passage passage) {
        Ticket ticket = new Ticket(passage);
        passage.call.ticket = ticket;
        if (sequencer == null || passage.request.kind != FrameInterceptor.Kind.UNARY) {
            ticket.schedule();
        } else {
            ticket.takeTurn(sequencer);
        }
        return Step.WAIT;
    }

    /** One call's place. The call gives it up as it ends. */
    final class Ticket {
        private final Passage passage;
        private Admission.@Nullable Slot slot;
        private boolean inSequence;
        private boolean watched;
        private volatile @Nullable Wait wait;

        private Ticket(Passage passage) {
            this.passage = passage;
        }

        private void takeTurn(Sequencer line) {
            inSequence = true;
            Runnable onTurn = this::schedule;
            Sequencer.Turn turn = line.enter(idHash(), onTurn);
            if (turn == Sequencer.Turn.NOW) {
                schedule();
            } else if (turn == Sequencer.Turn.FULL) {
                inSequence = false;
                passage.finish(QUEUE_FULL, null);
            } else {
                passage.call.onCancel(() -> {
                    if (line.withdraw(idHash(), onTurn)) {
                        inSequence = false;
                        passage.finish(passage.call.abandoned(), null);
                    }
                });
            }
        }

        private void schedule() {
            if (hive != null) {
                hive.admit(passage.call.priority(), passage.call.inbound.caller(), beginWaiting());
            } else if (runsInline()) {
                passage.run();
                return;
            } else {
                Wait queued = beginWaiting();
                if (!passage.pool.offer(passage.call.priority(), queued)) {
                    queued.refuse(QUEUE_FULL);
                }
            }
            withdrawIfCancelled();
        }

        private boolean begin(Admission.Slot given, boolean waited) {
            slot = given;
            if (!waited && runsInline()) {
                passage.run();
                return true;
            }
            Wait queued = beginWaiting();
            if (passage.pool.offerAdmitted(passage.call.priority(), queued) || queued.claim() == null) {
                return true;
            }
            slot = null;
            passage.finish(CLOSED, null);
            return false;
        }

        /** Gives up the thread and the instance until the caller has room for the reply, and then queues afresh. */
        void awaitReader() {
            releaseSlot(Breaker.Evidence.NOTHING);
            passage.repeatStage();
            Wait held = beginWaiting();
            passage.call.inbound.whenMayStart(() -> {
                if (held.claim() != null) {
                    schedule();
                }
            });
            withdrawIfCancelled();
        }

        private Wait beginWaiting() {
            if (!watched) {
                watched = true;
                passage.call.onCancel(this::withdrawIfCancelled);
            }
            Wait next = new Wait(this);
            wait = next;
            return next;
        }

        /** Ends a call that waits for a caller who has gone. Behind a stuck servlet it would hold its connection's room for ever. */
        private void withdrawIfCancelled() {
            Wait current = wait;
            if (current != null && passage.call.isCancelled()) {
                current.refuse(passage.call.abandoned());
            }
        }

        /** Frees the hive's instance, and tells its circuit breaker what the call showed. */
        void releaseSlot(Breaker.Evidence evidence) {
            Admission.Slot held = slot;
            slot = null;
            if (held != null) {
                boolean failed =
                        evidence == Breaker.Evidence.FAILS && passage.request.kind == FrameInterceptor.Kind.UNARY;
                held.release(evidence, failed ? (long) idHash() << Integer.SIZE ^ passage.request.frame.order() : 0);
            }
        }

        /** Lets the next call with this id run. */
        void endTurn() {
            Runnable following = inSequence ? requireNonNull(sequencer).leave(idHash()) : null;
            // Through the queue, so that a long line of quick refusals does not deepen the stack.
            if (following != null && !passage.pool.offerAdmitted(Priority.CRITICAL, following)) {
                following.run();
            }
        }

        private boolean runsInline() {
            return passage.call.route.runsInline(passage.request.frame);
        }

        private int idHash() {
            return Arrays.hashCode(passage.request.frame.id());
        }
    }

    /** What stands in a queue for a call. Whoever claims it first goes on with the call, and it holds no memory after that. */
    @SuppressWarnings("serial")
    private static final class Wait extends AtomicReference<@Nullable Ticket> implements Runnable, Admission.Entrant {
        Wait(Ticket ticket) {
            super(ticket);
        }

        @Nullable
        Ticket claim() {
            return getAndSet(null);
        }

        @Override
        public void run() {
            Ticket ticket = claim();
            if (ticket != null) {
                ticket.passage.run();
            }
        }

        @Override
        public boolean begin(Admission.Slot slot, boolean waited) {
            Ticket ticket = claim();
            return ticket != null && ticket.begin(slot, waited);
        }

        @Override
        public void refuse(Outcome outcome) {
            Ticket ticket = claim();
            if (ticket != null) {
                ticket.passage.finish(outcome, null);
            }
        }
    }
}
