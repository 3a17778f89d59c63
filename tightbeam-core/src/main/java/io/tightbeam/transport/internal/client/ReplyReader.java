package io.tightbeam.transport.internal.client;

import io.tightbeam.crypto.Party;
import io.tightbeam.crypto.SharedKey;
import io.tightbeam.crypto.internal.Certificates;
import io.tightbeam.crypto.internal.trust.KnownParty;
import io.tightbeam.frame.Frame;
import io.tightbeam.frame.FrameException;
import io.tightbeam.frame.FrameException.Fault;
import io.tightbeam.frame.FrameOpener;
import io.tightbeam.frame.OpenedFrame;
import io.tightbeam.frame.Provenance;
import io.tightbeam.frame.internal.Control;
import io.tightbeam.frame.internal.EncryptionKey;
import io.tightbeam.frame.internal.FrameAccess;
import io.tightbeam.frame.internal.body.MessageType;
import io.tightbeam.internal.util.Futures;
import io.tightbeam.internal.util.MemoryLease;
import io.tightbeam.transport.CallException;
import io.tightbeam.transport.Status;
import io.tightbeam.transport.Verdict;
import io.tightbeam.transport.internal.call.Outcome;
import io.tightbeam.transport.internal.wire.Frames;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import org.jspecify.annotations.Nullable;

/** Opens a reply, and checks that it answers its request and comes from the party that was meant. */
final class ReplyReader {
    private static final int LONGEST_WAIT_MILLIS = 100;

    private ReplyReader() {}

    /**
     * Returns the reply in {@code frame}, on this thread unless an asynchronous key must decrypt it. It throws or fails the
     * future with something that {@link #explain} understands.
     */
    @SuppressWarnings("NullAway") // A Void reply is null.
    static <R> CompletableFuture<R> read(
            CallPlan<?, R> plan, ClientPolicies policies, @Nullable Frame frame, Frame request) {
        if (frame == null) {
            throw mustBeSigned(plan, request) ? traced(unsigned(), policies) : noReply();
        }
        ClientSettings settings = plan.client().settings;
        Control control = Control.of(frame);
        if (plan.ignoresReply() || control != null) {
            verify(plan, policies, frame, request, Control.ACKNOWLEDGEMENT);
            if (!plan.ignoresReply()) {
                throw noReply();
            }
            return CompletableFuture.completedFuture(null);
        }
        require(policies.passGates(settings.replyGates(), frame));
        if (plan.replyClass() == Frame.class) {
            if (mustBeSigned(plan, request)) {
                verify(plan, policies, frame, request, Control.ACKNOWLEDGEMENT);
            }
            return CompletableFuture.completedFuture(
                    judged(plan, policies, plan.replyClass().cast(frame)));
        }
        if (Frames.isLight(frame)) {
            try {
                return CompletableFuture.completedFuture(decode(plan, policies, open(plan, policies, frame, request)));
            } catch (FrameException e) {
                if (e.fault() != Fault.NO_ROOM) {
                    throw e;
                }
            }
        }
        return withMemory(plan, policies, frame, request);
    }

    /** Opens and decodes a reply. The call has run, so while other replies fill the heap's budget, this one waits its turn. */
    private static <R> CompletableFuture<R> withMemory(
            CallPlan<?, R> plan, ClientPolicies policies, Frame frame, Frame request) {
        MemoryLease memory = MemoryLease.ofHeap();
        return openAsync(plan, frame, request, memory)
                .thenApply(opened -> decode(plan, policies, opened))
                .whenComplete((reply, failure) -> memory.close())
                .exceptionallyCompose(failure -> {
                    if (!(Futures.unwrap(failure) instanceof FrameException fault)) {
                        return CompletableFuture.failedFuture(failure);
                    }
                    if (fault.fault() != Fault.NO_ROOM
                            || policies.call().deadline().isExpired()) {
                        return CompletableFuture.failedFuture(traced(fault, policies));
                    }
                    Executor later = CompletableFuture.delayedExecutor(
                            ThreadLocalRandom.current().nextInt(LONGEST_WAIT_MILLIS),
                            TimeUnit.MILLISECONDS,
                            Callbacks::execute);
                    return CompletableFuture.completedFuture(frame)
                            .thenComposeAsync(same -> withMemory(plan, policies, same, request), later);
                });
    }

    /** Returns whether only a signed answer to {@code request} will do, because a relay could make up any other. */
    static boolean mustBeSigned(CallPlan<?, ?> plan, Frame request) {
        return plan.client().settings.isStrict()
                && (request.isSigned() || plan.keys().signs(plan.requestType(), plan.replyType()));
    }

    /** Checks a frame whose message is not needed: one of the kind {@code allowed}, or a reply that is ignored. */
    static void verify(CallPlan<?, ?> plan, ClientPolicies policies, Frame frame, Frame request, Control allowed) {
        try {
            Control control = Control.of(frame);
            if (control != null && control != allowed) {
                throw new FrameException(Fault.MISDIRECTED, "The frame does not answer this kind of call");
            }
            Provenance provenance = plan.client().settings.opener().verify(frame);
            if (provenance.party().isEmpty()) {
                throw unsigned();
            }
            checkOrigin(plan, frame, provenance, request);
        } catch (FrameException e) {
            throw traced(e, policies);
        }
    }

    private static FrameException unsigned() {
        return new FrameException(
                Fault.UNSIGNED,
                "The answer has no trusted signature, so nothing shows that the servlet ran; a strict client needs one");
    }

    private static CallException noReply() {
        // The cause tells this case from a peer's refusal in the same words, since no peer can set one.
        String reason = "The servlet accepted the call but sent no reply";
        return new CallException(Status.INVALID, reason, false, new FrameException(Fault.ABSENT, reason));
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

    private static OpenedFrame open(CallPlan<?, ?> plan, ClientPolicies policies, Frame reply, Frame request) {
        ClientSettings settings = plan.client().settings;
        try {
            Frames.checkLifetime(reply, settings.clock());
            OpenedFrame opened = settings.opener().open(reply);
            checkOrigin(plan, reply, opened.provenance(), request);
            return opened;
        } catch (FrameException e) {
            throw traced(e, policies);
        }
    }

    private static CompletableFuture<OpenedFrame> openAsync(
            CallPlan<?, ?> plan, Frame reply, Frame request, MemoryLease memory) {
        ClientSettings settings = plan.client().settings;
        try {
            Frames.checkLifetime(reply, settings.clock());
            FrameOpener opener = settings.opener();
            return FrameAccess.get()
                    .openAsync(opener, reply, opener.verify(reply), memory, Callbacks::execute)
                    .thenApply(opened -> {
                        checkOrigin(plan, reply, opened.provenance(), request);
                        checkSharedKey(settings, opened);
                        return opened;
                    });
        } catch (RuntimeException | Error e) {
            return CompletableFuture.failedFuture(e);
        }
    }

    private static void checkOrigin(CallPlan<?, ?> plan, Frame reply, Provenance provenance, Frame request) {
        ClientSettings settings = plan.client().settings;
        Party signer = provenance.party().orElse(null);
        if (signer == null && mustBeSigned(plan, request)) {
            throw unsigned();
        }
        if ((signer != null || reply.isConfidential())
                && settings.dialect().frames().bindsPurpose()) {
            if (!provenance.answers(request)) {
                throw new FrameException(Fault.MISDIRECTED, "The frame does not answer this request");
            }
            checkServlet(plan.servlet(), provenance.servlet().orElse(null), settings.isStrict());
        }
        // Anyone in the trust store can sign, including a gateway or another client, but only the recipient may answer.
        KnownParty recipient = settings.recipient();
        if (signer != null && recipient != null && !recipient.is(signer)) {
            String expected = Certificates.describe(recipient.certificate());
            throw new FrameException(
                    Fault.UNTRUSTED_SIGNER,
                    expected.equals(signer.toString())
                            ? "The signer has the name of the recipient, " + expected
                                    + ", but is not known to have its authority; give the recipient's whole chain, or store its CAs under one label"
                            : "The signer is " + signer + " rather than the recipient, " + expected);
        }
    }

    /** Anyone can encrypt to the client's certificate, so without a signature only the shared key shows who answered. */
    private static void checkSharedKey(ClientSettings settings, OpenedFrame reply) {
        SharedKey own = settings.sharedKey();
        if (own != null
                && reply.frame().isConfidential()
                && settings.isStrict()
                && reply.provenance().party().isEmpty()
                && !(FrameAccess.get().replyKey(reply) instanceof EncryptionKey.Shared used
                        && used.key().name().equals(own.name()))) {
            throw new FrameException(
                    Fault.UNTRUSTED_SIGNER, "The frame is neither signed nor under the request's shared key");
        }
    }

    /** An unsigned request names no servlet itself, so a relay could have given it to another one. */
    private static void checkServlet(String called, @Nullable String answering, boolean strict) {
        if (!called.isEmpty() && (answering != null ? !answering.equals(called) : strict)) {
            throw new FrameException(Fault.MISDIRECTED, "The frame does not come from the servlet that was called");
        }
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
}
