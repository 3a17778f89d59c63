package io.tightbeam.transport.internal.custom;

import static java.util.Objects.requireNonNull;

import io.tightbeam.internal.util.CallCounter;
import io.tightbeam.internal.util.Futures;
import io.tightbeam.internal.util.PeerText;
import io.tightbeam.transport.CallException;
import io.tightbeam.transport.FrameCall;
import io.tightbeam.transport.FrameReply;
import io.tightbeam.transport.FrameSender;
import io.tightbeam.transport.Limits;
import io.tightbeam.transport.Peer;
import io.tightbeam.transport.Status;
import io.tightbeam.transport.internal.call.CallChannel;
import io.tightbeam.transport.internal.call.CallHeader;
import io.tightbeam.transport.internal.call.OutboundCall;
import io.tightbeam.transport.internal.call.Outcome;
import io.tightbeam.transport.internal.wire.Frames;
import io.tightbeam.transport.internal.wire.WireDialect;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import org.jspecify.annotations.Nullable;

/** A {@link FrameSender} as a client's channel. It adds what every channel owes: deadlines, cancelling, bounds and draining. */
public final class SenderChannel implements CallChannel {
    /** Stands for the other end, which only the sender knows. */
    public static final Peer PEER = Peer.of("custom transport");

    private static final int MAX_CALLS = 65_536;
    private static final Outcome CLOSED = Outcome.refused(Status.UNAVAILABLE, "The client is closed");
    private static final FrameReply TIMED_OUT = Outcome.timedOut(false).toReply(null);
    private static final FrameReply CANCELLED = Outcome.cancelled(false).toReply(null);

    private final FrameSender sender;
    private final WireDialect dialect;
    private final Limits limits;
    private final Set<CompletableFuture<FrameReply>> underWay = ConcurrentHashMap.newKeySet();
    private final CallCounter calls = new CallCounter();
    private volatile boolean draining;
    private volatile @Nullable String lastFailure;

    public SenderChannel(FrameSender sender, WireDialect dialect, Limits limits) {
        this.sender = sender;
        this.dialect = dialect;
        this.limits = limits;
    }

    @Override
    @SuppressWarnings("CollectionUndefinedEquality") // These futures are our own, and are compared by identity.
    public void send(OutboundCall call) {
        CompletableFuture<FrameReply> ended = new CompletableFuture<>();
        AtomicBoolean answered = new AtomicBoolean();
        // Registered before the checks, so that a drain or close either sees this call or is seen by it.
        calls.begin();
        underWay.add(ended);
        ended.thenAccept(reply -> {
            underWay.remove(ended);
            try {
                call.complete(Outcome.of(reply), reply.frame().orElse(null), answered.get() ? PEER : null);
            } finally {
                calls.end();
            }
        });
        call.heldBy(cancelled -> ended.complete(CANCELLED));
        Outcome refusal = refusalOf(call);
        if (refusal != null) {
            ended.complete(refusal.toReply(null));
            return;
        }
        ended.completeOnTimeout(TIMED_OUT, call.deadline().remaining().toNanos(), TimeUnit.NANOSECONDS);
        CompletableFuture<FrameReply> sent = start(call);
        sent.whenComplete((reply, failure) -> {
            if (!ended.isDone()) {
                answered.set(failure == null);
                ended.complete(failure == null ? received(reply) : lost(Futures.unwrap(failure)));
            }
        });
        ended.thenRun(() -> sent.cancel(false));
    }

    private @Nullable Outcome refusalOf(OutboundCall call) {
        if (draining) {
            return CLOSED;
        }
        if (call.streams() != null) {
            return Outcome.refused(Status.INVALID, "A FrameSender carries unary calls only");
        }
        if (call.isCancelled()) {
            return Outcome.cancelled(true);
        }
        if (call.deadline().isExpired()) {
            return Outcome.timedOut(true);
        }
        return calls.count() > MAX_CALLS ? Outcome.refused(Status.BUSY, "Too many calls are under way") : null;
    }

    private CompletableFuture<FrameReply> start(OutboundCall call) {
        try {
            FrameCall outgoing = FrameCall.of(call.servlet(), call.frame(), PEER, call.deadline())
                    .withContext(CallHeader.boundedContext(call.context()));
            return requireNonNull(sender.send(outgoing), "The sender returned null instead of a future");
        } catch (RuntimeException | Error e) {
            return CompletableFuture.failedFuture(e);
        }
    }

    private FrameReply received(@Nullable FrameReply reply) {
        if (reply == null) {
            return lost(new IllegalStateException("The sender's future completed with null"));
        }
        lastFailure = null;
        String problem = reply.frame()
                .map(frame -> Frames.unsendable(frame, dialect, limits))
                .orElse(null);
        if (problem != null) {
            return FrameReply.refused(Status.INVALID, problem, false);
        }
        return reply.isAccepted() ? reply : cleaned(Outcome.of(reply));
    }

    private FrameReply lost(Throwable failure) {
        FrameReply refusal = failure instanceof CallException known
                ? cleaned(Outcome.of(known))
                : FrameReply.refused(Status.UNAVAILABLE, "The transport failed", false, failure);
        if (refusal.isUnprocessed()) {
            lastFailure = refusal.reason();
        }
        return refusal;
    }

    private static FrameReply cleaned(Outcome refusal) {
        return FrameReply.refused(
                refusal.status(), PeerText.clean(refusal.reason()), refusal.unprocessed(), refusal.cause());
    }

    @Override
    public int connections() {
        return 0;
    }

    @Override
    public Optional<String> lastFailure() {
        return Optional.ofNullable(lastFailure);
    }

    @Override
    public CompletableFuture<@Nullable Void> drain() {
        draining = true;
        return calls.whenNone();
    }

    @Override
    public CompletableFuture<@Nullable Void> close() {
        CompletableFuture<@Nullable Void> closed = drain();
        underWay.forEach(call -> call.complete(FrameReply.refused(Status.UNAVAILABLE, CLOSED.reason(), false)));
        return closed;
    }
}
