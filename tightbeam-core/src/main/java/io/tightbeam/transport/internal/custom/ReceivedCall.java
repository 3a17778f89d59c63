package io.tightbeam.transport.internal.custom;

import io.tightbeam.frame.Frame;
import io.tightbeam.internal.util.MemoryBudget;
import io.tightbeam.internal.util.MemoryLease;
import io.tightbeam.internal.util.PeerText;
import io.tightbeam.internal.util.ThrottledLog;
import io.tightbeam.transport.Deadline;
import io.tightbeam.transport.FrameCall;
import io.tightbeam.transport.FrameReceiver;
import io.tightbeam.transport.FrameReply;
import io.tightbeam.transport.Peer;
import io.tightbeam.transport.internal.call.CallHeader;
import io.tightbeam.transport.internal.call.InboundCall;
import io.tightbeam.transport.internal.call.Outcome;
import java.time.Duration;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** A call from a {@link FrameReceiver}, while the server has it. */
final class ReceivedCall implements InboundCall {
    private static final ThrottledLog LOG = new ThrottledLog(FrameReceiver.class);

    private final FrameCall call;
    private final CallHeader header;
    private final @Nullable Duration maxAge;
    private final MemoryLease memory;
    private final Consumer<ReceivedCall> onReplied;
    private final CompletableFuture<FrameReply> answer = new CompletableFuture<>();

    /** Completes with the caller's outcome if the call is given up, or with an accepted one if the server replies first. */
    private final CompletableFuture<Outcome> ended = new CompletableFuture<>();

    ReceivedCall(
            FrameCall call,
            CallHeader header,
            @Nullable Duration maxAge,
            MemoryBudget budget,
            Consumer<ReceivedCall> onReplied) {
        this.call = call;
        this.header = header;
        this.maxAge = maxAge;
        this.memory = new MemoryLease(budget);
        this.onReplied = onReplied;
        ended.thenAccept(outcome -> {
            if (!outcome.isAccepted()) {
                answer.complete(outcome.toReply(null));
            }
        });
        answer.whenComplete((reply, failure) -> abandon(Outcome.cancelled(false)));
    }

    CompletableFuture<FrameReply> answer() {
        return answer;
    }

    void watchDeadline() {
        ended.completeOnTimeout(Outcome.timedOut(false), deadline().remaining().toNanos(), TimeUnit.NANOSECONDS);
    }

    /** Answers the transport now, and tells the server that nobody waits for its reply. */
    void abandon(Outcome outcome) {
        ended.complete(outcome);
    }

    @Override
    public void reply(Outcome outcome, @Nullable Frame frame) {
        memory.close();
        if (ended.complete(Outcome.ACCEPTED)) {
            // The cause stays here, so that no transport can send it to a peer by mistake.
            answer.complete(new Outcome(outcome.status(), PeerText.clean(outcome.reason()), outcome.unprocessed(), null)
                    .toReply(frame));
        }
        onReplied.accept(this);
    }

    @Override
    public boolean isCancelled() {
        return !ended.getNow(Outcome.ACCEPTED).isAccepted();
    }

    @Override
    public void onCancel(Runnable action) {
        ended.thenRun(() -> {
            try {
                if (isCancelled()) {
                    action.run();
                }
            } catch (RuntimeException e) {
                LOG.warn().setCause(e).log("A cancellation action failed");
            }
        });
    }

    @Override
    public boolean tryReserve(int bytes) {
        return memory.tryReserve(bytes);
    }

    @Override
    public String servlet() {
        return header.servlet();
    }

    @Override
    public Frame frame() {
        return call.frame();
    }

    @Override
    public Peer peer() {
        return call.peer();
    }

    @Override
    public @Nullable Duration maxAge() {
        return maxAge;
    }

    @Override
    public Deadline deadline() {
        return call.deadline();
    }

    @Override
    public Map<String, String> context() {
        return header.context();
    }
}
