package io.tightbeam.servlet.internal.dispatch;

import io.tightbeam.frame.Frame;
import io.tightbeam.frame.FrameException;
import io.tightbeam.frame.Priority;
import io.tightbeam.internal.util.Futures;
import io.tightbeam.servlet.internal.Breaker;
import io.tightbeam.servlet.internal.RefusalLog;
import io.tightbeam.transport.FrameInterceptor;
import io.tightbeam.transport.internal.call.CallKind;
import io.tightbeam.transport.internal.call.InboundCall;
import io.tightbeam.transport.internal.call.InterceptedCall;
import io.tightbeam.transport.internal.call.InterceptorChain;
import io.tightbeam.transport.internal.call.Outcome;
import io.tightbeam.transport.internal.call.RefusedCall;
import io.tightbeam.transport.internal.observe.Observations;
import io.tightbeam.transport.internal.priority.TaskQueue;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import java.util.concurrent.Executor;
import org.jspecify.annotations.Nullable;

/** One call in a server: it starts the passage through the stages, and answers the transport when that ends. */
final class ServerCall extends ServerExchange implements Passage.Ending {
    /** Set by {@link AdmissionStage}. */
    AdmissionStage.@Nullable Ticket ticket;

    /** Whether the call has reached its handler or been relayed. From then on, no refusal is unprocessed. */
    volatile boolean handled;

    int restarts;

    /** Whether a frame was refused for a fault of its own. */
    private volatile boolean faulty;

    private Breaker.@Nullable Evidence evidence;

    ServerCall(Route route, InboundCall inbound) {
        super(route, inbound);
    }

    /** Runs on the transport's thread. */
    void start() {
        server.calls().begin();
        try {
            if (!server.observations().isNoop()) {
                observation =
                        Observations.server(server.observations(), route.labels(inbound.servlet()), inbound.context());
            }
        } catch (Throwable e) {
            end(explain(e, request), null);
            return;
        }
        List<Stage> stages = kind() == CallKind.UNARY ? route.stages.unary() : route.stages.streamOpening();
        new Passage(this, request, server.executor(), stages, this).arrive();
    }

    @Override
    public CompletionStage<?> whenSignerKnown() {
        // A duplex servlet of raw frames may speak first, so it cannot be made to wait.
        boolean ofFrames =
                stream != null && !stream.isBytes() && route.servlet.requestType() == null && kind() != CallKind.DUPLEX;
        if (stream == null || !(ofFrames || stream.needsFirstRequest())) {
            return CompletableFuture.completedFuture(null);
        }
        return stream.readAhead()
                .thenRunAsync(() -> {}, step -> server.executor().resume(() -> runScoped(step)));
    }

    Priority priority() {
        return frame().priority().orElse(Priority.NORMAL);
    }

    /** Returns the outcome of a call whose caller has gone. */
    Outcome abandoned() {
        return deadline().isExpired() ? Outcome.timedOut(!handled) : Outcome.cancelled(!handled);
    }

    /** Returns the outcome for what a stage threw while it worked on {@code failed}. */
    Outcome explain(Throwable thrown, Request failed) {
        if (Futures.unwrap(thrown) instanceof FrameException fault) {
            if (!handled || failed.kind == FrameInterceptor.Kind.STREAM_REQUEST) {
                failed.fault = fault;
                return refuse(fault, !handled);
            }
            // A servlet of raw frames opens them itself, so a fault that it meets is the sender's too.
            if (route.servlet.requestType() == null) {
                return refuse(fault, false);
            }
        }
        return server.failures().explain(thrown, !handled, this);
    }

    /** Returns the outcome for a request whose frame cannot be accepted. */
    Outcome refuse(FrameException fault, boolean unprocessed) {
        faulty = true;
        return Outcome.of(fault, unprocessed).withCause(null);
    }

    /**
     * Returns an executor for this call's next steps. A step runs at once if a thread of {@code pool} is already working
     * for this call. Any other thread, even one that is serving another call, only queues it.
     */
    Executor resuming(TaskQueue pool) {
        return step -> {
            if (equals(current()) && pool.ownsCurrentThread()) {
                step.run();
            } else {
                pool.resume(() -> runScoped(step));
            }
        };
    }

    /** Returns a chain whose interceptors run on {@code pool}, in this call's scope. */
    InterceptorChain chain(List<FrameInterceptor> interceptors, InterceptedCall intercepted, TaskQueue pool) {
        return new InterceptorChain(
                interceptors,
                intercepted,
                resuming(pool),
                failure -> server.failures().explain(failure, !handled, this));
    }

    /**
     * Notes what the first outcome, before any frame interceptor changes it, shows about the servlet. Only a handler's own
     * failure counts against it: never a bad request, a key that is down, or a deadline that the caller chose.
     */
    Breaker.Evidence weigh(Outcome outcome) {
        if (evidence == null) {
            evidence = switch (outcome.status()) {
                case ACCEPTED -> Breaker.Evidence.WORKS;
                case FAILED -> Breaker.Evidence.FAILS;
                default -> Breaker.Evidence.NOTHING;
            };
        }
        return handled && (stream == null || stream.refusal() == null) ? evidence : Breaker.Evidence.NOTHING;
    }

    @Override
    public void end(Outcome outcome, @Nullable Frame reply) {
        try {
            report(outcome, reply != null);
        } finally {
            if (stream != null) {
                stream.close(outcome);
            }
            if (ticket != null) {
                ticket.releaseSlot(weigh(outcome));
            }
            request.release();
            inbound.reply(outcome, reply);
            if (ticket != null) {
                ticket.endTurn();
            }
            server.calls().end();
        }
    }

    /** Tells observers, the trace and the metrics, before the answer leaves. */
    private void report(Outcome outcome, boolean withReply) {
        if (!outcome.isAccepted() && (faulty || RefusalLog.covers(outcome.status()))) {
            boolean byPolicy = outcome.unprocessed() || (stream != null && stream.refusal() != null);
            server.refusals().add(refusal(outcome), inbound.caller(), faulty || byPolicy);
        }
        if (!outcome.isAccepted() && !server.observers().isEmpty()) {
            refusal(outcome).tell(server.observers());
        }
        if (trace != null) {
            if (request.fault != null && !outcome.isAccepted()) {
                trace.refused(outcome.status(), request.fault);
            }
            trace.answered(outcome.status(), withReply);
        }
        Observations.stop(observation, outcome.status(), outcome.cause());
    }

    private RefusedCall refusal(Outcome outcome) {
        Optional<Request> refused = kind() == CallKind.UNARY
                ? Optional.of(request)
                : Optional.ofNullable(stream).map(StreamedRequests::refused);
        return new RefusedCall(
                servlet(),
                peer(),
                outcome,
                refused.map(each -> each.frame),
                refused.isPresent() || stream == null ? refused.flatMap(Request::signer) : signer());
    }
}
