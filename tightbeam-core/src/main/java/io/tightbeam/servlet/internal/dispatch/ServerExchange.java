package io.tightbeam.servlet.internal.dispatch;

import static java.util.Objects.requireNonNull;

import io.micrometer.observation.Observation;
import io.tightbeam.frame.Frame;
import io.tightbeam.frame.FrameBuilder;
import io.tightbeam.frame.OpenedFrame;
import io.tightbeam.frame.internal.FrameAccess;
import io.tightbeam.frame.internal.body.MessageType;
import io.tightbeam.servlet.Exchange;
import io.tightbeam.servlet.StatusException;
import io.tightbeam.transport.Deadline;
import io.tightbeam.transport.GatePolicy;
import io.tightbeam.transport.Peer;
import io.tightbeam.transport.Status;
import io.tightbeam.transport.Verdict;
import io.tightbeam.transport.internal.call.CallKind;
import io.tightbeam.transport.internal.call.InboundCall;
import io.tightbeam.transport.internal.call.InboundStreams;
import io.tightbeam.transport.internal.call.Receptors;
import io.tightbeam.transport.internal.observe.CallTrace;
import java.security.cert.X509Certificate;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** What a handler sees of its call: the request so far and the reply being built. */
public abstract class ServerExchange<Q, R> implements Exchange {
    static final ThreadLocal<@Nullable Exchange> CURRENT = new ThreadLocal<>();

    final ServerContext server;
    final Route<Q, R> route;
    final InboundCall call;
    final @Nullable CallTrace trace;
    Observation observation = Observation.NOOP;

    @Nullable
    OpenedRequest<Q> request;

    @Nullable
    StreamedRequests<Q, R> streamed;

    @Nullable
    FrameBuilder reply;

    ServerExchange(Route<Q, R> route, InboundCall call) {
        this.server = route.server;
        this.route = route;
        this.call = call;
        this.trace = server.trace().isEnabled() ? CallTrace.server(server.trace(), route.label(call.servlet())) : null;
    }

    /** Returns the call whose handler this thread is running. */
    public static @Nullable Exchange current() {
        return CURRENT.get();
    }

    final CallKind kind() {
        InboundStreams streams = call.streams();
        return streams == null ? CallKind.UNARY : streams.kind();
    }

    final Verdict judge(GatePolicy gate, Frame frame) {
        Verdict verdict = gate.evaluate(frame, this);
        if (trace != null) {
            trace.gateSaid(verdict);
        }
        return verdict;
    }

    final Verdict judge(Q message) {
        Verdict verdict = Receptors.evaluate(route.spec.receptors(), message);
        if (trace != null) {
            trace.receptorsSaid(route.spec.receptors(), verdict);
        }
        return verdict;
    }

    final void runScoped(Runnable task) {
        CURRENT.set(this);
        try (Observation.Scope scope = observation.openScope()) {
            task.run();
        } finally {
            CURRENT.set(null);
        }
    }

    /** Counts {@code more} bytes toward a message being gathered, which has {@code size} so far, or throws. */
    public void hold(int size, int more) {
        if ((long) size + more > server.limits().maxMessageSize()) {
            throw new StatusException(Status.INVALID, "The stream is longer than a message may be");
        }
        if (!call.tryReserve(more)) {
            throw new StatusException(Status.BUSY, "No memory is free for the stream");
        }
    }

    @SuppressWarnings("unchecked")
    final @Nullable Frame frameOf(@Nullable Object value) {
        if (value == null) {
            return null;
        }
        MessageType<R> type = route.spec.replyType();
        Frame frame;
        if (type == null) {
            frame = (Frame) value;
        } else if (reply == null && type.isPlain()) {
            frame = FrameAccess.get().plainReply(frame(), server.clock(), type, (R) value);
        } else {
            FrameAccess.get().setMessage(reply(), type, (R) value);
            frame = reply().build();
        }
        if (trace != null && type != null) {
            trace.built(frame);
        }
        return server.checkedReply(frame);
    }

    @Override
    public final String servlet() {
        return route.exists ? route.spec.name() : call.servlet();
    }

    @Override
    public final Peer peer() {
        return call.peer();
    }

    @Override
    public final Deadline deadline() {
        return call.deadline();
    }

    @Override
    public final Frame frame() {
        return call.frame();
    }

    @Override
    public final OpenedFrame opened() {
        return request().opened();
    }

    @Override
    public final Optional<X509Certificate> signer() {
        return streamed != null && streamed.latest() == null
                ? Optional.empty()
                : request().provenance().signer();
    }

    final OpenedRequest<Q> request() {
        OpenedRequest<Q> known = streamed != null ? streamed.latest() : request;
        if (known == null) {
            throw new IllegalStateException(
                    "No frame has been opened: that follows the gates, and a stream may have none");
        }
        return known;
    }

    @Override
    public final FrameBuilder reply() {
        if (reply == null) {
            reply = FrameAccess.get()
                    .replyTo(frame(), server.clock(), streamed == null ? request() : streamed.replyKeys());
        }
        return reply;
    }

    @Override
    public final boolean isCancelled() {
        return call.isCancelled();
    }

    @Override
    public final void onCancel(Runnable action) {
        call.onCancel(requireNonNull(action, "action"));
    }
}
