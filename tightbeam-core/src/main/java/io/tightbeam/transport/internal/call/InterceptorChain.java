package io.tightbeam.transport.internal.call;

import static java.util.Objects.requireNonNull;

import io.tightbeam.internal.util.Futures;
import io.tightbeam.transport.FrameInterceptor;
import io.tightbeam.transport.FrameReply;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import java.util.concurrent.Executor;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Function;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Runs the frame interceptors once around the rest of a call, on a client or a server. */
public final class InterceptorChain {
    private static final FrameReply ENDED = Outcome.cancelled(true).toReply(null);

    private final List<FrameInterceptor> interceptors;
    private final InterceptedCall call;
    private final Executor executor;
    private final Function<Throwable, Outcome> explain;

    /** Claimed by whichever comes first: the last interceptor proceeding, or the first one answering. */
    private final AtomicBoolean decided = new AtomicBoolean();

    private final CompletableFuture<FrameReply> restEnded = new CompletableFuture<>();
    private final CompletableFuture<FrameReply> answer = new CompletableFuture<>();

    /**
     * Prepares a chain.
     *
     * @param executor runs each interceptor and the code that it attaches to its stage, so both may block
     * @param explain turns an interceptor's failure into a refusal, as if nothing had run yet
     */
    public InterceptorChain(
            List<FrameInterceptor> interceptors,
            InterceptedCall call,
            Executor executor,
            Function<Throwable, Outcome> explain) {
        this.interceptors = interceptors;
        this.call = call;
        this.executor = executor;
        this.explain = explain;
    }

    /** Runs the interceptors around {@code rest}. If that begins, the result waits for it to end. It never fails. */
    public CompletableFuture<FrameReply> around(Supplier<CompletionStage<FrameReply>> rest) {
        step(0, rest).thenAccept(answer::complete);
        return answer.thenCompose(reply -> decided.compareAndSet(false, true)
                ? CompletableFuture.completedFuture(withoutRest(reply))
                : restEnded.thenApply(actual -> afterRest(reply, actual)));
    }

    /** Runs the interceptors on one frame of a stream, to which nothing is left to do. */
    public CompletableFuture<FrameReply> pass() {
        return around(() -> CompletableFuture.completedFuture(FrameReply.accepted()));
    }

    /** Stops waiting for interceptors that have not answered, and takes {@code outcome} as their answer. */
    public void abandon(Outcome outcome) {
        answer.complete(outcome.toReply(null));
    }

    private CompletableFuture<FrameReply> step(int index, Supplier<CompletionStage<FrameReply>> rest) {
        CompletableFuture<FrameReply> returned = new CompletableFuture<>();
        executor.execute(() ->
                Futures.relay(() -> index < interceptors.size() ? intercept(index, rest) : begin(rest), returned));
        return returned.handleAsync(this::replyOrRefusal, executor);
    }

    private CompletionStage<FrameReply> intercept(int index, Supplier<CompletionStage<FrameReply>> rest) {
        AtomicBoolean proceeded = new AtomicBoolean();
        FrameInterceptor.Chain chain = () -> {
            if (proceeded.getAndSet(true)) {
                throw new IllegalStateException(
                        "A frame interceptor may proceed only once; use a restart policy to retry");
            }
            return step(index + 1, rest);
        };
        try {
            return requireNonNull(
                    interceptors.get(index).intercept(call, chain),
                    "A frame interceptor returned null instead of a stage");
        } catch (Exception e) {
            return CompletableFuture.failedFuture(e);
        }
    }

    private CompletionStage<FrameReply> begin(Supplier<CompletionStage<FrameReply>> rest) {
        if (!decided.compareAndSet(false, true)) {
            return CompletableFuture.completedFuture(ENDED);
        }
        CompletableFuture<FrameReply> returned = new CompletableFuture<>();
        returned.whenComplete((reply, failure) -> restEnded.complete(
                failure == null ? reply : explain.apply(failure).mayHaveRun().toReply(null)));
        Futures.relay(rest, returned);
        return restEnded;
    }

    private FrameReply replyOrRefusal(@Nullable FrameReply reply, @Nullable Throwable failure) {
        if (failure != null) {
            return explain.apply(Futures.unwrap(failure)).toReply(null);
        }
        return reply != null ? reply : misuse("A frame interceptor's stage completed with null");
    }

    private FrameReply withoutRest(FrameReply reply) {
        return reply.isAccepted() && !call.isWholeCall()
                ? misuse("A frame interceptor accepted one frame of a stream without proceeding")
                : reply;
    }

    private FrameReply afterRest(FrameReply reply, FrameReply actual) {
        if (reply.isAccepted()) {
            return call.isWholeCall() ? reply : actual;
        }
        return actual.isUnprocessed() ? reply : Outcome.of(reply).mayHaveRun().toReply(null);
    }

    private FrameReply misuse(String message) {
        return explain.apply(new IllegalStateException(message)).toReply(null);
    }
}
