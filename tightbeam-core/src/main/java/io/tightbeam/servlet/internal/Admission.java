package io.tightbeam.servlet.internal;

import io.tightbeam.frame.Priority;
import io.tightbeam.transport.internal.call.Outcome;

/** Stands between a servlet's gates and its handler, and says when each call may run. Thread-safe. */
public interface Admission {
    /** A call that wants to run. One of its methods is called, once. */
    interface Entrant {
        /** Runs the call, at once on this thread if it may and did not wait. False means that it does not take the slot. */
        boolean begin(Slot slot, boolean waited);

        void refuse(Outcome outcome);
    }

    /** A running call's place, given up exactly once. */
    interface Slot {
        /** Frees the place. If the call failed, {@code frame} is a hash of its id and order, or 0 for a stream. */
        void release(Breaker.Evidence evidence, long frame);
    }

    void admit(Priority priority, long caller, Entrant entrant);
}
