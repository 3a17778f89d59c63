package io.tightbeam.servlet.internal.dispatch;

import static java.util.Objects.requireNonNull;

import io.tightbeam.crypto.Security;
import io.tightbeam.crypto.internal.Certificates;
import io.tightbeam.frame.Frame;
import io.tightbeam.frame.FrameBuilder;
import io.tightbeam.frame.FrameException;
import io.tightbeam.frame.Priority;
import io.tightbeam.frame.internal.EncryptionKey;
import io.tightbeam.frame.internal.FrameAccess;
import io.tightbeam.frame.internal.FrameKeys;
import io.tightbeam.frame.internal.MemoryGrant;
import io.tightbeam.frame.internal.body.MessageType;
import io.tightbeam.servlet.StatusException;
import io.tightbeam.transport.Status;
import io.tightbeam.transport.Verdict;
import io.tightbeam.transport.internal.call.CallKind;
import io.tightbeam.transport.internal.call.InboundStreams;
import io.tightbeam.transport.internal.call.Outcome;
import io.tightbeam.transport.internal.streams.Decoder;
import io.tightbeam.transport.internal.streams.FrameDecoder;
import io.tightbeam.transport.internal.streams.Incoming;
import io.tightbeam.transport.internal.streams.Outgoing;
import io.tightbeam.transport.internal.streams.StreamChain;
import io.tightbeam.transport.internal.wire.Frames;
import java.nio.ByteBuffer;
import java.security.cert.X509Certificate;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import java.util.concurrent.Executor;
import java.util.concurrent.Flow;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/** The requests of a streaming or duplex call, each taken through the same checks as a unary one, and its replies. */
final class StreamedRequests<Q, R> implements Incoming.Listener {
    private final Route<Q, R> route;
    private final ServerContext server;
    private final InboundStreams streams;
    private final ServerExchange<Q, R> call;
    private final Executor executor;
    private final Incoming<?> requests;
    private final StreamChain received = new StreamChain();

    /** Fails with the first fault in the requests, which decides the call whatever the handler makes of it. */
    private final CompletableFuture<@Nullable Object> result = new CompletableFuture<>();

    private volatile @Nullable OpenedRequest<Q> first;
    private volatile @Nullable OpenedRequest<Q> latest;

    /** {@code scoped} runs the application's code with the call's trace and priority. */
    StreamedRequests(
            Route<Q, R> route, InboundStreams streams, ServerExchange<Q, R> call, UnaryOperator<Runnable> scoped) {
        this.route = route;
        this.server = route.server;
        this.streams = streams;
        this.call = call;
        // Frames may be costly to open or build, so only bytes ever stay on the event loop.
        boolean inline = route.nonBlocking
                && isBytes(route.spec.requestType())
                && (streams.kind() != CallKind.DUPLEX || isBytes(route.spec.replyType()));
        this.executor = task -> {
            if (inline) {
                task.run();
            } else if (!server.streamThreads().offerAdmitted(Priority.NORMAL, scoped.apply(task))) {
                // The server has closed, and all that is left is to tell the subscriber so.
                CompletableFuture.runAsync(task);
            }
        };
        this.requests = isBytes(route.spec.requestType())
                ? new Incoming<>(Decoder.bytes(), executor, this)
                : new Incoming<>(
                        new FrameDecoder<>(server.dialect(), server.limits(), streams.memory(), this::admit),
                        executor,
                        this);
        requests.drawFrom(streams.body(), true);
    }

    Flow.Publisher<?> publisher() {
        return requests;
    }

    /** Returns the request last published, if the stream is one of frames and has begun. */
    @Nullable
    OpenedRequest<Q> latest() {
        return latest;
    }

    private Q admit(Frame frame, MemoryGrant memory) {
        try {
            return open(frame, memory);
        } catch (StatusException | FrameException e) {
            if (call.trace != null) {
                call.trace.refused(
                        e instanceof FrameException own
                                ? Outcome.of(own, false).status()
                                : ((StatusException) e).status(),
                        e);
            }
            throw e;
        }
    }

    private Q open(Frame frame, MemoryGrant memory) {
        route.gates.forEach(gate -> require(call.judge(gate, frame)));
        OpenedRequest<Q> request = new OpenedRequest<>(server, route.spec, frame, memory, call.trace);
        OpenedRequest<Q> opener = first;
        if (opener != null
                && !isSameSigner(
                        opener.provenance().signer(), request.provenance().signer())) {
            throw new StatusException(Status.FORBIDDEN, "The frames of one stream must have one signer");
        }
        received.check(frame, route.spec.requestType());
        require(call.judge(request.message));
        request.commit(route.orders);
        first = opener != null ? opener : request;
        latest = request;
        return request.message;
    }

    private static boolean isSameSigner(Optional<X509Certificate> one, Optional<X509Certificate> other) {
        return one.map(known -> other.isPresent() && Certificates.sameParty(known, other.get()))
                .orElse(other.isEmpty());
    }

    private static void require(Verdict verdict) {
        if (!verdict.isAccepted()) {
            throw new StatusException(verdict.status(), verdict.reason());
        }
    }

    @Override
    public Throwable onFault(Throwable fault) {
        Throwable told = fault;
        if (fault instanceof FrameException own) {
            Outcome refusal = Failures.refuse(own, false, call);
            told = new StatusException(refusal.status(), refusal.reason());
        }
        result.completeExceptionally(told);
        return told;
    }

    /** Returns the stage of the call's one reply, or of nothing once a duplex call's replies have all been published. */
    CompletionStage<?> follow(@Nullable Object returned) {
        CompletionStage<?> stage =
                returned instanceof CompletionStage<?> given ? given : CompletableFuture.completedFuture(returned);
        CompletionStage<?> ended = streams.kind() == CallKind.DUPLEX ? stage.thenCompose(this::send) : stage;
        ended.whenComplete((value, failure) -> {
            if (failure == null) {
                result.complete(value);
            } else {
                result.completeExceptionally(failure);
            }
        });
        return result;
    }

    /** Frees what the requests hold, and tells a subscriber that is still waiting for them. */
    void close(Outcome outcome) {
        requests.abort(
                new StatusException(outcome.isAccepted() ? Status.CANCELLED : outcome.status(), "The call has ended"));
    }

    private CompletionStage<@Nullable Void> send(@Nullable Object replies) {
        StreamChain sent = new StreamChain();
        Flow.Publisher<?> publisher =
                (Flow.Publisher<?>) requireNonNull(replies, "A duplex handler must return a publisher");
        return streams.send(new Outgoing<Object>(publisher, reply -> encode(reply, sent), executor));
    }

    /** A protected reply names the first request, and is encrypted for its sender, so it cannot come before that. */
    @SuppressWarnings("unchecked")
    private byte[] encode(Object reply, StreamChain sent) {
        MessageType<R> type = route.spec.replyType();
        if (isBytes(type)) {
            return Outgoing.bytesOf((ByteBuffer) reply);
        }
        Frame frame;
        if (type == null) {
            frame = (Frame) reply;
        } else {
            FrameBuilder builder = FrameAccess.get().builder(server.dialect().frames(), server.clock(), keysOf(first));
            FrameAccess.get().setMessage(builder, type, (R) reply);
            frame = sent.extend(builder, type);
            if (call.trace != null) {
                call.trace.built(frame);
            }
        }
        return FrameAccess.get().der(server.checkedReply(frame));
    }

    /** Returns the keys for a streaming call's one reply, which answers whichever request is the last when it is built. */
    FrameKeys replyKeys() {
        return new FrameKeys() {
            @Override
            public Security security() {
                return server.security();
            }

            @Override
            public @Nullable EncryptionKey encryptionKey() {
                return keysOf(latest).encryptionKey();
            }

            @Override
            public String servletName() {
                return route.spec.name();
            }

            @Override
            public Frame request() {
                return Objects.requireNonNullElseGet(keysOf(latest).request(), () -> Frames.opening(server.dialect()));
            }
        };
    }

    /** Returns the keys for a reply to {@code request}, which is null if no frame has come. */
    private FrameKeys keysOf(@Nullable OpenedRequest<Q> request) {
        MessageType<R> type = route.spec.replyType();
        if (request == null && type != null && type.demands().needsKeys()) {
            throw new StatusException(
                    Status.INVALID, "A signed or confidential reply must answer a frame, and none has come");
        }
        return request != null ? request : server::security;
    }

    private boolean isBytes(@Nullable MessageType<?> type) {
        return route.spec.handlers().byteStreams() || (type != null && type.isBytes());
    }
}
