package io.tightbeam.transport.internal.client;

import io.tightbeam.crypto.internal.Certificates;
import io.tightbeam.frame.Frame;
import io.tightbeam.frame.FrameException;
import io.tightbeam.frame.FrameException.Fault;
import io.tightbeam.frame.FrameOpener;
import io.tightbeam.frame.OpenedFrame;
import io.tightbeam.frame.Provenance;
import io.tightbeam.frame.internal.FrameAccess;
import io.tightbeam.frame.internal.MemoryGrant;
import io.tightbeam.frame.internal.body.MessageType;
import io.tightbeam.internal.util.Futures;
import io.tightbeam.transport.CallException;
import io.tightbeam.transport.Status;
import io.tightbeam.transport.Verdict;
import io.tightbeam.transport.internal.call.Outcome;
import io.tightbeam.transport.internal.wire.Frames;
import java.security.cert.X509Certificate;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.TimeoutException;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Opens a reply, and checks that it answers its request and comes from the party that was meant. */
final class ReplyReader {
    private ReplyReader() {}

    /**
     * Returns the reply in {@code frame}, on this thread unless an asynchronous key must decrypt it. It throws or fails the
     * future with something that {@link #explain} understands.
     */
    static <R> CompletableFuture<R> read(
            CallPlan<?, R> plan, ClientPolicies policies, @Nullable Frame frame, Frame request) {
        if (frame == null) {
            // The cause tells this case from a peer's refusal in the same words, since no peer can set one.
            String reason = "The servlet accepted the call but sent no reply";
            throw new CallException(Status.INVALID, reason, false, new FrameException(Fault.ABSENT, reason));
        }
        ClientSettings settings = plan.client().settings;
        require(policies.passGates(settings.replyGates(), frame));
        if (plan.replyClass() == Frame.class) {
            return CompletableFuture.completedFuture(
                    judged(plan, policies, plan.replyClass().cast(frame)));
        }
        if (!frame.isConfidential()) {
            return CompletableFuture.completedFuture(decode(plan, policies, open(frame, request, settings, policies)));
        }
        return decrypt(frame, request, settings).handle((opened, failure) -> {
            if (failure != null) {
                throw Futures.unwrap(failure) instanceof FrameException fault
                        ? traced(fault, policies)
                        : new CompletionException(failure);
            }
            return decode(plan, policies, opened);
        });
    }

    /** Returns what the caller is told about a reply that could not be read. */
    static CallException explain(Throwable thrown) {
        Throwable failure = Futures.unwrap(thrown);
        if (failure instanceof CallException own) {
            return own;
        }
        if (failure instanceof TimeoutException) {
            return Outcome.timedOut(false).toException();
        }
        if (failure instanceof FrameException fault) {
            Outcome refused = Outcome.of(fault, false);
            String what = fault.fault() == Fault.KEY_UNAVAILABLE
                    ? "The reply could not be opened: "
                    : "The reply was refused: ";
            return new CallException(refused.status(), what + refused.reason(), false, fault);
        }
        return new CallException(Status.FAILED, "Reading the reply failed", false, failure);
    }

    private static OpenedFrame open(Frame reply, Frame request, ClientSettings settings, ClientPolicies policies) {
        try {
            Frames.checkLifetime(reply, settings.clock());
            return checkOrigin(settings.opener().open(reply), request, settings);
        } catch (FrameException e) {
            throw traced(e, policies);
        }
    }

    private static CompletableFuture<OpenedFrame> decrypt(Frame reply, Frame request, ClientSettings settings) {
        try {
            Frames.checkLifetime(reply, settings.clock());
            FrameOpener opener = settings.opener();
            return FrameAccess.get()
                    .openAsync(opener, reply, opener.verify(reply), MemoryGrant.ANY, Callbacks::execute)
                    .thenApply(opened -> checkOrigin(opened, request, settings));
        } catch (FrameException e) {
            return CompletableFuture.failedFuture(e);
        }
    }

    private static OpenedFrame checkOrigin(OpenedFrame reply, Frame request, ClientSettings settings) {
        Provenance provenance = reply.provenance();
        boolean isProtected = provenance.signer().isPresent() || reply.frame().isConfidential();
        if (isProtected && settings.dialect().frames().bindsPurpose() && !provenance.answers(request)) {
            throw new FrameException(Fault.MISDIRECTED, "The frame does not answer this request");
        }
        provenance.signer().ifPresent(signer -> checkSigner(signer, settings));
        return reply;
    }

    private static FrameException traced(FrameException fault, ClientPolicies policies) {
        if (policies.trace() != null) {
            policies.trace().refused(Outcome.of(fault, false).status(), fault);
        }
        return fault;
    }

    private static <R> R decode(CallPlan<?, R> plan, ClientPolicies policies, OpenedFrame opened) {
        if (policies.trace() != null) {
            policies.trace().verified(opened.frame());
            policies.trace().opened(opened.frame());
        }
        MessageType<R> type = plan.replyType();
        return judged(
                plan,
                policies,
                type == null
                        ? plan.replyClass().cast(opened)
                        : FrameAccess.get().decode(opened, type));
    }

    private static <R> R judged(CallPlan<?, R> plan, ClientPolicies policies, R reply) {
        require(policies.passReceptors(plan.options().replyReceptors(), reply));
        return reply;
    }

    private static void require(Verdict verdict) {
        if (!verdict.isAccepted()) {
            throw Outcome.of(verdict, false).toException();
        }
    }

    /** Anyone in the trust store can sign, including a gateway or another client, but only the recipient may answer. */
    private static void checkSigner(X509Certificate signer, ClientSettings settings) {
        Supplier<X509Certificate> recipient = settings.recipient();
        if (recipient == null) {
            return;
        }
        X509Certificate expected = recipient.get();
        if (!Certificates.sameParty(signer, expected)) {
            throw new FrameException(
                    Fault.UNTRUSTED_SIGNER,
                    "The signer is " + Certificates.describe(signer) + " rather than the recipient, "
                            + Certificates.describe(expected) + ", under the same issuer");
        }
    }
}
