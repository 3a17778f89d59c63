package io.tightbeam.transport.internal.client;

import static java.util.Objects.requireNonNull;

import io.micrometer.observation.Observation;
import io.tightbeam.frame.Frame;
import io.tightbeam.internal.util.Futures;
import io.tightbeam.transport.CallException;
import io.tightbeam.transport.CallInfo;
import io.tightbeam.transport.Deadline;
import io.tightbeam.transport.FrameInterceptor;
import io.tightbeam.transport.FrameReply;
import io.tightbeam.transport.Peer;
import io.tightbeam.transport.Status;
import io.tightbeam.transport.internal.call.InterceptedCall;
import io.tightbeam.transport.internal.call.InterceptorChain;
import io.tightbeam.transport.internal.call.OutboundCall;
import io.tightbeam.transport.internal.call.Outcome;
import io.tightbeam.transport.internal.call.RefusedCall;
import io.tightbeam.transport.internal.observe.CallTrace;
import io.tightbeam.transport.internal.observe.Observations;
import java.time.Duration;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.function.BiConsumer;
import org.jspecify.annotations.Nullable;

/**
 * What unary calls and streams do alike once a request is ready: run the frame interceptors around sending it and reading
 * its reply, and report the result once.
 */
abstract class CallSteps<Q, R> implements CallInfo {
    /** How long past the deadline an interceptor or a key may take over an outcome that has already arrived. */
    private static final Duration LATE = Duration.ofMillis(100);

    /** The call that this callback thread is working for. */
    private static final ThreadLocal<@Nullable CallSteps<?, ?>> CURRENT = new ThreadLocal<>();

    final CallPlan<Q, R> plan;
    final ClientSettings settings;
    final Deadline deadline;
    final ClientPolicies policies;
    Map<String, String> context = Map.of();
    Peer peer;

    private Observation observation = Observation.NOOP;
    private volatile @Nullable Interception interception;
    private boolean preparing;
    private boolean finished;

    CallSteps(CallPlan<Q, R> plan, Deadline deadline) {
        this.plan = plan;
        this.settings = plan.client().settings;
        this.deadline = requireNonNull(deadline, "deadline");
        this.peer = settings.destination();
        this.policies = new ClientPolicies(
                this, settings.trace().isEnabled() ? CallTrace.client(settings.trace(), plan.servlet()) : null);
    }

    /** Hands the call to the channel, and sees that {@link #conclude} follows. */
    abstract void transmit();

    /** Returns the request that the reply must answer, or null if the call has no single reply to read. */
    abstract @Nullable Frame answered();

    /** Returns the request to show refusal observers, if there is one. */
    abstract @Nullable Frame refusedFrame();

    /** Gives the application the call's result. */
    abstract void deliver(@Nullable R value, @Nullable CallException failure);

    /** Starts the call's observation, as a child of this thread's. */
    final void observe() {
        if (!settings.observations().isNoop()) {
            context = new HashMap<>();
            observation = Observations.client(settings.observations(), settings.name(), plan.labels(), context);
        }
    }

    /** Has the client count this call until it is sent, because it may wait first. Returns why not, if it is refused. */
    final synchronized @Nullable Outcome beginPreparing() {
        Outcome refusal = preparing ? null : plan.client().beginPreparing();
        preparing = refusal == null;
        return refusal;
    }

    final synchronized void endPreparing() {
        if (preparing) {
            preparing = false;
            plan.client().prepared();
        }
    }

    /** Runs the frame interceptors, if there are any, around {@link #transmit}. */
    final void intercept(Frame frame, FrameInterceptor.Kind kind) {
        if (settings.interceptors().isEmpty()) {
            transmit();
            return;
        }
        Interception started = new Interception(chain(frame, kind));
        interception = started;
        started.run();
    }

    /** Runs the interceptors on one frame of a stream, and completes with their verdict. */
    final CompletableFuture<FrameReply> interceptFrame(Frame frame, FrameInterceptor.Kind kind) {
        InterceptorChain chain = chain(frame, kind);
        return untilLate(chain, chain.pass());
    }

    /** Runs {@code step} on a callback thread in this call's tracing scope: at once, if this is such a thread already. */
    final void resume(Runnable step) {
        if (equals(CURRENT.get())) {
            step.run();
            return;
        }
        Callbacks.execute(() -> {
            CURRENT.set(this);
            try {
                observation.scoped(step);
            } finally {
                CURRENT.remove();
            }
        });
    }

    /** Returns {@code answer}, and abandons the chain if that has not come soon after the deadline. */
    private CompletableFuture<FrameReply> untilLate(InterceptorChain chain, CompletableFuture<FrameReply> answer) {
        answer.thenApply(reply -> true)
                .completeOnTimeout(false, nanosUntilLate(), TimeUnit.NANOSECONDS)
                .thenAccept(inTime -> {
                    if (!inTime) {
                        chain.abandon(Outcome.timedOut(true));
                    }
                });
        return answer;
    }

    private InterceptorChain chain(Frame frame, FrameInterceptor.Kind kind) {
        return new InterceptorChain(
                settings.interceptors(),
                new InterceptedCall(this, frame, kind),
                this::resume,
                failure -> new Outcome(Status.FAILED, "A frame interceptor of this client failed", true, failure));
    }

    /** Stops waiting for interceptors, because the application has cancelled the call. */
    final void abandonInterceptors() {
        Interception current = interception;
        if (current != null) {
            current.chain.abandon(Outcome.cancelled(true));
        }
    }

    /** Returns how an attempt ended, without a promise of "unprocessed" that only a relay has made for a signed request. */
    final Outcome believed(Outcome ended, boolean signed, @Nullable OutboundCall attempt, @Nullable Peer from) {
        boolean rerouted = attempt != null && attempt.wasRerouted();
        if (!signed || !ended.unprocessed() || (from == null && !rerouted)) {
            return ended;
        }
        return settings.believesUnprocessed(rerouted ? null : from) ? ended : ended.mayHaveRun();
    }

    /** Takes the call's last outcome. Reading a reply may block, unless the frame is light and no policy blocks. */
    final void conclude(Outcome outcome, @Nullable Frame reply) {
        Interception current = interception;
        read(
                outcome,
                reply,
                current == null ? this::finish : (value, failure) -> current.onResult(reply, value, failure));
    }

    private void read(Outcome outcome, @Nullable Frame reply, BiConsumer<@Nullable R, @Nullable CallException> then) {
        Frame request = outcome.isAccepted() ? answered() : null;
        if (request == null || (plan.ignoresReply() && !ReplyReader.mustBeSigned(plan, request))) {
            then.accept(null, outcome.isAccepted() ? null : outcome.toException());
            return;
        }
        CompletableFuture<R> value;
        try {
            value = ReplyReader.read(plan, policies, reply, request);
        } catch (RuntimeException | Error e) {
            value = CompletableFuture.failedFuture(e);
        }
        // The usual case, spared the objects that attaching a callback would make.
        if (value.isDone() && !value.isCompletedExceptionally()) {
            then.accept(value.join(), null);
            return;
        }
        if (!value.isDone()) {
            value = Futures.resumeOn(Callbacks::execute, value.orTimeout(nanosUntilLate(), TimeUnit.NANOSECONDS));
        }
        value.whenComplete((read, failure) -> then.accept(read, failure == null ? null : ReplyReader.explain(failure)));
    }

    /** Ends the call, unless it has ended already. */
    final void finish(@Nullable R value, @Nullable CallException failure) {
        synchronized (this) {
            if (finished) {
                return;
            }
            finished = true;
            endPreparing();
        }
        try {
            if (failure != null) {
                tellObservers(failure);
            }
            Observations.stop(observation, failure == null ? Status.ACCEPTED : failure.status(), failure);
        } finally {
            deliver(value, failure);
        }
    }

    void tellObservers(CallException failure) {
        if (!settings.observers().isEmpty()) {
            new RefusedCall(servlet(), peer, Outcome.of(failure), Optional.ofNullable(refusedFrame()), Optional.empty())
                    .tell(settings.observers());
        }
    }

    private long nanosUntilLate() {
        return deadline.remaining().plus(LATE).toNanos();
    }

    @Override
    public final String servlet() {
        return plan.servlet();
    }

    @Override
    public final Peer peer() {
        return peer;
    }

    @Override
    public final Deadline deadline() {
        return deadline;
    }

    /** The interceptors of this call, and the result that they were shown. */
    private final class Interception {
        final InterceptorChain chain;
        private final CompletableFuture<FrameReply> shown = new CompletableFuture<>();
        private @Nullable R value;

        Interception(InterceptorChain chain) {
            this.chain = chain;
        }

        void run() {
            CompletableFuture<FrameReply> answer = chain.around(() -> {
                transmit();
                return shown;
            });
            untilLate(chain, answer).thenAcceptAsync(this::onAnswer, Callbacks::execute);
        }

        void onResult(@Nullable Frame reply, @Nullable R read, @Nullable CallException failure) {
            value = read;
            shown.complete(
                    failure == null
                            ? Outcome.ACCEPTED.toReply(reply)
                            : Outcome.of(failure).toReply(null));
        }

        /** A reply that an interceptor has put in is checked like any other. */
        private void onAnswer(FrameReply answer) {
            if (answer.isAccepted() && answer.equals(shown.getNow(null))) {
                finish(value, null);
            } else {
                read(Outcome.of(answer), answer.frame().orElse(null), CallSteps.this::finish);
            }
        }
    }
}
