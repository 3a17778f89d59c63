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
    private final CompletableFuture<FrameReply> abandoned = new CompletableFuture<>();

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
        return step(0, rest);
    }

    /** Runs the interceptors on one frame of a stream, to which nothing is left to do. */
    public CompletableFuture<FrameReply> pass() {
        return around(() -> CompletableFuture.completedFuture(FrameReply.accepted()));
    }

    /** Stops waiting for the interceptors that have not answered, and takes {@code outcome} as their answer. */
    public void abandon(Outcome outcome) {
        abandoned.complete(outcome.toReply(null));
    }

    /** Runs the interceptor at {@code index}, or {@code rest} after the last. */
    private CompletableFuture<FrameReply> step(int index, Supplier<CompletionStage<FrameReply>> rest) {
        if (index == interceptors.size()) {
            return start(rest)
                    .exceptionally(
                            failure -> explain.apply(failure).mayHaveRun().toReply(null));
        }
        Link link = new Link(() -> step(index + 1, rest));
        CompletableFuture<FrameReply> answer = start(() -> link.intercept(interceptors.get(index)));
        abandoned.thenAccept(answer::complete);
        return answer.handle(this::replyOrRefusal).thenCompose(link::close);
    }

    private CompletableFuture<FrameReply> start(Supplier<CompletionStage<FrameReply>> work) {
        CompletableFuture<FrameReply> result = new CompletableFuture<>();
        executor.execute(() -> Futures.relay(abandoned.isDone() ? () -> abandoned : work, result));
        return result;
    }

    private FrameReply replyOrRefusal(@Nullable FrameReply reply, @Nullable Throwable failure) {
        if (failure != null) {
            return explain.apply(Futures.unwrap(failure)).toReply(null);
        }
        return reply != null ? reply : misuse("A frame interceptor's stage completed with null");
    }

    private FrameReply misuse(String message) {
        return explain.apply(new IllegalStateException(message)).toReply(null);
    }

    /** Joins one interceptor to those inside it, and holds its answer to what they really did. */
    private final class Link implements FrameInterceptor.Chain {
        private final Supplier<CompletableFuture<FrameReply>> next;
        private final CompletableFuture<FrameReply> inner = new CompletableFuture<>();
        private final AtomicBoolean proceeded = new AtomicBoolean();

        /** Claimed by whichever comes first: the interceptor proceeding, or its answer. */
        private final AtomicBoolean decided = new AtomicBoolean();

        Link(Supplier<CompletableFuture<FrameReply>> next) {
            this.next = next;
        }

        CompletionStage<FrameReply> intercept(FrameInterceptor interceptor) {
            try {
                return requireNonNull(
                        interceptor.intercept(call, this), "A frame interceptor returned null instead of a stage");
            } catch (Exception e) {
                return CompletableFuture.failedFuture(e);
            }
        }

        @Override
        public CompletionStage<FrameReply> proceed() {
            if (proceeded.getAndSet(true)) {
                throw new IllegalStateException(
                        "A frame interceptor may proceed only once; use a restart policy to retry");
            }
            if (decided.getAndSet(true)) {
                return CompletableFuture.completedFuture(ENDED);
            }
            Futures.relay(next, inner);
            return inner.thenApplyAsync(reply -> reply, executor);
        }

        CompletableFuture<FrameReply> close(FrameReply answer) {
            if (decided.getAndSet(true)) {
                return inner.thenApply(actual -> reconcile(answer, actual));
            }
            return CompletableFuture.completedFuture(
                    answer.isAccepted() && !call.isWholeCall()
                            ? misuse("A frame interceptor accepted one frame of a stream without proceeding")
                            : answer);
        }

        private FrameReply reconcile(FrameReply answer, FrameReply actual) {
            if (answer.isAccepted()) {
                return call.isWholeCall() ? answer : actual;
            }
            return actual.isUnprocessed()
                    ? answer
                    : Outcome.of(answer).mayHaveRun().toReply(null);
        }
    }
}
