package io.tightbeam.servlet;

import io.tightbeam.crypto.CredentialException;
import io.tightbeam.der.DerWriter;
import io.tightbeam.frame.Frame;
import io.tightbeam.frame.FrameBuilder;
import io.tightbeam.servlet.internal.Failures;
import io.tightbeam.servlet.internal.Handlers;
import io.tightbeam.servlet.internal.dispatch.ServerExchange;
import io.tightbeam.transport.Status;
import io.tightbeam.transport.internal.call.CallKind;
import io.tightbeam.transport.internal.streams.Outgoing;
import java.nio.ByteBuffer;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Flow;

/** The built-in servlet that gives back what it is sent. */
final class Echo {
    private Echo() {}

    @SuppressWarnings("unchecked")
    static Servlet servlet() {
        Map<CallKind, ServletHandler<Object, ?>> handlers = Map.of(
                CallKind.UNARY, (frame, exchange) -> unary((Frame) frame, exchange),
                CallKind.STREAMING,
                        (chunks, exchange) -> gather((Flow.Publisher<ByteBuffer>) chunks, (ServerExchange) exchange),
                CallKind.DUPLEX, (chunks, exchange) -> chunks);
        return Servlet.builder("echo", Frame.class, Frame.class).nonBlocking().finish(new Handlers(handlers, true));
    }

    private static Frame unary(Frame frame, Exchange exchange) {
        FrameBuilder reply = exchange.reply().messageBytes(exchange.opened().messageBytes());
        frame.compression().ifPresent(reply::compress);
        try {
            return (frame.isConfidential() ? reply.encrypt() : reply).build();
        } catch (CredentialException e) {
            throw new StatusException(Status.UNAUTHORIZED, Failures.NO_REPLY_KEY, e);
        }
    }

    private static CompletableFuture<Frame> gather(Flow.Publisher<ByteBuffer> chunks, ServerExchange call) {
        CompletableFuture<Frame> reply = new CompletableFuture<>();
        DerWriter body = new DerWriter();
        chunks.subscribe(new Flow.Subscriber<>() {
            @Override
            public void onSubscribe(Flow.Subscription subscription) {
                subscription.request(Long.MAX_VALUE);
            }

            @Override
            public void onNext(ByteBuffer chunk) {
                call.hold(body.size(), chunk.remaining());
                body.writeEncoded(Outgoing.bytesOf(chunk));
            }

            @Override
            public void onError(Throwable failure) {
                reply.completeExceptionally(failure);
            }

            @Override
            public void onComplete() {
                body.writeTo((bytes, offset, length) -> reply.complete(call.reply()
                        .message(ByteBuffer.class, ByteBuffer.wrap(bytes, offset, length))
                        .build()));
            }
        });
        return reply;
    }
}
