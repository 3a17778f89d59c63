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
    final class Ticket implements Admission.Entrant {
        private final Passage passage;
        private Admission.@Nullable Slot slot;
        private boolean inSequence;

        private Ticket(Passage passage) {
            this.passage = passage;
        }

        private void takeTurn(Sequencer line) {
            inSequence = true;
            Sequencer.Turn turn = line.enter(idHash(), this::schedule);
            if (turn == Sequencer.Turn.NOW) {
                schedule();
            } else if (turn == Sequencer.Turn.FULL) {
                inSequence = false;
                refuse(QUEUE_FULL);
            }
        }

        private void schedule() {
            if (hive != null) {
                hive.admit(passage.call.priority(), this);
            } else if (runsInline()) {
                passage.run();
            } else if (!passage.pool.offer(passage.call.priority(), passage)) {
                refuse(QUEUE_FULL);
            }
        }

        @Override
        public boolean begin(Admission.Slot given, boolean waited) {
            slot = given;
            if (!waited && runsInline()) {
                passage.run();
            } else if (!passage.pool.offerAdmitted(passage.call.priority(), passage)) {
                slot = null;
                refuse(CLOSED);
                return false;
            }
            return true;
        }

        @Override
        public void refuse(Outcome outcome) {
            passage.finish(outcome, null);
        }

        /** Frees the hive's instance, and tells its circuit breaker what the call showed. */
        void releaseSlot(Breaker.Evidence evidence) {
            if (slot != null) {
                slot.release(evidence);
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
}
