package io.tightbeam.transport;

import static java.util.Objects.requireNonNull;

import io.tightbeam.frame.Frame;
import io.tightbeam.frame.internal.body.MessageType;
import io.tightbeam.internal.util.Futures;
import io.tightbeam.transport.internal.call.OutboundCall;
import io.tightbeam.transport.internal.call.Outcome;
import io.tightbeam.transport.internal.observe.Observations;
import io.tightbeam.transport.internal.wire.Frames;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/** One unary call, from its request through its attempts to its result. */
final class ClientCall<Q, R> extends CallSteps<Q, R> implements OutboundCall.Completion, Runnable {
    /** Transports end every call by its deadline; this only bounds the wait should one fail to. */
    private static final Duration GRACE = Duration.ofSeconds(5);

    private final Result result = new Result();

    private @Nullable CompletableFuture<@Nullable Void> waiter;
    private volatile @Nullable OutboundCall attempt;
    private int retries;
    private boolean mayHaveRun;
    private Outcome outcome = Outcome.ACCEPTED;
    private @Nullable Frame sent;
    private @Nullable Frame reply;

    ClientCall(ServletRef<Q, R> ref, Deadline deadline) {
        super(ref, deadline);
    }

    CompletableFuture<R> callAsync(Q request) {
        start(request);
        return result;
    }

    /** Opens the reply on the caller's own thread, which is waiting anyway. */
    R callAndWait(Q request) {
        CompletableFuture<@Nullable Void> ended = new CompletableFuture<>();
        waiter = ended;
        start(request);
        if (Futures.await(ended, deadline.remaining().plus(GRACE))) {
            run();
        } else {
            result.cancel(false);
            boolean interrupted = Thread.currentThread().isInterrupted();
            Outcome abandoned = interrupted ? Outcome.cancelled(false) : Outcome.timedOut(false);
            Observations.stop(observation, abandoned.status(), null);
            throw abandoned.toException();
        }
        try {
            return result.join();
        } catch (CompletionException e) {
            throw (CallException) requireNonNull(e.getCause());
        }
    }

    private void start(Q request) {
        MessageType<Q> type = ref.requestType;
        requireNonNull(request, "request");
        Frame frame = type == null ? (Frame) request : frameOf(type, request);
        sent = frame;
        observe();
        Outcome refusal = judge(request, frame);
        if (refusal != null) {
            end(refusal);
        } else {
            send(frame);
        }
    }

    private void send(Frame frame) {
        OutboundCall next = new OutboundCall(ref.servlet, frame, deadline, context, this);
        attempt = next;
        if (result.isCancelled()) {
            next.cancel();
        }
        ref.client.channel.send(next);
    }

    @Override
    public void complete(Outcome ended, @Nullable Frame frame, @Nullable Peer from) {
        if (from != null) {
            peer = from;
        }
        reply = frame;
        mayHaveRun |= !ended.unprocessed();
        if (ended.isAccepted() || !retry(ended)) {
            // An earlier attempt may have run even though the last one did not.
            boolean overclaims = ended.unprocessed() && mayHaveRun;
            end(overclaims ? new Outcome(ended.status(), ended.reason(), false, ended.cause()) : ended);
        }
    }

    private boolean retry(Outcome failure) {
        if (result.isDone() || ref.client.closed || (!failure.unprocessed() && !ref.options.idempotent())) {
            return false;
        }
        Frame frame = requireNonNull(attempt).frame();
        Duration delay;
        try {
            delay = settings.restart()
                    .evaluate(frame, failure.status(), retries++)
                    .orElse(null);
        } catch (RuntimeException e) {
            end(new Outcome(failure.status(), failure.reason(), !mayHaveRun, e));
            return true;
        }
        if (delay == null || delay.compareTo(deadline.remaining()) >= 0) {
            return false;
        }
        CompletableFuture.delayedExecutor(delay.toNanos(), TimeUnit.NANOSECONDS, Runnable::run)
                .execute(() -> send(frame));
        return true;
    }

    private void end(Outcome last) {
        outcome = last;
        if (waiter != null) {
            waiter.complete(null);
        } else if (mayFinishHere()) {
            run();
        } else {
            Callbacks.execute(this);
        }
    }

    private boolean mayFinishHere() {
        if (attempt == null) {
            return true;
        }
        boolean unjudged =
                settings.replyGates().isEmpty() && ref.options.replyReceptors().isEmpty();
        return settings.nonBlocking()
                && (reply == null || Frames.isLight(reply))
                && (unjudged
                        || (settings.replyGates().stream().allMatch(GatePolicy::isNonBlocking)
                                && ref.options.replyReceptors().stream().allMatch(ReceptorPolicy::isNonBlocking)));
    }

    /** Turns the last outcome into the result. */
    @Override
    public void run() {
        settle(result, outcome, reply, requireNonNull(sent));
    }

    private final class Result extends CompletableFuture<R> {
        @Override
        public boolean cancel(boolean mayInterrupt) {
            boolean cancelled = super.cancel(mayInterrupt);
            OutboundCall current = attempt;
            if (cancelled && current != null) {
                current.cancel();
            }
            return cancelled;
        }
    }
}
