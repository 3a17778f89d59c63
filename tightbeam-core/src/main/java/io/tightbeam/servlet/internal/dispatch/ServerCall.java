package io.tightbeam.servlet.internal.dispatch;

import static java.util.Objects.requireNonNull;

import io.micrometer.observation.Observation;
import io.tightbeam.frame.Frame;
import io.tightbeam.frame.FrameException;
import io.tightbeam.frame.Priority;
import io.tightbeam.frame.internal.body.MessageType;
import io.tightbeam.internal.util.Futures;
import io.tightbeam.servlet.Server;
import io.tightbeam.servlet.internal.Admission;
import io.tightbeam.servlet.internal.Breaker;
import io.tightbeam.transport.RestartPolicy;
import io.tightbeam.transport.Status;
import io.tightbeam.transport.Verdict;
import io.tightbeam.transport.internal.call.CallKind;
import io.tightbeam.transport.internal.call.InboundCall;
import io.tightbeam.transport.internal.call.InboundStreams;
import io.tightbeam.transport.internal.call.Outcome;
import io.tightbeam.transport.internal.observe.Observations;
import java.time.Duration;
import java.util.Arrays;
import java.util.Locale;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * One call on its way from a transport to a handler and back: gates, opening, receptors, handler, reply.
 *
 * <p>It moves between threads but is in one at a time, except for cancellation.
 */
final class ServerCall<Q, R> extends ServerExchange<Q, R> implements Runnable, Admission.Entrant {
    private static final Logger LOG = LoggerFactory.getLogger(Server.class);

    private static final Outcome QUEUE_FULL = Outcome.refused(Status.BUSY, "The server's queue is full");
    private static final Outcome CLOSED = Outcome.refused(Status.UNAVAILABLE, "The server has closed");
    private static final Outcome CONGESTED = Outcome.refused(Status.BUSY, "Earlier replies have not been read");

    private Admission.@Nullable Slot slot;
    private boolean inSequence;
    private boolean handlerRan;
    private int restarts;

    ServerCall(Route<Q, R> route, InboundCall call) {
        super(route, call);
    }

    /** Runs on the transport's thread. */
    void start() {
        server.calls().begin();
        Outcome refusal;
        try {
            if (!server.observations().isNoop()) {
                observation = Observations.server(server.observations(), route.labels(call.servlet()), call.context());
            }
            refusal = passGates(0, route.quickGates);
        } catch (Throwable e) {
            refusal = server.failures().explain(e, true, this);
        }
        if (refusal != null) {
            finish(refusal, null);
        } else if (route.sequencer == null || call.streams() != null) {
            schedule();
        } else {
            takeTurn(route.sequencer);
        }
    }

    private void takeTurn(Sequencer sequencer) {
        inSequence = true;
        Sequencer.Turn turn = sequencer.enter(Arrays.hashCode(frame().id()), this::schedule);
        if (turn == Sequencer.Turn.NOW) {
            schedule();
        } else if (turn == Sequencer.Turn.FULL) {
            inSequence = false;
            finish(QUEUE_FULL, null);
        }
    }

    private void schedule() {
        if (route.admission != null) {
            route.admission.admit(priority(), this);
        } else if (route.runsInline(frame())) {
            run();
        } else {
            enqueue();
        }
    }

    @Override
    public boolean begin(Admission.Slot given, boolean waited) {
        slot = given;
        if (!waited && route.runsInline(frame())) {
            run();
        } else if (!server.executor().offerAdmitted(priority(), this)) {
            slot = null;
            finish(CLOSED, null);
            return false;
        }
        return true;
    }

    @Override
    public void refuse(Outcome outcome) {
        finish(outcome, null);
    }

    private Priority priority() {
        return frame().priority().orElse(Priority.NORMAL);
    }

    private void enqueue() {
        if (!server.executor().offer(priority(), this)) {
            finish(handlerRan ? Outcome.failed(Status.BUSY, QUEUE_FULL.reason()) : QUEUE_FULL, null);
        }
    }

    @Override
    public void run() {
        Outcome refusal;
        Object result = null;
        Throwable failure = null;
        CURRENT.set(this);
        try (Observation.Scope scope = observation.openScope()) {
            refusal = call.isCancelled() ? abandoned() : handlerRan ? null : admit();
            if (refusal == null && route.relay == null) {
                handlerRan = true;
                if (trace != null) {
                    trace.handlerEntered();
                }
                result = streamed == null
                        ? route.invoke(CallKind.UNARY, request().message, this)
                        : streamed.follow(route.invoke(kind(), streamed.publisher(), this));
            }
        } catch (Throwable e) {
            refusal = null;
            failure = e;
        } finally {
            CURRENT.set(null);
        }
        if (refusal != null) {
            finish(refusal, null);
        } else if (route.relay != null && failure == null) {
            if (trace != null) {
                trace.admitted();
            }
            route.relay.forward(call, this::finish);
        } else if (result instanceof CompletionStage<?> stage) {
            await(stage);
        } else {
            conclude(result, failure);
        }
    }

    /** Takes the request as far as its handler, and returns the refusal if it gets no further. */
    private @Nullable Outcome admit() {
        Outcome refusal = passGates(route.quickGates, route.gates.size());
        if (refusal != null) {
            return refusal;
        }
        if (trace != null) {
            trace.routed(route.exists ? "servlet" : route.relay != null ? "colony" : "nowhere");
        }
        if (!route.exists && route.relay == null) {
            return Outcome.refused(
                    Status.NOT_FOUND,
                    call.servlet().isEmpty()
                            ? "The request names no servlet and the server has no default"
                            : "No servlet is named '" + call.servlet() + "'");
        }
        if (call.isCongested()) {
            return CONGESTED;
        }
        if (route.relay != null) {
            return null;
        }
        if (!route.spec.handlers().takes(kind())) {
            return Outcome.refused(
                    Status.INVALID, "The servlet takes no " + kind().name().toLowerCase(Locale.ROOT) + " calls");
        }
        InboundStreams streams = call.streams();
        if (streams != null) {
            streamed = new StreamedRequests<>(route, streams, this, task -> () -> runScoped(task));
            return null;
        }
        try {
            request = new OpenedRequest<>(server, route.spec, frame(), call, trace);
            Verdict verdict = judge(request.message);
            if (!verdict.isAccepted()) {
                return Outcome.of(verdict, true);
            }
            request.commit(route.orders);
            return null;
        } catch (FrameException e) {
            Outcome unopened = Failures.refuse(e, true, this);
            if (trace != null) {
                trace.refused(unopened.status(), e);
            }
            return unopened;
        }
    }

    private @Nullable Outcome passGates(int from, int to) {
        for (int i = from; i < to; i++) {
            Verdict verdict = judge(route.gates.get(i), frame());
            if (!verdict.isAccepted()) {
                return Outcome.of(verdict, true);
            }
        }
        return null;
    }

    /** Waits for the handler's stage or for cancellation, so that a stage that never ends holds nothing for ever. */
    private void await(CompletionStage<?> stage) {
        AtomicBoolean settled = new AtomicBoolean();
        stage.whenComplete((value, failure) -> {
            if (settled.compareAndSet(false, true) && !(isCostly() && handOff(() -> conclude(value, failure)))) {
                conclude(value, failure);
            }
        });
        if (!settled.get()) {
            onCancel(() -> {
                if (settled.compareAndSet(false, true)) {
                    finish(abandoned(), null);
                }
            });
        }
    }

    /** Returns whether building the reply here would put public-key work or compression on an event loop. */
    private boolean isCostly() {
        MessageType<R> type = route.spec.replyType();
        return type != null && type.demands().isCostly() && Futures.onEventLoop();
    }

    private boolean handOff(Runnable rest) {
        return server.executor().offerAdmitted(Priority.CRITICAL, rest);
    }

    private Outcome abandoned() {
        return deadline().isExpired() ? Outcome.timedOut(!handlerRan) : Outcome.cancelled(!handlerRan);
    }

    private void conclude(@Nullable Object value, @Nullable Throwable failure) {
        if (trace != null) {
            trace.handlerLeft(failure != null);
        }
        Outcome outcome = Outcome.ACCEPTED;
        Frame frame = null;
        try {
            if (failure == null) {
                frame = frameOf(value);
            } else if (streamed != null && call.isCancelled()) {
                outcome = abandoned();
            } else if (restart(failure)) {
                return;
            } else {
                outcome = explain(failure);
            }
        } catch (Throwable e) {
            outcome = explain(e);
        }
        finish(outcome.isAccepted() && call.isCancelled() ? abandoned() : outcome, frame);
    }

    /** A servlet of raw frames opens them itself, so a fault that it meets is the sender's. */
    private Outcome explain(Throwable failure) {
        if (route.spec.requestType() == null && Futures.unwrap(failure) instanceof FrameException own) {
            return Failures.refuse(own, false, this);
        }
        try (Observation.Scope scope = observation.openScope()) {
            return server.failures().explain(failure, !handlerRan, this);
        }
    }

    private boolean restart(Throwable failure) {
        RestartPolicy policy = route.spec.restart();
        if (policy == null || !handlerRan || streamed != null || call.isCancelled()) {
            return false;
        }
        Duration delay = policy.evaluate(frame(), server.failures().statusOf(failure), restarts++)
                .orElse(null);
        if (delay == null || delay.compareTo(deadline().remaining()) >= 0) {
            return false;
        }
        LOG.debug("Servlet '{}' failed and runs again in {}", servlet(), delay, failure);
        reply = null;
        CompletableFuture.delayedExecutor(delay.toNanos(), TimeUnit.NANOSECONDS, Runnable::run)
                .execute(this::enqueue);
        return true;
    }

    private void finish(Outcome outcome, @Nullable Frame frame) {
        try {
            if (trace != null) {
                trace.answered(outcome.status(), outcome.isAccepted() && frame != null);
            }
            Observations.stop(observation, outcome.status(), outcome.cause());
        } finally {
            if (streamed != null) {
                streamed.close(outcome);
            }
            if (slot != null) {
                slot.release(evidenceOf(outcome));
            }
            call.reply(outcome, outcome.isAccepted() ? frame : null);
            Runnable next = inSequence ? requireNonNull(route.sequencer).leave(Arrays.hashCode(frame().id())) : null;
            // Through the queue, so that a long line of quick refusals does not deepen the stack.
            if (next != null && !handOff(next)) {
                next.run();
            }
            server.calls().end();
        }
    }

    /** Only a handler's own failure counts against it: never a bad request, and never a deadline that the caller chose. */
    private Breaker.Evidence evidenceOf(Outcome outcome) {
        if (outcome.isAccepted()) {
            return Breaker.Evidence.WORKS;
        }
        return handlerRan && outcome.status() == Status.FAILED ? Breaker.Evidence.FAILS : Breaker.Evidence.NOTHING;
    }
}
