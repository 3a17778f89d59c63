package io.tightbeam.transport.internal.client;

import static java.util.Objects.requireNonNull;

import io.tightbeam.frame.Frame;
import io.tightbeam.frame.FrameBuilder;
import io.tightbeam.frame.internal.FrameAccess;
import io.tightbeam.internal.util.Futures;
import io.tightbeam.transport.CallException;
import io.tightbeam.transport.Deadline;
import io.tightbeam.transport.FrameInterceptor;
import io.tightbeam.transport.GatePolicy;
import io.tightbeam.transport.Peer;
import io.tightbeam.transport.ReceptorPolicy;
import io.tightbeam.transport.Status;
import io.tightbeam.transport.internal.call.OutboundCall;
import io.tightbeam.transport.internal.call.Outcome;
import io.tightbeam.transport.internal.call.Retries;
import io.tightbeam.transport.internal.wire.Frames;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/** One unary call: it seals the request, sends it as often as the restart policy allows, and completes with the reply. */
public final class ClientCall<Q, R> extends CallSteps<Q, R> implements OutboundCall.Completion, Runnable {
    /** Transports end every call by its deadline. This bounds the wait should one fail to. */
    private static final Duration GRACE = Duration.ofSeconds(5);

    private final Result result = new Result();

    /** Set if the caller waits, and so can open the reply on its own thread. */
    private @Nullable CompletableFuture<@Nullable Void> waiter;

    private volatile @Nullable CompletableFuture<Frame> sealing;
    private volatile @Nullable OutboundCall attempt;
    private SendOrder.@Nullable Turn turn;
    private @Nullable Frame sent;
    private int retries;
    private boolean mayHaveRun;
    private Outcome outcome = Outcome.ACCEPTED;
    private @Nullable Frame reply;

    public ClientCall(CallPlan<Q, R> plan, Deadline deadline) {
        super(plan, deadline);
    }

    public CompletableFuture<R> callAsync(Q request) {
        start(request, false);
        return result;
    }

    public R callAndWait(Q request) {
        CompletableFuture<@Nullable Void> ended = settings.interceptors().isEmpty() ? new CompletableFuture<>() : null;
        waiter = ended;
        start(request, true);
        if (ended == null || await(ended)) {
            if (ended != null) {
                run();
            }
            if (await(result)) {
                return Futures.join(result);
            }
        }
        boolean interrupted = Thread.currentThread().isInterrupted();
        CallException abandoned = (interrupted ? Outcome.cancelled(false) : Outcome.timedOut(false)).toException();
        result.cancel(false);
        finish(null, abandoned);
        throw abandoned;
    }

    private boolean await(CompletableFuture<?> future) {
        return future.isDone() || Futures.await(future, deadline.remaining().plus(GRACE));
    }

    /** Runs on the caller's thread, which alone may read {@code request}. It throws if that cannot be encoded. */
    private void start(Q request, boolean callerWaits) {
        Frame plain = RequestWriter.plain(plan, requireNonNull(request, "request"));
        FrameBuilder builder =
                plain != null ? null : RequestWriter.fill(plan.keys().frame(), plan, request, deadline);
        sent = plain;
        Outcome refusal = policies.screen(plan.options().receptors(), request);
        if (refusal == null
                && (builder != null
                        || !settings.interceptors().isEmpty()
                        || plan.client().isClosed())) {
            refusal = beginPreparing();
        }
        CompletableFuture<Frame> sealed = refusal != null || builder == null ? null : seal(builder, callerWaits);
        try {
            observe();
        } catch (RuntimeException | Error e) {
            refusal = new Outcome(Status.FAILED, "Observing the call failed", true, e);
        }
        if (refusal != null) {
            end(refusal, true);
        } else if (sealed == null) {
            // A finished frame keeps its place by itself, unless it meets an interceptor or calls that are waiting.
            if (plan.requestType() == null
                    && !(settings.interceptors().isEmpty()
                            && plan.client().order.isIdle())) {
                turn = plan.client().order.join(requireNonNull(plain).id());
            }
            submit(requireNonNull(plain), true);
        } else {
            awaitSealing(sealed, callerWaits);
        }
    }

    /** Starts compressing, encrypting and signing: on the caller's thread if that waits anyway, and else on the client's. */
    private CompletableFuture<Frame> seal(FrameBuilder builder, boolean callerWaits) {
        CompletableFuture<Frame> sealed;
        try {
            sealed = builder.buildAsync(callerWaits ? Runnable::run : plan.client()::seal);
            if (callerWaits) {
                RequestWriter.throwIfMisused(sealed);
            }
        } catch (RuntimeException | Error e) {
            endPreparing();
            throw e;
        }
        byte[] id = FrameAccess.get().id(builder);
        turn = id == null ? null : plan.client().order.join(id);
        sealing = sealed;
        return sealed;
    }

    private void awaitSealing(CompletableFuture<Frame> sealed, boolean callerWaits) {
        if (!sealed.isDone()) {
            sealed.orTimeout(deadline.remaining().toNanos(), TimeUnit.NANOSECONDS);
        }
        if (callerWaits && !await(sealed)) {
            sealed.cancel(false);
        }
        boolean onCallersThread = sealed.isDone();
        sealed.whenComplete((frame, failure) -> {
            if (failure == null) {
                submit(frame, onCallersThread);
            } else {
                end(RequestWriter.explain(failure), onCallersThread);
            }
        });
    }

    private void submit(Frame frame, boolean onCallersThread) {
        sent = frame;
        Outcome refusal = policies.judge(plan, frame, plan.options().receptors());
        if (refusal != null) {
            end(refusal, onCallersThread);
        } else {
            intercept(frame, FrameInterceptor.Kind.UNARY);
        }
    }

    @Override
    void transmit() {
        if (turn == null) {
            send();
            return;
        }
        CompletableFuture<@Nullable Void> due = new CompletableFuture<>();
        due.thenRun(this::send);
        turn.take(() -> due.complete(null));
        // A call whose deadline passes in the line is handed to the channel, which ends it without sending it.
        due.completeOnTimeout(null, deadline.remaining().toNanos(), TimeUnit.NANOSECONDS);
    }

    private void send() {
        OutboundCall next = new OutboundCall(plan.servlet(), requireNonNull(sent), deadline, context, this);
        // Only the server that may have run a signed frame is sure to refuse it as a repeat.
        if (mayHaveRun && next.frame().isSigned()) {
            next.prefer(peer);
        }
        attempt = next;
        if (result.isCancelled()) {
            next.cancel();
        }
        plan.client().channel.send(next);
        endPreparing();
    }

    @Override
    public void complete(Outcome ended, @Nullable Frame frame, @Nullable Peer from) {
        if (from != null) {
            peer = from;
        }
        reply = frame;
        mayHaveRun |=
                !believed(ended, requireNonNull(sent).isSigned(), attempt, from).unprocessed();
        Outcome last = mayRetry(ended)
                ? Retries.schedule(settings.restart(), requireNonNull(sent), ended, retries++, deadline, this::send)
                : ended;
        if (last != null) {
            // An earlier attempt may have run even though the last one did not.
            end(mayHaveRun ? last.mayHaveRun() : last, mayFinishOnEventLoop());
        }
    }

    private boolean mayRetry(Outcome ended) {
        return !ended.isAccepted()
                && !result.isDone()
                && !plan.client().isClosed()
                && (ended.unprocessed() || plan.options().idempotent());
    }

    private boolean mayFinishOnEventLoop() {
        List<ReceptorPolicy<? super R>> receptors = plan.options().replyReceptors();
        return settings.nonBlocking()
                && (reply == null || Frames.isLight(reply))
                && (settings.replyGates().isEmpty()
                        || settings.replyGates().stream().allMatch(GatePolicy::isNonBlocking))
                && (receptors.isEmpty() || receptors.stream().allMatch(ReceptorPolicy::isNonBlocking));
    }

    private void end(Outcome last, boolean mayFinishHere) {
        outcome = last;
        if (waiter != null) {
            waiter.complete(null);
        } else if (mayFinishHere) {
            run();
        } else {
            Callbacks.execute(this);
        }
    }

    /** Turns the last outcome into the result. */
    @Override
    public void run() {
        conclude(outcome, reply);
    }

    @Override
    @Nullable
    Frame answered() {
        return sent;
    }

    @Override
    @Nullable
    Frame refusedFrame() {
        return sent;
    }

    @Override
    @SuppressWarnings("NullAway") // A Void reply is null.
    void deliver(@Nullable R value, @Nullable CallException failure) {
        if (turn != null) {
            turn.skip();
        }
        if (failure == null) {
            result.complete(value);
        } else {
            result.completeExceptionally(failure);
        }
    }

    /** Cancelling it cancels whichever step the call is in. */
    private final class Result extends CompletableFuture<R> {
        @Override
        public boolean cancel(boolean mayInterrupt) {
            if (!super.cancel(mayInterrupt)) {
                return false;
            }
            CompletableFuture<Frame> unsealed = sealing;
            if (unsealed != null) {
                unsealed.cancel(false);
            }
            abandonInterceptors();
            OutboundCall current = attempt;
            if (current != null) {
                current.cancel();
            }
            return true;
        }
    }
}
