package io.tightbeam.servlet.internal.dispatch;

import static java.util.Objects.requireNonNull;

import io.tightbeam.crypto.Security;
import io.tightbeam.frame.Frame;
import io.tightbeam.frame.FrameBuilder;
import io.tightbeam.frame.internal.EncryptionKey;
import io.tightbeam.frame.internal.FrameAccess;
import io.tightbeam.frame.internal.FrameKeys;
import io.tightbeam.frame.internal.body.MessageType;
import io.tightbeam.servlet.StatusException;
import io.tightbeam.servlet.internal.ServerContext;
import io.tightbeam.transport.FrameInterceptor;
import io.tightbeam.transport.Status;
import io.tightbeam.transport.internal.call.InterceptedCall;
import io.tightbeam.transport.internal.call.Outcome;
import io.tightbeam.transport.internal.streams.Outgoing;
import io.tightbeam.transport.internal.streams.StreamChain;
import io.tightbeam.transport.internal.wire.Frames;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Seals the replies of a stream: each of a duplex call's many, or the one that ends a streaming call. */
final class StreamedReplies implements Outgoing.Encoder<Object> {
    private final ServerCall call;
    private final ServerContext server;
    private final StreamedRequests requests;
    private final @Nullable MessageType<Object> type;
    private final StreamChain sent = new StreamChain();

    StreamedReplies(ServerCall call, StreamedRequests requests) {
        this.call = call;
        this.server = call.server;
        this.requests = requests;
        this.type = call.route.servlet.replyType();
    }

    /** A protected reply names the first request and is encrypted for its sender, so it must come after that request. */
    @Override
    public Supplier<CompletableFuture<byte[]>> take(Object reply) {
        if (type == null) {
            return () -> pass(sent.add((Frame) reply));
        }
        FrameBuilder builder =
                FrameAccess.get().builder(server.dialect().frames(), server.clock(), keysOf(requests.first()));
        FrameAccess.get().setMessage(builder, type, reply);
        Supplier<CompletableFuture<Frame>> seal =
                sent.extend(isSigned() ? builder.sign() : builder, isSigned(), call.resuming(server.streamThreads()));
        return () -> seal.get().thenCompose(frame -> {
            if (call.trace != null) {
                call.trace.built(frame);
            }
            return pass(frame);
        });
    }

    /** Signs the end of signed replies, if the client has shown that it can read that or this server is set to send it. */
    @Override
    public @Nullable CompletableFuture<byte[]> end() {
        Request first = requests.first();
        boolean readable =
                first != null && (first.peerReadsStrict() || server.security().sendsStrict());
        if (!isSigned() || !readable || !server.dialect().frames().bindsPurpose()) {
            return null;
        }
        return sent.finish(
                FrameAccess.get().builder(server.dialect().frames(), server.clock(), requireNonNull(first)),
                call.resuming(server.streamThreads()));
    }

    private boolean isSigned() {
        Request first = requests.first();
        return MessageType.isSigned(type) || (first != null && first.wantsSignedAnswer());
    }

    /** Returns the frame's bytes once the frame interceptors have let it pass. */
    private CompletableFuture<byte[]> pass(Frame frame) {
        byte[] der = FrameAccess.get().der(server.checkedReply(frame));
        List<FrameInterceptor> interceptors = call.route.frameInterceptors;
        if (interceptors.isEmpty()) {
            return CompletableFuture.completedFuture(der);
        }
        InterceptedCall intercepted = new InterceptedCall(call, frame, FrameInterceptor.Kind.STREAM_REPLY);
        return call.chain(interceptors, intercepted, server.streamThreads())
                .pass()
                .thenApply(verdict -> {
                    if (!verdict.isAccepted()) {
                        throw requests.refuse(Outcome.of(verdict));
                    }
                    return der;
                });
    }

    /** Returns the keys for a streaming call's one reply, which answers whichever request is the last when it is built. */
    FrameKeys keys() {
        return new FrameKeys() {
            @Override
            public Security security() {
                return server.security();
            }

            @Override
            public @Nullable EncryptionKey encryptionKey() {
                return keysOf(requests.latest()).encryptionKey();
            }

            @Override
            public boolean peerReadsStrict() {
                return keysOf(requests.latest()).peerReadsStrict();
            }

            @Override
            public String servletName() {
                return call.servlet();
            }

            @Override
            public Frame request() {
                return Objects.requireNonNullElseGet(
                        keysOf(requests.latest()).request(), () -> Frames.opening(server.dialect()));
            }
        };
    }

    /** Returns the keys for a reply to {@code request}, which is null if no frame has come. */
    private FrameKeys keysOf(@Nullable Request request) {
        if (type != null
                && (request == null
                        ? type.demands().needsKeys()
                        : !request.hadMessage() && type.demands().confidential())) {
            throw new StatusException(
                    Status.INVALID, "A signed or confidential reply must answer a frame, and none has come");
        }
        return request != null ? request : server::security;
    }
}
