package io.tightbeam.servlet;

import static java.util.Objects.requireNonNull;

import io.tightbeam.frame.Frame;
import io.tightbeam.frame.internal.body.MessageType;
import io.tightbeam.internal.util.Checks;
import io.tightbeam.servlet.internal.Handlers;
import io.tightbeam.servlet.internal.ServletSpec;
import io.tightbeam.transport.FrameInterceptor;
import io.tightbeam.transport.GatePolicy;
import io.tightbeam.transport.ReceptorPolicy;
import io.tightbeam.transport.RestartPolicy;
import io.tightbeam.transport.internal.call.CallKind;
import io.tightbeam.transport.internal.call.ServletNames;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import java.util.OptionalInt;
import java.util.concurrent.CompletionStage;
import java.util.concurrent.Flow;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Declares a {@link Servlet}; one of the {@code handle} methods finishes it.
 *
 * @param <Q> the request type
 * @param <R> the reply type
 */
public final class ServletBuilder<Q, R> {
    private final String name;
    private final Class<Q> requestClass;
    private final @Nullable MessageType<Q> requestType;
    private final Class<R> replyClass;
    private final @Nullable MessageType<R> replyType;
    private final List<GatePolicy> gates = new ArrayList<>();
    private final List<ReceptorPolicy<? super Q>> receptors = new ArrayList<>();
    private final List<ServletInterceptor> interceptors = new ArrayList<>();
    private final List<FrameInterceptor> frameInterceptors = new ArrayList<>();
    private boolean nonBlocking;
    private boolean idempotent;
    private boolean ordered;
    private boolean replayChecked;
    private @Nullable RestartPolicy restart;
    private OptionalInt port = OptionalInt.empty();

    ServletBuilder(String name, Class<Q> request, Class<R> reply) {
        this.name = ServletNames.check(name);
        this.requestClass = request;
        this.requestType = request == Frame.class ? null : MessageType.of(request);
        this.replyClass = reply;
        boolean untyped = reply == Frame.class || reply == Void.class || reply == void.class;
        this.replyType = untyped ? null : MessageType.of(reply);
    }

    static <Q, R> Servlet rebuild(ServletSpec<Q, R> spec, Consumer<ServletBuilder<?, ?>> changes) {
        ServletBuilder<Q, R> builder = new ServletBuilder<>(spec.name(), spec.requestClass(), spec.replyClass());
        builder.gates.addAll(spec.gates());
        builder.receptors.addAll(spec.receptors());
        builder.interceptors.addAll(spec.interceptors());
        builder.frameInterceptors.addAll(spec.frameInterceptors());
        builder.nonBlocking = spec.nonBlocking();
        builder.idempotent = spec.idempotent();
        builder.ordered = spec.ordered();
        builder.replayChecked = spec.replayChecked();
        builder.restart = spec.restart();
        builder.port = spec.port();
        changes.accept(builder);
        return builder.finish(spec.handlers());
    }

    /** Adds a gate, which runs after the server's own. */
    public ServletBuilder<Q, R> gate(GatePolicy gate) {
        gates.add(requireNonNull(gate, "gate"));
        return this;
    }

    /** Adds a receptor, which judges each decoded message. */
    public ServletBuilder<Q, R> receptor(ReceptorPolicy<? super Q> receptor) {
        receptors.add(requireNonNull(receptor, "receptor"));
        return this;
    }

    /** Adds an interceptor, which runs inside the server's own. */
    public ServletBuilder<Q, R> interceptor(ServletInterceptor interceptor) {
        interceptors.add(requireNonNull(interceptor, "interceptor"));
        return this;
    }

    /** Adds a frame interceptor, which runs inside the server's own. The servlet then leaves the event loop. */
    public ServletBuilder<Q, R> frameInterceptor(FrameInterceptor interceptor) {
        frameInterceptors.add(requireNonNull(interceptor, "interceptor"));
        return this;
    }

    /**
     * Promises that the handler is quick and never waits, so that it may run on the event loop. It still runs on a
     * handler thread if a gate, receptor or interceptor makes no such promise, or the frame is costly to open.
     */
    public ServletBuilder<Q, R> nonBlocking() {
        this.nonBlocking = true;
        return this;
    }

    /** Declares that running a call twice does no harm, so that signed frames need only be fresh, not new. */
    public ServletBuilder<Q, R> idempotent() {
        this.idempotent = true;
        return this;
    }

    /**
     * Handles the frames of each id one at a time, as they arrive, and refuses as {@code invalid} one whose order is not above that of the last frame handled with the same signer and id. The
     * 100,000 ids in most use are remembered.
     */
    public ServletBuilder<Q, R> ordered() {
        this.ordered = true;
        return this;
    }

    /** Refuses stale and repeated frames even if they are unsigned, or the servlet is idempotent. */
    public ServletBuilder<Q, R> replayChecked() {
        this.replayChecked = true;
        return this;
    }

    /** Runs the handler again after a failure, within the call's deadline. The servlet must be idempotent. */
    public ServletBuilder<Q, R> restart(RestartPolicy restart) {
        this.restart = requireNonNull(restart, "restart");
        return this;
    }

    /** Also serves this servlet, and no other, on a port of its own; 0 picks a free one. */
    public ServletBuilder<Q, R> port(int port) {
        this.port = OptionalInt.of(Checks.range("port", port, 0, 65_535));
        return this;
    }

    /** Finishes the servlet with a handler that returns the reply. */
    public Servlet handle(ServletHandler<Q, R> handler) {
        return finish(Handlers.of(CallKind.UNARY, handler));
    }

    /** Finishes the servlet with a handler that returns a stage of the reply. */
    public Servlet handleAsync(ServletHandler<Q, ? extends CompletionStage<? extends R>> handler) {
        return finish(Handlers.of(CallKind.UNARY, handler));
    }

    /**
     * Finishes the servlet with a handler that takes a stream of requests and gives one reply.
     *
     * <p>Gates see an empty frame as the stream opens and then, like receptors, each message; a refusal ends the call.
     * With {@link ByteBuffer} as the request type, the stream is plain bytes and only its opening is judged. The client
     * sends only as fast as the subscriber requests.
     */
    public Servlet handleStream(ServletHandler<Flow.Publisher<Q>, ? extends CompletionStage<? extends R>> handler) {
        return finish(Handlers.of(CallKind.STREAMING, handler));
    }

    /** Like {@link #handleStream}, with a stream of replies. The call ends when that does. */
    public Servlet handleDuplex(ServletHandler<Flow.Publisher<Q>, ? extends Flow.Publisher<? extends R>> handler) {
        return finish(Handlers.of(CallKind.DUPLEX, handler));
    }

    Servlet finish(Handlers handlers) {
        boolean streams = !handlers.takes(CallKind.UNARY);
        if (streams && restart != null) {
            throw new IllegalStateException(
                    "Servlet '" + name + "' takes streams, which cannot be run again; remove its restart policy");
        }
        if (streams
                && requestClass == ByteBuffer.class
                && (replayChecked
                        || ordered
                        || (replyType != null && replyType.demands().needsKeys()))) {
            throw new IllegalStateException(
                    "Servlet '" + name
                            + "' takes a stream of bytes, which has no frames to check or to sign an answer to; stream messages instead");
        }
        if (restart != null && !idempotent) {
            throw new IllegalStateException(
                    "Servlet '" + name + "' has a restart policy, which runs calls twice; declare it idempotent");
        }
        return new Servlet(new ServletSpec<>(
                name,
                requestClass,
                requestType,
                replyClass,
                replyType,
                handlers,
                List.copyOf(gates),
                List.copyOf(receptors),
                List.copyOf(interceptors),
                List.copyOf(frameInterceptors),
                nonBlocking,
                idempotent,
                ordered,
                replayChecked,
                restart,
                port,
                Thread.currentThread().getContextClassLoader()));
    }
}
