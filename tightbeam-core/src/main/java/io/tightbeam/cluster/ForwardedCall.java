package io.tightbeam.cluster;

import static java.util.Objects.requireNonNull;

import io.tightbeam.crypto.internal.requests.KeyUnavailableException;
import io.tightbeam.frame.Frame;
import io.tightbeam.servlet.internal.Breaker;
import io.tightbeam.trace.EventKind;
import io.tightbeam.transport.Peer;
import io.tightbeam.transport.Status;
import io.tightbeam.transport.internal.call.InboundCall;
import io.tightbeam.transport.internal.call.InboundStreams;
import io.tightbeam.transport.internal.call.OutboundCall;
import io.tightbeam.transport.internal.call.OutboundStreams;
import io.tightbeam.transport.internal.call.Outcome;
import io.tightbeam.transport.internal.call.Retries;
import java.util.List;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.BiConsumer;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** One call through the gateway: to a hive, and to another if that is both needed and safe. */
final class ForwardedCall implements OutboundCall.Completion, Runnable {
    /** After a busy hive, only one other is tried. Trying them all would multiply the load that made it busy. */
    private static final int MAX_BUSY = 2;

    /** Limits how many hives one message can crash. */
    private static final int MAX_LOST = 3;

    private final Forwarder forwarder;
    private final InboundCall call;
    private final BiConsumer<Outcome, @Nullable Frame> done;

    private List<Endpoint> tried = List.of();
    private Breaker.Permit permit = Breaker.Permit.ORDINARY;
    private boolean idempotent;
    private boolean mayHaveRun;
    private int busy;
    private int lost;
    private int restarts;
    private volatile @Nullable Attempt attempt;

    /** One try; {@code moved} is set when the gateway itself gives it up. */
    private record Attempt(Endpoint endpoint, OutboundCall outbound, List<Endpoint> earlier, AtomicBoolean moved) {}

    ForwardedCall(Forwarder forwarder, InboundCall call, BiConsumer<Outcome, @Nullable Frame> done) {
        this.forwarder = forwarder;
        this.call = call;
        this.done = done;
    }

    String servlet() {
        return call.servlet();
    }

    void start() {
        call.onCancel(this);
        next(null);
    }

    /** Cancels the current attempt, because the caller has cancelled. */
    @Override
    public void run() {
        Attempt current = attempt;
        if (current != null) {
            current.outbound().cancel();
        }
    }

    /** Moves the call from a hive that has stopped answering, if another is answering. Any thread may call this. */
    void moveOff(Member silent) {
        Attempt current = attempt;
        ServletRoute route = forwarder.registry.route(servlet());
        if (current != null
                && current.endpoint().hive.equals(silent)
                && route != null
                && route.hasResponsiveHive(current.earlier())
                && current.moved().compareAndSet(false, true)) {
            current.outbound().cancel();
        }
    }

    private void next(@Nullable Outcome last) {
        if (call.isCancelled()) {
            finish(call.deadline().isExpired() ? Outcome.timedOut(true) : Outcome.cancelled(true), null);
            return;
        }
        ServletRoute route = forwarder.registry.route(servlet());
        for (Endpoint endpoint = choose(route); endpoint != null; endpoint = choose(route)) {
            Breaker.Permit leave = endpoint.breaker.tryAcquire();
            if (leave != null) {
                send(endpoint, leave, requireNonNull(route));
                return;
            }
            markTried(endpoint);
        }
        if (last != null) {
            giveUp(last);
        } else if (route != null) {
            giveUp(Outcome.refused(Status.UNAVAILABLE, "No hive that serves '" + servlet() + "' can be reached"));
        } else if (forwarder.mayComeBack(servlet())) {
            giveUp(Outcome.refused(
                    Status.UNAVAILABLE,
                    servlet().isEmpty()
                            ? "The gateway has no hives at present"
                            : "No hive serves '" + servlet() + "' at present"));
        } else {
            giveUp(Outcome.refused(
                    Status.FORBIDDEN,
                    servlet().isEmpty()
                            ? "The request names no servlet and the gateway has no default"
                            : "No hive serves '" + servlet() + "'"));
        }
    }

    private @Nullable Endpoint choose(@Nullable ServletRoute route) {
        return route == null ? null : route.choose(tried);
    }

    private void send(Endpoint endpoint, Breaker.Permit leave, ServletRoute route) {
        permit = leave;
        idempotent = route.idempotent() && call.streams() == null;
        OutboundCall outbound = new OutboundCall(
                        servlet(), call.frame(), call.deadline(), call.context(), this, streams())
                .onBehalfOf(call.caller());
        attempt = new Attempt(endpoint, outbound, tried, new AtomicBoolean());
        endpoint.callBegan();
        if (endpoint.hive.trace.isEnabled()) {
            endpoint.hive
                    .trace
                    .draft(EventKind.ROUTE_STEP)
                    .tag("to:member")
                    .tag("servlet:" + servlet())
                    .emit();
        }
        if (idempotent) {
            endpoint.hive.movable.add(this);
        }
        if (call.isCancelled()) {
            outbound.cancel();
        }
        endpoint.channel.send(outbound);
    }

    /** Joins the two connections' streams, so that credit on one is granted only as the other takes chunks. */
    private @Nullable OutboundStreams streams() {
        InboundStreams inbound = call.streams();
        return inbound == null ? null : new OutboundStreams(inbound.kind(), inbound.body(), inbound::send);
    }

    @Override
    public void complete(Outcome outcome, @Nullable Frame reply, @Nullable Peer peer) {
        Attempt ended = requireNonNull(attempt);
        Endpoint endpoint = ended.endpoint();
        if (idempotent) {
            endpoint.hive.movable.remove(this);
        }
        Status status = outcome.status();
        Throwable fault = outcome.cause();
        boolean unreachable = fault != null;
        boolean answered = !unreachable && peer != null && status != Status.TIMEOUT && status != Status.CANCELLED;
        endpoint.callEnded(answered);
        endpoint.breaker.record(permit, evidenceOf(endpoint, fault, peer, answered));
        if (outcome.isAccepted()) {
            done.accept(outcome, reply);
            return;
        }
        mayHaveRun |= !outcome.unprocessed();
        boolean closedHere = peer == null && status == Status.UNAVAILABLE;
        boolean gone = unreachable || closedHere || (ended.moved().get() && status == Status.CANCELLED);
        // The caller is not told of the colony's addresses or certificates.
        Outcome told = gone
                ? new Outcome(Status.UNAVAILABLE, "A hive was lost or cannot be reached", outcome.unprocessed(), null)
                : outcome;
        boolean elsewhereMayDo =
                gone || status == Status.UNAVAILABLE || status == Status.BUSY || status == Status.NOT_FOUND;
        if (!elsewhereMayDo || ended.outbound().isPinned() || !(outcome.unprocessed() || idempotent)) {
            finish(told, null);
            return;
        }
        markTried(endpoint);
        busy += told.status() == Status.BUSY ? 1 : 0;
        lost += outcome.unprocessed() ? 0 : 1;
        if (busy >= MAX_BUSY || lost >= MAX_LOST) {
            giveUp(told);
        } else {
            next(told);
        }
    }

    /** Only a failed connection counts against a hive: never a servlet's refusal, and never the gateway's own key. */
    private static Breaker.Evidence evidenceOf(
            Endpoint endpoint, @Nullable Throwable fault, @Nullable Peer peer, boolean answered) {
        if (fault == null || KeyUnavailableException.caused(fault)) {
            return answered ? Breaker.Evidence.WORKS : Breaker.Evidence.NOTHING;
        }
        return endpoint.evidenceOf(peer != null ? peer : fault);
    }

    private void markTried(Endpoint endpoint) {
        tried = Stream.concat(tried.stream(), Stream.of(endpoint)).toList();
    }

    private void giveUp(Outcome last) {
        Outcome ended = Retries.schedule(forwarder.restart, call.frame(), last, restarts++, call.deadline(), () -> {
            tried = List.of();
            busy = 0;
            next(last);
        });
        if (ended != null) {
            finish(ended, null);
        }
    }

    private void finish(Outcome last, @Nullable Frame reply) {
        done.accept(mayHaveRun ? last.mayHaveRun() : last, reply);
    }
}
