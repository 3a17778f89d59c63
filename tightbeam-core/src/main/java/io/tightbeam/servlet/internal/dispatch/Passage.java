package io.tightbeam.servlet.internal.dispatch;

import io.micrometer.observation.Observation;
import io.tightbeam.frame.Frame;
import io.tightbeam.internal.util.ThreadState;
import io.tightbeam.servlet.Exchange;
import io.tightbeam.transport.internal.call.Outcome;
import io.tightbeam.transport.internal.priority.TaskQueue;
import java.util.List;
import java.util.concurrent.CompletionStage;
import java.util.concurrent.atomic.AtomicReference;
import org.jspecify.annotations.Nullable;

/**
 * Takes one frame through its stages, and reports the outcome once.
 *
 * <p>It moves between threads but is in one at a time. While no stage waits, it runs straight through on one thread.
 */
final class Passage implements Runnable {
    /** Takes a passage's outcome. Only an accepted one has a reply. */
    @FunctionalInterface
    interface Ending {
        void end(Outcome outcome, @Nullable Frame reply);
    }

    /** The rest of a stage that has waited. */
    @FunctionalInterface
    interface Continuation<T> {
        Stage.Step run(@Nullable T value, @Nullable Throwable failure);
    }

    private static final Stage PARKED = passage -> Stage.Step.WAIT;

    final ServerCall call;
    final Request request;

    /** Where the passage continues after a wait, if what follows may block. */
    final TaskQueue pool;

    private final List<Stage> stages;
    private final Ending ending;
    private int next;
    private @Nullable Stage resumed;
    private Outcome outcome = Outcome.ACCEPTED;
    private @Nullable Frame reply;
    private boolean ended;

    Passage(ServerCall call, Request request, TaskQueue pool, List<Stage> stages, Ending ending) {
        this.call = call;
        this.request = request;
        this.pool = pool;
        this.stages = stages;
        this.ending = ending;
    }

    /** Returns a passage through the stages after the current one, for a stage that wraps them. */
    Passage rest(Ending restEnding) {
        return new Passage(call, request, pool, stages.subList(next, stages.size()), restEnding);
    }

    /** Starts the passage on this thread, without the cost of opening the call's tracing scope. */
    void arrive() {
        if (advance()) {
            finish(outcome, reply);
        }
    }

    /** Runs the stages that are left, in the call's tracing scope, unless the caller has gone. */
    @Override
    public void run() {
        if (call.isCancelled()) {
            finish(call.abandoned(), null);
            return;
        }
        boolean over;
        Exchange outer = call.enter();
        ThreadState before = ThreadState.enter(call.route.servlet.loader());
        try (Observation.Scope scope = call.observation.openScope()) {
            over = advance();
        } catch (Throwable e) {
            outcome = call.explain(e, request);
            over = true;
        } finally {
            before.restore();
            call.leave(outer);
        }
        if (over) {
            finish(outcome, reply);
        }
    }

    /** Returns whether the passage has its outcome, rather than waiting. */
    private boolean advance() {
        try {
            Stage.Step step = Stage.Step.NEXT;
            Stage unfinished = resumed;
            if (unfinished != null) {
                resumed = null;
                step = unfinished.run(this);
            }
            while (step == Stage.Step.NEXT && next < stages.size()) {
                step = stages.get(next++).run(this);
            }
            return step != Stage.Step.WAIT;
        } catch (Throwable e) {
            outcome = call.explain(e, request);
            return true;
        }
    }

    /** For a stage to return: the passage ends with a refusal. */
    Stage.Step refuse(Outcome refusal) {
        return answer(refusal, null);
    }

    /** For a stage to return: the passage ends with this outcome and reply. */
    Stage.Step answer(Outcome last, @Nullable Frame frame) {
        outcome = last;
        reply = frame;
        return Stage.Step.END;
    }

    /** For a stage to return: the passage ends as if the stage had thrown {@code failure}. */
    Stage.Step fail(Throwable failure) {
        return refuse(call.explain(failure, request));
    }

    /** For a stage to return: {@code then} runs once {@code awaited} completes, on the thread that completes it. */
    <T extends @Nullable Object> Stage.Step await(CompletionStage<T> awaited, Continuation<T> then) {
        // Whichever of the two threads comes second finds the other's mark, and goes on.
        AtomicReference<@Nullable Stage> meeting = new AtomicReference<>();
        awaited.whenComplete((value, failure) -> {
            Stage rest = passage -> then.run(value, failure);
            if (meeting.getAndSet(rest) != null) {
                resumed = rest;
                run();
            }
        });
        Stage ready = meeting.getAndSet(PARKED);
        return ready == null ? Stage.Step.WAIT : ready.run(this);
    }

    /** For a stage to return: {@code rest} runs on a thread of the pool. */
    Stage.Step moveToPool(Stage rest) {
        resumed = rest;
        pool.resume(this);
        return Stage.Step.WAIT;
    }

    /** Has the next {@link #run()} begin with the stage that is waiting, rather than after it. */
    void repeatStage() {
        next--;
    }

    /** Ends a passage that is waiting. */
    void finish(Outcome last, @Nullable Frame frame) {
        if (!ended) {
            ended = true;
            ending.end(last, last.isAccepted() ? frame : null);
        }
    }
}
