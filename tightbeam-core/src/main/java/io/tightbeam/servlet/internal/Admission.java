package io.tightbeam.servlet.internal;

import io.tightbeam.frame.Priority;
import io.tightbeam.transport.internal.call.Outcome;

/** Stands between a servlet's gates and its handler, and says when each call may run. Thread-safe. */
public interface Admission {
    /** A call that wants to run. Exactly one of its methods is called. */
    interface Entrant {
        /** Runs the call, at once on this thread if it may and did not wait. False means that it was refused after all. */
        boolean begin(Slot slot, boolean waited);

        void refuse(Outcome outcome);
    }

    /** A running call's place, given up exactly once. */
    interface Slot {
        void release(Breaker.Evidence evidence);
    }

    void admit(Priority priority, Entrant entrant);
}
