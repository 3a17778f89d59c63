package io.tightbeam.transport;

import static java.util.Objects.requireNonNull;

import io.micrometer.observation.Observation;
import io.tightbeam.frame.Frame;
import io.tightbeam.frame.FrameBuilder;
import io.tightbeam.frame.FrameException;
import io.tightbeam.frame.OpenedFrame;
import io.tightbeam.frame.internal.FrameAccess;
import io.tightbeam.frame.internal.MessageType;
import io.tightbeam.transport.internal.Frames;
import io.tightbeam.transport.internal.Observations;
import io.tightbeam.transport.internal.OutboundCall;
import io.tightbeam.transport.internal.Outcome;
import io.tightbeam.transport.internal.Receptors;
import io.tightbeam.transport.internal.support.Futures;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** One call from its request to its result: policies, attempts, and opening the reply. */
final class ClientCall<Q, R> implements CallInfo, OutboundCall.Completion, Runnable {
    /** Transports end every call by its deadline; this only bounds the wait should one fail to. */
    private static final Duration GRACE = Duration.ofSeconds(5);

    private static final Duration USUAL_REPLAY_WINDOW = Duration.ofSeconds(30);

    private final ServletRef<Q, R> ref;
    private final ClientSettings settings;
    private final Deadline deadline;
    private final Result result = new Result();

    private Observation observation = Observation.NOOP;
    private Map<String, String> context = Map.of();
    private @Nullable CompletableFuture<@Nullable Void> waiter;
    private volatile @Nullable OutboundCall attempt;
    private int retries;
    private boolean mayHaveRun;
    private Outcome outcome = Outcome.ACCEPTED;
    private @Nullable Frame reply;
    private Peer peer;

    ClientCall(ServletRef<Q, R> ref, Deadline deadline) {
        this.ref = ref;
        this.settings = ref.client.settings;
        this.deadline = requireNonNull(deadline, "deadline");
        this.peer = settings.destination();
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
        Frame frame = frameOf(requireNonNull(request, "request"));
        if (!settings.observations().isNoop()) {
            context = new HashMap<>();
            String servlet = ref.servlet.isEmpty() ? "default" : ref.servlet;
            observation = Observations.client(settings.observations(), settings.name(), servlet, context);
        }
        Outcome refusal = judge(request, frame);
        if (refusal != null) {
            end(refusal);
        } else {
            send(frame);
        }
    }

    /** Returns why the request may not be sent, if there is a reason. */
    private @Nullable Outcome judge(Q request, Frame frame) {
        try {
            Verdict verdict = Receptors.evaluate(ref.options.receptors(), request);
            if (verdict.isAccepted()) {
                verdict = pass(settings.gates(), frame);
            }
            if (!verdict.isAccepted()) {
                return Outcome.of(verdict, true);
            }
        } catch (RuntimeException e) {
            return new Outcome(Status.FAILED, "A policy of this client failed", true, e);
        }
        String problem = Frames.unsendable(frame, settings.dialect(), settings.limits());
        return problem == null ? null : Outcome.refused(Status.INVALID, problem);
    }

    private Frame frameOf(Q request) {
        MessageType<Q> type = ref.requestType;
        if (type == null) {
            return (Frame) request;
        }
        FrameBuilder builder = ref.keys.frame();
        FrameAccess.get().setMessage(builder, type, request);
        if (ref.replyType != null && ref.replyType.demands().confidential()) {
            ref.keys.inviteConfidentialReply(builder);
        }
        // Servers take a signed frame for stale after this long, unless it says that it lives longer.
        if (type.demands().nonRepudiable() && deadline.remaining().compareTo(USUAL_REPLAY_WINDOW) > 0) {
            builder.lifetime(deadline.remaining());
        }
        Consumer<FrameBuilder> framing = ref.options.framing();
        if (framing != null) {
            framing.accept(builder);
        }
        return builder.build();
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
    @SuppressWarnings("NullAway") // A Void reply is null.
    public void run() {
        R value = null;
        CallException failure = null;
        try {
            if (!outcome.isAccepted()) {
                failure = outcome.toException();
            } else if (!ref.ignoresReply()) {
                value = open(reply);
            }
        } catch (CallException e) {
            failure = e;
        } catch (FrameException e) {
            Outcome refused = Outcome.of(e, false);
            failure = new CallException(refused.status(), "The reply was refused: " + refused.reason(), false, e);
        } catch (RuntimeException | Error e) {
            failure = new CallException(Status.FAILED, "Reading the reply failed", false, e);
        }
        Observations.stop(observation, failure == null ? Status.ACCEPTED : failure.status(), failure);
        if (failure == null) {
            result.complete(value);
        } else {
            result.completeExceptionally(failure);
        }
    }

    private R open(@Nullable Frame frame) {
        if (frame == null) {
            // No peer can set a cause, so it tells this case from a refusal in the same words.
            String reason = "The servlet accepted the call but sent no reply";
            throw new CallException(
                    Status.INVALID, reason, false, new FrameException(FrameException.Fault.ABSENT, reason));
        }
        require(pass(settings.replyGates(), frame));
        R value;
        if (ref.replyClass == Frame.class) {
            value = ref.replyClass.cast(frame);
        } else {
            MessageType<R> type = ref.replyType;
            OpenedFrame opened = ReplyReader.open(frame, requireNonNull(attempt).frame(), settings);
            value = type == null
                    ? ref.replyClass.cast(opened)
                    : FrameAccess.get().decode(opened, type);
        }
        require(Receptors.evaluate(ref.options.replyReceptors(), value));
        return value;
    }

    private static void require(Verdict verdict) {
        if (!verdict.isAccepted()) {
            throw Outcome.of(verdict, false).toException();
        }
    }

    private Verdict pass(List<GatePolicy> gates, Frame frame) {
        Verdict verdict = Verdict.accept();
        for (int i = 0; i < gates.size() && verdict.isAccepted(); i++) {
            verdict = gates.get(i).evaluate(frame, this);
        }
        return verdict;
    }

    @Override
    public String servlet() {
        return ref.servlet;
    }

    @Override
    public Peer peer() {
        return peer;
    }

    @Override
    public Deadline deadline() {
        return deadline;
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
