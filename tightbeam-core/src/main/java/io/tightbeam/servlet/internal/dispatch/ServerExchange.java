package io.tightbeam.servlet.internal.dispatch;

import static java.util.Objects.requireNonNull;

import io.micrometer.observation.Observation;
import io.tightbeam.frame.Frame;
import io.tightbeam.frame.FrameBuilder;
import io.tightbeam.frame.OpenedFrame;
import io.tightbeam.frame.internal.FrameAccess;
import io.tightbeam.internal.util.ThreadState;
import io.tightbeam.servlet.Exchange;
import io.tightbeam.servlet.StatusException;
import io.tightbeam.servlet.internal.ServerContext;
import io.tightbeam.transport.Deadline;
import io.tightbeam.transport.FrameInterceptor;
import io.tightbeam.transport.Peer;
import io.tightbeam.transport.Status;
import io.tightbeam.transport.internal.call.CallKind;
import io.tightbeam.transport.internal.call.InboundCall;
import io.tightbeam.transport.internal.call.InboundStreams;
import io.tightbeam.transport.internal.observe.CallTrace;
import java.security.cert.X509Certificate;
import java.util.Optional;
import java.util.concurrent.CompletionStage;
import org.jspecify.annotations.Nullable;

/** What a handler sees of its call: the request so far and the reply being built. */
public abstract class ServerExchange implements Exchange {
    private static final ThreadLocal<@Nullable Exchange> CURRENT = new ThreadLocal<>();

    final ServerContext server;
    final Route route;
    final InboundCall inbound;

    /** The request of a unary call, or the empty frame that opens a stream. */
    final Request request;

    final @Nullable CallTrace trace;
    Observation observation = Observation.NOOP;

    /** Set as a stream's handler is called. */
    @Nullable
    StreamedRequests stream;

    /** Set once the handler or the seal stage has asked for it. */
    @Nullable
    FrameBuilder replyBuilder;

    ServerExchange(Route route, InboundCall inbound) {
        this.server = route.server;
        this.route = route;
        this.inbound = inbound;
        FrameInterceptor.Kind kind =
                inbound.streams() == null ? FrameInterceptor.Kind.UNARY : FrameInterceptor.Kind.STREAM;
        this.request = new Request(route, inbound, inbound.frame(), kind, inbound);
        this.trace =
                server.trace().isEnabled() ? CallTrace.server(server.trace(), route.label(inbound.servlet())) : null;
    }

    /** Returns the call whose handler this thread is running. */
    public static @Nullable Exchange current() {
        return CURRENT.get();
    }

    /** Makes this the thread's current call, and returns the one to give back to {@link #leave}. */
    final @Nullable Exchange enter() {
        Exchange outer = CURRENT.get();
        CURRENT.set(this);
        return outer;
    }

    final void leave(@Nullable Exchange outer) {
        CURRENT.set(outer);
    }

    /** Runs application code as part of this call, so that it has the call's trace and priority. */
    final void runScoped(Runnable task) {
        Exchange outer = enter();
        ThreadState before = ThreadState.enter(route.servlet.loader());
        try (Observation.Scope scope = observation.openScope()) {
            task.run();
        } finally {
            before.restore();
            leave(outer);
        }
    }

    final CallKind kind() {
        InboundStreams streams = inbound.streams();
        return streams == null ? CallKind.UNARY : streams.kind();
    }

    /**
     * Returns a stage that completes, on a handler thread, once {@link #signer()} is final. For a stream of signed messages
     * that is when its first has been verified. Call it before the handler subscribes.
     */
    public abstract CompletionStage<?> whenSignerKnown();

    /** Returns the request that a reply would answer now, if there is one. */
    final @Nullable Request answered() {
        return stream != null ? stream.latest() : request;
    }

    /** Reserves {@code more} bytes for a message that is being gathered and has {@code size} so far, or throws. */
    public void hold(int size, int more) {
        if ((long) size + more > server.limits().maxMessageSize()) {
            throw new StatusException(Status.INVALID, "The stream is longer than a message may be");
        }
        if (!inbound.tryReserve(more)) {
            throw new StatusException(Status.BUSY, "No memory is free for the stream");
        }
    }

    @Override
    public final String servlet() {
        return route.hosted ? route.servlet.name() : inbound.servlet();
    }

    @Override
    public final Peer peer() {
        return inbound.peer();
    }

    @Override
    public final Deadline deadline() {
        return inbound.deadline();
    }

    @Override
    public final Frame frame() {
        return request.frame;
    }

    @Override
    public final OpenedFrame opened() {
        return latest().opened();
    }

    @Override
    public final Optional<X509Certificate> signer() {
        if (stream == null) {
            return latest().signer();
        }
        return Optional.ofNullable(stream.latest()).flatMap(Request::signer);
    }

    private Request latest() {
        Request known = answered();
        if (known == null || !known.wasOpened()) {
            throw new IllegalStateException(
                    "No frame has been opened: that follows the gates, and a stream may have none");
        }
        return known;
    }

    @Override
    public final FrameBuilder reply() {
        if (replyBuilder == null) {
            replyBuilder = FrameAccess.get()
                    .replyTo(frame(), server.clock(), stream == null ? latest() : stream.replies.keys());
            if (Optional.ofNullable(answered())
                    .filter(Request::wantsSignedAnswer)
                    .isPresent()) {
                replyBuilder.sign();
            }
        }
        return replyBuilder;
    }

    @Override
    public final boolean isCancelled() {
        return inbound.isCancelled();
    }

    @Override
    public final void onCancel(Runnable action) {
        inbound.onCancel(requireNonNull(action, "action"));
    }
}
