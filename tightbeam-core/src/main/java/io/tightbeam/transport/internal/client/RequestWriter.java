package io.tightbeam.transport.internal.client;

import static java.util.Objects.requireNonNull;

import io.tightbeam.crypto.internal.requests.KeyUnavailableException;
import io.tightbeam.frame.Frame;
import io.tightbeam.frame.FrameBuilder;
import io.tightbeam.frame.internal.FrameAccess;
import io.tightbeam.frame.internal.body.MessageType;
import io.tightbeam.internal.util.Futures;
import io.tightbeam.transport.Deadline;
import io.tightbeam.transport.Status;
import io.tightbeam.transport.internal.call.Outcome;
import java.time.Duration;
import java.util.concurrent.CancellationException;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeoutException;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Puts a request into a frame, or into the builder of one that needs sealing. */
final class RequestWriter {
    private static final Duration USUAL_REPLAY_WINDOW = Duration.ofSeconds(30);

    private RequestWriter() {}

    /** Returns the request's frame if it needs no builder, and else null. */
    static <Q> @Nullable Frame plain(CallPlan<Q, ?> plan, Q request) {
        MessageType<Q> type = plan.requestType();
        if (type == null) {
            return (Frame) request;
        }
        ClientSettings settings = plan.client().settings;
        return type.isPlain() && plan.options().framing() == null && !plan.expectsConfidentialReply()
                ? FrameAccess.get().plainRequest(settings.dialect().frames(), settings.clock(), type, request)
                : null;
    }

    /** Gives {@code builder} the encoded request and all that its call asks for, and returns it. */
    static <Q> FrameBuilder fill(FrameBuilder builder, CallPlan<Q, ?> plan, Q request, Deadline deadline) {
        MessageType<Q> type = requireNonNull(plan.requestType());
        FrameAccess.get().setMessage(builder, type, request);
        if (plan.expectsConfidentialReply()) {
            plan.keys().inviteConfidentialReply(builder);
        }
        // Servers refuse a signed frame as stale after this long, unless it states a longer lifetime.
        if (type.demands().nonRepudiable() && deadline.remaining().compareTo(USUAL_REPLAY_WINDOW) > 0) {
            builder.lifetime(deadline.remaining());
        }
        Consumer<FrameBuilder> framing = plan.options().framing();
        if (framing != null) {
            framing.accept(builder);
        }
        FrameAccess.get().encodeMessage(builder);
        return builder;
    }

    /** Throws the failure of {@code sealed} if it has failed already, for a reason other than a key that is down. */
    static void throwIfMisused(CompletableFuture<Frame> sealed) {
        try {
            if (sealed.isDone()) {
                Futures.join(sealed);
            }
        } catch (KeyUnavailableException e) {
            // This one ends the call as unavailable instead.
        }
    }

    /** Returns the outcome of a call whose request could not be sealed. */
    static Outcome explain(Throwable thrown) {
        Throwable failure = Futures.unwrap(thrown);
        if (failure instanceof TimeoutException) {
            return Outcome.timedOut(true);
        }
        if (failure instanceof CancellationException) {
            return Outcome.cancelled(true);
        }
        return failure instanceof KeyUnavailableException
                ? new Outcome(Status.UNAVAILABLE, KeyUnavailableException.REASON, true, failure)
                : new Outcome(Status.FAILED, "The request could not be signed or encrypted", true, failure);
    }
}
