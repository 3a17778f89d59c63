package io.tightbeam.transport.internal.client;

import io.tightbeam.crypto.internal.OwnOids;
import io.tightbeam.frame.Frame;
import io.tightbeam.frame.internal.Attribute;
import io.tightbeam.frame.internal.FrameAccess;
import io.tightbeam.frame.internal.SignerInfo;
import io.tightbeam.frame.internal.body.MessageType;
import io.tightbeam.transport.CallInfo;
import io.tightbeam.transport.GatePolicy;
import io.tightbeam.transport.ReceptorPolicy;
import io.tightbeam.transport.Status;
import io.tightbeam.transport.Verdict;
import io.tightbeam.transport.internal.call.Outcome;
import io.tightbeam.transport.internal.call.Receptors;
import io.tightbeam.transport.internal.observe.CallTrace;
import io.tightbeam.transport.internal.wire.Frames;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Asks a client's gates and receptors about one call, and traces what they say. */
record ClientPolicies(CallInfo call, @Nullable CallTrace trace) {
    /** Returns why the receptors refuse a request, if they do. Their acceptance is traced later, by {@link #judge}. */
    <Q> @Nullable Outcome screen(List<ReceptorPolicy<? super Q>> receptors, Q request) {
        try {
            Verdict verdict = Receptors.evaluate(receptors, request);
            return verdict.isAccepted() ? null : Outcome.of(traced(receptors, verdict), true);
        } catch (RuntimeException | Error e) {
            return failed(e);
        }
    }

    /** Returns why a finished frame may not be sent, if there is a reason. {@code passed} are the receptors that have accepted its message. */
    @Nullable
    Outcome judge(CallPlan<?, ?> plan, Frame frame, List<?> passed) {
        ClientSettings settings = plan.client().settings;
        if (trace != null && plan.requestType() != null) {
            trace.built(frame);
        }
        traced(passed, Verdict.accept());
        try {
            Verdict verdict = passGates(settings.gates(), frame);
            if (!verdict.isAccepted()) {
                return Outcome.of(verdict, true);
            }
        } catch (RuntimeException | Error e) {
            return failed(e);
        }
        String problem = Frames.unsendable(frame, settings.dialect(), settings.limits());
        if (problem == null && getsNoSignedAnswer(plan, frame)) {
            problem =
                    "This client is strict, but the frame does not ask for a signed answer; build it with client.frame()"
                            + " or a strict Security";
        }
        return problem == null ? null : Outcome.refused(Status.INVALID, problem);
    }

    /** Returns whether the call would run, only to have its answer refused as unsigned. */
    private static boolean getsNoSignedAnswer(CallPlan<?, ?> plan, Frame frame) {
        SignerInfo signature = plan.requestType() == null && frame.isSigned()
                ? FrameAccess.get().signature(frame)
                : null;
        return signature != null
                && plan.client().settings.isStrict()
                && !MessageType.isSigned(plan.replyType())
                && Attribute.find(signature.signedAttributes(), OwnOids.SIGN_ANSWER) == null;
    }

    <T> Verdict passReceptors(List<ReceptorPolicy<? super T>> receptors, T message) {
        return traced(receptors, Receptors.evaluate(receptors, message));
    }

    Verdict passGates(List<GatePolicy> gates, Frame frame) {
        Verdict verdict = Verdict.accept();
        for (int i = 0; i < gates.size() && verdict.isAccepted(); i++) {
            verdict = gates.get(i).evaluate(frame, call);
            if (trace != null) {
                trace.gateSaid(verdict);
                trace.decided(verdict);
            }
        }
        return verdict;
    }

    private Verdict traced(List<?> receptors, Verdict verdict) {
        if (trace != null) {
            trace.receptorsSaid(receptors, verdict);
            trace.decided(verdict);
        }
        return verdict;
    }

    private static Outcome failed(Throwable cause) {
        return new Outcome(Status.FAILED, "A policy of this client failed", true, cause);
    }
}
