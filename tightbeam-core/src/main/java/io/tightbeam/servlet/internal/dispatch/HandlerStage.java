package io.tightbeam.servlet.internal.dispatch;

import static java.util.Objects.requireNonNull;

import io.tightbeam.internal.util.Futures;
import io.tightbeam.servlet.Exchange;
import io.tightbeam.servlet.Server;
import io.tightbeam.servlet.ServletHandler;
import io.tightbeam.servlet.ServletInterceptor;
import io.tightbeam.servlet.internal.ServletSpec;
import io.tightbeam.transport.RestartPolicy;
import io.tightbeam.transport.internal.call.InboundStreams;
import io.tightbeam.transport.internal.call.Outcome;
import io.tightbeam.transport.internal.call.Retries;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Runs the servlet interceptors and the handler, and runs them again if the servlet's restart policy says so. */
record HandlerStage(ServletSpec<?, ?> servlet, List<ServletInterceptor> interceptors) implements Stage {
    private static final Logger LOG = LoggerFactory.getLogger(Server.class);

    @Override
    public Step run(Passage passage) {
        ServerCall call = passage.call;
        InboundStreams streams = call.inbound.streams();
        StreamedRequests stream = streams == null ? null : new StreamedRequests(call, streams);
        call.stream = stream;
        call.handled = true;
        // Even the end of the replies must name the first request, so the handler cannot be let finish without it.
        if (stream != null
                && call.server.security().sendsStrict()
                && call.server.dialect().frames().bindsPurpose()
                && stream.needsFirstRequest()) {
            return passage.await(
                    unlessCancelled(call.whenSignerKnown(), call),
                    (known, failure) -> failure == null ? handle(passage) : passage.refuse(refusalOf(stream, call)));
        }
        return handle(passage);
    }

    private static Outcome refusalOf(StreamedRequests stream, ServerCall call) {
        return Objects.requireNonNullElseGet(stream.refusal(), call::abandoned);
    }

    private Step handle(Passage passage) {
        ServerCall call = passage.call;
        StreamedRequests stream = call.stream;
        if (call.trace != null) {
            call.trace.handlerEntered();
        }
        Object result;
        try {
            result = stream == null
                    ? invoke(requireNonNull(passage.request.message), call)
                    : stream.follow(invoke(stream.publisher(), call));
        } catch (Throwable e) {
            return returned(passage, null, e);
        }
        return result instanceof CompletionStage<?> stage
                ? passage.await(unlessCancelled(stage, call), (value, failure) -> returned(passage, value, failure))
                : returned(passage, result, null);
    }

    /** Returns the reply or a stage of it. */
    private @Nullable Object invoke(Object request, ServerCall call) throws Exception {
        ServletHandler<Object, ?> handler = servlet.handlers().of(call.kind());
        return interceptors.isEmpty() ? handler.handle(request, call) : proceed(0, handler, request, call);
    }

    @SuppressWarnings("unchecked")
    private CompletionStage<@Nullable Object> proceed(
            int index, ServletHandler<Object, ?> handler, Object request, Exchange exchange) {
        try {
            if (index < interceptors.size()) {
                return requireNonNull(
                        interceptors
                                .get(index)
                                .intercept(request, exchange, next -> proceed(index + 1, handler, next, exchange)),
                        "An interceptor returned null instead of a stage");
            }
            Object reply = handler.handle(request, exchange);
            return reply instanceof CompletionStage<?> stage
                    ? (CompletionStage<@Nullable Object>) stage
                    : CompletableFuture.completedFuture(reply);
        } catch (Throwable e) {
            return CompletableFuture.failedFuture(e);
        }
    }

    /** Also completes on cancellation, so that a stage that never ends does not hold the call for ever. */
    private static CompletionStage<@Nullable Object> unlessCancelled(CompletionStage<?> stage, ServerCall call) {
        CompletableFuture<@Nullable Object> first = new CompletableFuture<>();
        Futures.relay(() -> stage, first);
        if (!first.isDone()) {
            call.onCancel(() -> first.complete(null));
        }
        return first;
    }

    private Step returned(Passage passage, @Nullable Object value, @Nullable Throwable failure) {
        ServerCall call = passage.call;
        if (call.trace != null) {
            call.trace.handlerLeft(failure != null);
        }
        // Cancelling a stream makes its handler fail, which is not the handler's fault.
        if (call.isCancelled() && (failure == null || call.stream != null)) {
            return passage.refuse(call.abandoned());
        }
        if (failure == null) {
            passage.request.result = value;
            return Step.NEXT;
        }
        Outcome refusal = call.stream == null ? null : call.stream.refusal();
        if (refusal != null) {
            return passage.refuse(refusal);
        }
        RestartPolicy policy = servlet.restart();
        return policy == null || call.stream != null || call.isCancelled()
                ? passage.fail(failure)
                : restart(passage, policy, failure);
    }

    private Step restart(Passage passage, RestartPolicy policy, Throwable failure) {
        ServerCall call = passage.call;
        Outcome failed = new Outcome(call.server.failures().statusOf(failure), "", false, failure);
        Outcome last = Retries.schedule(policy, call.frame(), failed, call.restarts++, call.deadline(), () -> {
            LOG.debug("Servlet '{}' failed and runs again", servlet.name(), failure);
            call.replyBuilder = null;
            passage.repeatStage();
            if (!passage.pool.offer(call.priority(), passage)) {
                passage.finish(AdmissionStage.QUEUE_FULL.mayHaveRun(), null);
            }
        });
        return last == null ? Step.WAIT : passage.fail(requireNonNull(last.cause()));
    }
}
