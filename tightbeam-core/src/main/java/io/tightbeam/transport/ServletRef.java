package io.tightbeam.transport;

import static java.util.Objects.requireNonNull;

import io.tightbeam.frame.Frame;
import io.tightbeam.frame.FrameBuilder;
import io.tightbeam.frame.OpenedFrame;
import io.tightbeam.frame.internal.body.MessageType;
import io.tightbeam.internal.util.Checks;
import io.tightbeam.internal.util.Futures;
import io.tightbeam.transport.internal.observe.Labels;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Flow;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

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
    final Client client;
    final String servlet;
    final @Nullable MessageType<Q> requestType;
    final Class<R> replyClass;
    final @Nullable MessageType<R> replyType;
    final ClientKeys keys;
    final Labels labels;
    final Options<Q, R> options;

    /** What the {@code with} methods set. */
    record Options<Q, R>(
            Duration deadline,
            boolean idempotent,
            @Nullable Consumer<FrameBuilder> framing,
            List<ReceptorPolicy<? super Q>> receptors,
            List<ReceptorPolicy<? super R>> replyReceptors) {}

    ServletRef(Client client, String servlet, Class<Q> request, Class<R> reply) {
        this.client = client;
        this.servlet = servlet;
        this.requestType = request == Frame.class ? null : MessageType.of(request);
        this.replyClass = reply;
        boolean untyped = reply == Frame.class || reply == OpenedFrame.class || ignoresReply();
        this.replyType = untyped ? null : MessageType.of(reply);
        this.keys = new ClientKeys(client.settings, servlet);
        this.labels = Labels.ofClient(client.settings.name(), servlet);
        keys.check(requestType, replyType);
        this.options = new Options<>(client.settings.deadline(), false, null, List.of(), List.of());
    }

    private ServletRef(ServletRef<Q, R> base, Options<Q, R> options) {
        this.client = base.client;
        this.servlet = base.servlet;
        this.requestType = base.requestType;
        this.replyClass = base.replyClass;
        this.replyType = base.replyType;
        this.keys = base.keys;
        this.labels = base.labels;
        this.options = options;
    }

    /**
     * Calls the servlet and waits for its reply, which is null only if the reply type is {@link Void}.
     *
     * @throws CallException if the call does not end in an accepted reply; an interrupt cancels it
     * @throws IllegalStateException on an event loop, where nothing may wait
     */
    public R call(Q request) {
        return call(request, Deadline.after(options.deadline()));
    }

    /** Like {@link #call(Object)}, with a deadline of its own, such as that of the call being served. */
    public R call(Q request, Deadline deadline) {
        Futures.checkMayBlock("callAsync");
        return new ClientCall<>(this, deadline).callAndWait(request);
    }

    /**
     * Calls the servlet without waiting. The frame is built, signed and encrypted on the calling thread.
     *
     * <p>The future fails with {@link CallException}; cancelling it cancels the call at the server too.
     */
    public CompletableFuture<R> callAsync(Q request) {
        return callAsync(request, Deadline.after(options.deadline()));
    }

    /** Like {@link #callAsync(Object)}, with a deadline of its own. */
    public CompletableFuture<R> callAsync(Q request, Deadline deadline) {
        return new ClientCall<>(this, deadline).callAsync(request);
    }

    /**
     * Streams {@code requests} to the servlet and completes with its one reply, which may come before they end.
     *
     * <p>Each message travels as a frame with whatever its type demands; with {@link ByteBuffer} as the type, the stream
     * is plain bytes. The publisher is asked for more only as the servlet consumes, and if it fails the call is
     * cancelled. The deadline covers the whole stream, and a stream is never retried.
     */
    public CompletableFuture<R> stream(Flow.Publisher<? extends Q> requests) {
        return stream(requests, Deadline.after(options.deadline()));
    }

    /** Like {@link #stream(Flow.Publisher)}, with a deadline of its own. */
    public CompletableFuture<R> stream(Flow.Publisher<? extends Q> requests, Deadline deadline) {
        return new ClientStream<>(this, requests, deadline).stream();
    }

    /**
     * Returns the replies to a stream of {@code requests}, both flowing at once. Each subscription makes one call, and
     * cancelling it cancels the call. The replies end when the servlet's do, or fail with {@link CallException}.
     */
    public Flow.Publisher<R> duplex(Flow.Publisher<? extends Q> requests) {
        return duplex(requests, () -> Deadline.after(options.deadline()));
    }

    /** Like {@link #duplex(Flow.Publisher)}, with a deadline of its own. */
    public Flow.Publisher<R> duplex(Flow.Publisher<? extends Q> requests, Deadline deadline) {
        return duplex(requests, () -> deadline);
    }

    private Flow.Publisher<R> duplex(Flow.Publisher<? extends Q> requests, Supplier<Deadline> deadline) {
        if (ignoresReply()) {
            throw new IllegalStateException("A duplex call needs a reply type; use stream for none");
        }
        ClientStream.check(this, requests);
        return subscriber -> new ClientStream<>(this, requests, deadline.get()).duplex(subscriber);
    }

    /** Sets how long each call may take, in place of the client's default. */
    public ServletRef<Q, R> withDeadline(Duration deadline) {
        Options<Q, R> o = options;
        Checks.positive("deadline", deadline);
        return with(new Options<>(deadline, o.idempotent(), o.framing(), o.receptors(), o.replyReceptors()));
    }

    /** Declares that running a call twice does no harm, so the restart policy may repeat one that may have run. */
    public ServletRef<Q, R> idempotent() {
        Options<Q, R> o = options;
        return with(new Options<>(o.deadline(), true, o.framing(), o.receptors(), o.replyReceptors()));
    }

    /** Adjusts each request's frame before it is built, to set a priority or a lifetime for example. */
    public ServletRef<Q, R> withFrame(Consumer<FrameBuilder> framing) {
        if (requestType == null) {
            throw new IllegalStateException("These calls send frames that are already built");
        }
        Options<Q, R> o = options;
        Consumer<FrameBuilder> earlier = o.framing();
        Consumer<FrameBuilder> all = earlier == null ? requireNonNull(framing, "framing") : earlier.andThen(framing);
        return with(new Options<>(o.deadline(), o.idempotent(), all, o.receptors(), o.replyReceptors()));
    }

    /** Adds a receptor that judges each request before it is sent, on the calling thread. */
    public ServletRef<Q, R> withReceptor(ReceptorPolicy<? super Q> receptor) {
        Options<Q, R> o = options;
        return with(new Options<>(
                o.deadline(), o.idempotent(), o.framing(), plus(o.receptors(), receptor), o.replyReceptors()));
    }

    /** Adds a receptor that judges each decoded reply. */
    public ServletRef<Q, R> withReplyReceptor(ReceptorPolicy<? super R> receptor) {
        Options<Q, R> o = options;
        return with(new Options<>(
                o.deadline(), o.idempotent(), o.framing(), o.receptors(), plus(o.replyReceptors(), receptor)));
    }

    boolean ignoresReply() {
        return replyClass == Void.class || replyClass == void.class;
    }

    private ServletRef<Q, R> with(Options<Q, R> changed) {
        return new ServletRef<>(this, changed);
    }

    private static <T> List<T> plus(List<T> list, T item) {
        List<T> longer = new ArrayList<>(list);
        longer.add(item);
        return List.copyOf(longer);
    }

    @Override
    public String toString() {
        return "ServletRef[" + (servlet.isEmpty() ? "default" : servlet) + " via " + client + "]";
    }
}
