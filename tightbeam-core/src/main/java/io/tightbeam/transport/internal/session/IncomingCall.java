package io.tightbeam.transport.internal.session;

import io.tightbeam.frame.Frame;
import io.tightbeam.internal.util.MemoryBudget;
import io.tightbeam.transport.Deadline;
import io.tightbeam.transport.Peer;
import io.tightbeam.transport.internal.call.CallHeader;
import io.tightbeam.transport.internal.call.InboundCall;
import io.tightbeam.transport.internal.call.InboundStreams;
import io.tightbeam.transport.internal.call.Outcome;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** A received request while the runtime has it. As a task, it brings the reply back onto the loop. */
final class IncomingCall implements InboundCall, Runnable {
    private static final Logger LOG = LoggerFactory.getLogger(IncomingCall.class);

    /** Takes the reply, on the loop. */
    interface Owner {
        void onReply(Outcome outcome, @Nullable Frame frame);
    }

    final ReplyWindow.Lane lane;

    /** Whether the window counts this call as running. Belongs to {@link ReplyWindow}. */
    boolean reckoned;

    private final InboundCallBudget budget;
    private final Owner owner;
    private final CallHeader header;
    private final Frame frame;
    private final long deadlineAt;
    private final @Nullable InboundStreams streams;

    private volatile boolean cancelled;
    private volatile boolean timedOut;
    private @Nullable Deadline deadline;

    /** Most calls have one at most, and so need no list. */
    private @Nullable Runnable firstCancelAction;

    private @Nullable List<Runnable> cancelActions;
    private long heldBytes;
    private boolean answered;
    private Outcome outcome = Outcome.ACCEPTED;
    private @Nullable Frame reply;

    IncomingCall(
            InboundCallBudget budget,
            Owner owner,
            CallHeader header,
            Frame frame,
            long deadlineAt,
            @Nullable InboundStreams streams) {
        this.streams = streams;
        this.budget = budget;
        this.owner = owner;
        this.header = header;
        this.frame = frame;
        this.deadlineAt = deadlineAt;
        this.lane = budget.replies.laneOf(budget.callerOf(header), header.servlet(), streams != null);
        this.heldBytes = streams == null ? frame.size() : 0;
    }

    /** Tells the runtime that nobody waits for the reply any more. */
    void cancel(boolean outOfTime) {
        Runnable first;
        List<Runnable> actions;
        synchronized (this) {
            timedOut |= outOfTime;
            cancelled = true;
            actions = cancelActions;
            cancelActions = null;
            first = firstCancelAction;
            firstCancelAction = null;
        }
        if (first != null) {
            runQuietly(first);
        }
        if (actions != null) {
            actions.forEach(IncomingCall::runQuietly);
        }
    }

    @Override
    public void onCancel(Runnable action) {
        synchronized (this) {
            if (!cancelled && firstCancelAction == null) {
                firstCancelAction = action;
                return;
            }
            if (!cancelled) {
                if (cancelActions == null) {
                    cancelActions = new ArrayList<>(2);
                }
                cancelActions.add(action);
                return;
            }
        }
        runQuietly(action);
    }

    private static void runQuietly(Runnable action) {
        try {
            action.run();
        } catch (RuntimeException e) {
            LOG.warn("A cancellation action failed", e);
        }
    }

    @Override
    public void reply(Outcome result, @Nullable Frame replyFrame) {
        outcome = result;
        reply = replyFrame;
        // A stream's chunks are posted, and its reply must not overtake them.
        if (streams == null) {
            budget.connection.run(this);
        } else {
            budget.connection.post(this);
        }
    }

    @Override
    public @Nullable InboundStreams streams() {
        return streams;
    }

    @Override
    public void run() {
        synchronized (this) {
            answered = true;
            budget.memory.release(heldBytes);
        }
        budget.connection.watchdog.onCall();
        owner.onReply(outcome, reply);
        budget.replies.onAnswered(this, reply != null ? reply.size() : outcome.isAccepted() ? 0 : -1);
        reply = null;
    }

    @Override
    public synchronized boolean tryReserve(int bytes) {
        boolean granted = !answered && budget.memory.tryReserve(bytes, heldBytes + bytes <= MemoryBudget.SMALL_CALL);
        heldBytes += granted ? bytes : 0;
        return granted;
    }

    @Override
    public Deadline deadline() {
        if (timedOut) {
            return Deadline.after(Duration.ZERO);
        }
        if (deadline == null) {
            deadline = Deadline.after(Duration.ofNanos(deadlineAt - budget.nanoClock.getAsLong()), budget.nanoClock);
        }
        return deadline;
    }

    @Override
    public String servlet() {
        return header.servlet();
    }

    @Override
    public Frame frame() {
        return frame;
    }

    @Override
    public Peer peer() {
        return budget.connection.parameters.peer();
    }

    @Override
    public Map<String, String> context() {
        return header.context();
    }

    @Override
    public boolean isCancelled() {
        return cancelled;
    }

    @Override
    public boolean tryStart() {
        return budget.replies.tryStart(this);
    }

    @Override
    public void whenMayStart(Runnable resume) {
        budget.replies.hold(this, resume);
    }

    @Override
    public long caller() {
        return budget.callerOf(header);
    }

    synchronized boolean isAnswered() {
        return answered;
    }
}
