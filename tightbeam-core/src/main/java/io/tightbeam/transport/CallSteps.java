package io.tightbeam.transport;

import static java.util.Objects.requireNonNull;

import io.micrometer.observation.Observation;
import io.tightbeam.frame.Frame;
import io.tightbeam.frame.FrameBuilder;
import io.tightbeam.frame.FrameException;
import io.tightbeam.frame.OpenedFrame;
import io.tightbeam.frame.internal.FrameAccess;
import io.tightbeam.frame.internal.body.MessageType;
import io.tightbeam.transport.internal.call.Outcome;
import io.tightbeam.transport.internal.call.Receptors;
import io.tightbeam.transport.internal.observe.CallTrace;
import io.tightbeam.transport.internal.observe.Observations;
import io.tightbeam.transport.internal.wire.Frames;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** What every kind of call does with a request before sending it and with a reply after receiving it. */
abstract class CallSteps<Q, R> implements CallInfo {
    private static final Duration USUAL_REPLAY_WINDOW = Duration.ofSeconds(30);

    final ServletRef<Q, R> ref;
    final ClientSettings settings;
    final Deadline deadline;
    private final @Nullable CallTrace trace;

    Observation observation = Observation.NOOP;
    Map<String, String> context = Map.of();
    Peer peer;

    CallSteps(ServletRef<Q, R> ref, Deadline deadline) {
        this.ref = ref;
        this.settings = ref.client.settings;
        this.deadline = requireNonNull(deadline, "deadline");
        this.peer = settings.destination();
        this.trace = settings.trace().isEnabled() ? CallTrace.client(settings.trace(), ref.servlet) : null;
    }

    final void observe() {
        if (!settings.observations().isNoop()) {
            context = new HashMap<>();

            observation = Observations.client(settings.observations(), settings.name(), ref.labels, context);
        }
    }

    final Frame frameOf(MessageType<Q> type, Q request) {
        return type.isPlain() && ref.options.framing() == null && !expectsSecrets()
                ? FrameAccess.get().plainRequest(settings.dialect().frames(), settings.clock(), type, request)
                : draft(type, request).build();
    }

    final boolean expectsSecrets() {
        return ref.replyType != null && ref.replyType.demands().confidential();
    }

    FrameBuilder newFrame(MessageType<Q> type) {
        return ref.keys.frame();
    }

    final FrameBuilder draft(MessageType<Q> type, Q request) {
        FrameBuilder builder = newFrame(type);
        FrameAccess.get().setMessage(builder, type, request);
        if (expectsSecrets()) {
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
        return builder;
    }

    /** Returns why a request, or a stream's opening if that is null, may not be sent, if there is a reason. */
    final @Nullable Outcome judge(@Nullable Q request, Frame frame) {
        if (trace != null && ref.requestType != null) {
            trace.built(frame);
        }
        try {
            Verdict verdict = request == null ? Verdict.accept() : pass(ref.options.receptors(), request);
            if (verdict.isAccepted()) {
                verdict = passGates(settings.gates(), frame);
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

    /** Returns the reply in {@code frame}, which must answer {@code request} if it says that it answers anything. */
    final R open(@Nullable Frame frame, Frame request) {
        if (frame == null) {
            // No peer can set a cause, so it tells this case from a refusal in the same words.
            String reason = "The servlet accepted the call but sent no reply";
            throw new CallException(
                    Status.INVALID, reason, false, new FrameException(FrameException.Fault.ABSENT, reason));
        }
        require(passGates(settings.replyGates(), frame));
        R value;
        if (ref.replyClass == Frame.class) {
            value = ref.replyClass.cast(frame);
        } else {
            MessageType<R> type = ref.replyType;
            OpenedFrame opened = openReply(frame, request);
            value = type == null
                    ? ref.replyClass.cast(opened)
                    : FrameAccess.get().decode(opened, type);
        }
        require(pass(ref.options.replyReceptors(), value));
        return value;
    }

    private OpenedFrame openReply(Frame frame, Frame request) {
        try {
            OpenedFrame opened = ReplyReader.open(frame, request, settings);
            if (trace != null) {
                trace.verified(frame);
                trace.opened(frame);
            }
            return opened;
        } catch (FrameException e) {
            if (trace != null) {
                trace.refused(Outcome.of(e, false).status(), e);
            }
            throw e;
        }
    }

    /** Completes {@code result} from how the call ended. */
    @SuppressWarnings("NullAway") // A Void reply is null.
    final void settle(CompletableFuture<R> result, Outcome outcome, @Nullable Frame reply, Frame request) {
        R value = null;
        CallException failure = null;
        try {
            if (!outcome.isAccepted()) {
                failure = outcome.toException();
            } else if (!ref.ignoresReply()) {
                value = open(reply, request);
            }
        } catch (RuntimeException | Error e) {
            failure = replyFailure(e);
        }
        Observations.stop(observation, failure == null ? Status.ACCEPTED : failure.status(), failure);
        if (failure == null) {
            result.complete(value);
        } else {
            result.completeExceptionally(failure);
        }
    }

    static CallException replyFailure(Throwable thrown) {
        if (thrown instanceof CallException own) {
            return own;
        }
        if (thrown instanceof FrameException fault) {
            Outcome refused = Outcome.of(fault, false);
            return new CallException(refused.status(), "The reply was refused: " + refused.reason(), false, fault);
        }
        return new CallException(Status.FAILED, "Reading the reply failed", false, thrown);
    }

    private static void require(Verdict verdict) {
        if (!verdict.isAccepted()) {
            throw Outcome.of(verdict, false).toException();
        }
    }

    private <T> Verdict pass(List<ReceptorPolicy<? super T>> receptors, T message) {
        Verdict verdict = Receptors.evaluate(receptors, message);
        if (trace != null) {
            trace.receptorsSaid(receptors, verdict);
            trace.decided(verdict);
        }
        return verdict;
    }

    private Verdict passGates(List<GatePolicy> gates, Frame frame) {
        Verdict verdict = Verdict.accept();
        for (int i = 0; i < gates.size() && verdict.isAccepted(); i++) {
            verdict = gates.get(i).evaluate(frame, this);
            if (trace != null) {
                trace.gateSaid(verdict);
                trace.decided(verdict);
            }
        }
        return verdict;
    }

    @Override
    public final String servlet() {
        return ref.servlet;
    }

    @Override
    public final Peer peer() {
        return peer;
    }

    @Override
    public final Deadline deadline() {
        return deadline;
    }
}
