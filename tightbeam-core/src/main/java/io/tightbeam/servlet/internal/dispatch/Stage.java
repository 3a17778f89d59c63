package io.tightbeam.servlet.internal.dispatch;

/** One step of a frame's way through a server. A stage is shared by all calls, and what it throws ends the passage. */
@FunctionalInterface
interface Stage {
    /** What follows a stage. */
    enum Step {
        /** The next stage runs now. */
        NEXT,
        /** The stage has arranged for the passage to be resumed or ended later. This thread must not touch it again. */
        WAIT,
        /** The passage has its outcome. */
        END
    }

    Step run(Passage passage);
}
