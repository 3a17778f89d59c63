package io.tightbeam.transport;

import static java.util.Objects.requireNonNull;

import io.tightbeam.frame.FrameBuilder;
import io.tightbeam.internal.util.Checks;
import io.tightbeam.internal.util.Futures;
import io.tightbeam.transport.internal.client.CallPlan;
import io.tightbeam.transport.internal.client.CallPlan.Options;
import io.tightbeam.transport.internal.client.ClientCall;
import io.tightbeam.transport.internal.client.ClientStream;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Flow;
import java.util.function.Consumer;
import java.util.function.Supplier;

/**
 * A typed handle on a remote servlet. Immutable and thread-safe; the {@code with} methods return changed copies.
 *
 * <p>A deadline covers connecting and retries too, and travels to the server. If it passes after the frame was written,
 * the servlet may still have run; {@link CallException#isUnprocessed()} tells.
 *
 * @param <Q> the request type
 * @param <R> the reply type
 */
public final class ServletRef<Q, R> {
    private final CallPlan<Q, R> plan;

    ServletRef(CallPlan<Q, R> plan) {
        this.plan = plan;
    }

    /**
     * Calls the servlet and waits for its reply, which is null only if the reply type is {@link Void}.
     *
     * @throws CallException if the call does not end in an accepted reply; an interrupt cancels it
     * @throws IllegalStateException on an event loop, where nothing may wait
     */
    public R call(Q request) {
        return call(request, Deadline.after(plan.options().deadline()));
    }

    /** Like {@link #call(Object)}, with a deadline of its own, such as that of the call being served. */
    public R call(Q request, Deadline deadline) {
        Futures.checkMayBlock("callAsync");
        return new ClientCall<>(plan, deadline).callAndWait(request);
    }

    /**
     * Calls the servlet without waiting. The request is encoded on the calling thread, and compressed, encrypted
     * and signed on the client's. Calls whose frames are given one id are sent in the order they were made.
     *
     * <p>The future fails with {@link CallException}; cancelling it cancels the call at the server too.
     */
    public CompletableFuture<R> callAsync(Q request) {
        return callAsync(request, Deadline.after(plan.options().deadline()));
    }

    /** Like {@link #callAsync(Object)}, with a deadline of its own. */
    public CompletableFuture<R> callAsync(Q request, Deadline deadline) {
        return new ClientCall<>(plan, deadline).callAsync(request);
    }

    /**
     * Streams {@code requests} to the servlet and completes with its one reply, which may come before they end.
     *
     * <p>Each message travels as a frame with whatever its type demands; with {@link ByteBuffer} as the type, the stream
     * is plain bytes. The publisher is asked for more only as the servlet consumes, and if it fails the call is
     * cancelled. The deadline covers the whole stream, and a stream is never retried.
     */
    public CompletableFuture<R> stream(Flow.Publisher<? extends Q> requests) {
        return stream(requests, Deadline.after(plan.options().deadline()));
    }

    /** Like {@link #stream(Flow.Publisher)}, with a deadline of its own. */
    public CompletableFuture<R> stream(Flow.Publisher<? extends Q> requests, Deadline deadline) {
        return new ClientStream<>(plan, requests, deadline).stream();
    }

    /**
     * Returns the replies to a stream of {@code requests}, both flowing at once. Each subscription makes one call, and
     * cancelling it cancels the call. The replies end when the servlet's do, or fail with {@link CallException}.
     */
    public Flow.Publisher<R> duplex(Flow.Publisher<? extends Q> requests) {
        return duplex(requests, () -> Deadline.after(plan.options().deadline()));
    }

    /** Like {@link #duplex(Flow.Publisher)}, with a deadline of its own. */
    public Flow.Publisher<R> duplex(Flow.Publisher<? extends Q> requests, Deadline deadline) {
        return duplex(requests, () -> deadline);
    }

    private Flow.Publisher<R> duplex(Flow.Publisher<? extends Q> requests, Supplier<Deadline> deadline) {
        if (plan.ignoresReply()) {
            throw new IllegalStateException("A duplex call needs a reply type; use stream for none");
        }
        ClientStream.checkDuplex(plan, requests);
        return subscriber -> new ClientStream<>(plan, requests, deadline.get()).duplex(subscriber);
    }

    /** Sets how long each call may take, in place of the client's default. */
    public ServletRef<Q, R> withDeadline(Duration deadline) {
        Options<Q, R> o = plan.options();
        Checks.positive("deadline", deadline);
        return with(new Options<>(deadline, o.idempotent(), o.framing(), o.receptors(), o.replyReceptors()));
    }

    /** Declares that running a call twice does no harm, so the restart policy may repeat one that may have run. */
    public ServletRef<Q, R> idempotent() {
        Options<Q, R> o = plan.options();
        return with(new Options<>(o.deadline(), true, o.framing(), o.receptors(), o.replyReceptors()));
    }

    /** Adjusts each request's frame before it is built, to set a priority or a lifetime for example. */
    public ServletRef<Q, R> withFrame(Consumer<FrameBuilder> framing) {
        if (plan.requestType() == null) {
            throw new IllegalStateException("These calls send frames that are already built");
        }
        Options<Q, R> o = plan.options();
        Consumer<FrameBuilder> earlier = o.framing();
        Consumer<FrameBuilder> all = earlier == null ? requireNonNull(framing, "framing") : earlier.andThen(framing);
        return with(new Options<>(o.deadline(), o.idempotent(), all, o.receptors(), o.replyReceptors()));
    }

    /** Adds a receptor that judges each request before it is sent, on the calling thread. */
    public ServletRef<Q, R> withReceptor(ReceptorPolicy<? super Q> receptor) {
        Options<Q, R> o = plan.options();
        return with(new Options<>(
                o.deadline(), o.idempotent(), o.framing(), plus(o.receptors(), receptor), o.replyReceptors()));
    }

    /** Adds a receptor that judges each decoded reply. */
    public ServletRef<Q, R> withReplyReceptor(ReceptorPolicy<? super R> receptor) {
        Options<Q, R> o = plan.options();
        return with(new Options<>(
                o.deadline(), o.idempotent(), o.framing(), o.receptors(), plus(o.replyReceptors(), receptor)));
    }

    private ServletRef<Q, R> with(Options<Q, R> changed) {
        return new ServletRef<>(plan.with(changed));
    }

    private static <T> List<T> plus(List<T> list, T item) {
        List<T> longer = new ArrayList<>(list);
        longer.add(item);
        return List.copyOf(longer);
    }

    @Override
    public String toString() {
        return "ServletRef[" + (plan.servlet().isEmpty() ? "default" : plan.servlet()) + " via " + plan.client() + "]";
    }
}
