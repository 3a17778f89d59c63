package io.tightbeam.semp.internal.net;

import io.netty.buffer.ByteBuf;
import io.netty.buffer.Unpooled;
import io.netty.channel.Channel;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelInboundHandlerAdapter;
import io.netty.handler.ssl.SslCloseCompletionEvent;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Future;
import java.util.concurrent.TimeUnit;
import java.util.function.Function;
import java.util.function.LongConsumer;
import org.jspecify.annotations.Nullable;

/** Cuts a channel's bytes into frames, reading only while one is wanted. Confined to its event loop. */
final class Inbox extends ChannelInboundHandlerAdapter {
    static final int HEADER = Integer.BYTES;

    /** A frame is held in the growing buffer, cut out of it, and copied again into binaries. */
    private static final int COPIES = 4;

    private static final byte[] SILENCE = new byte[0];

    private final Channel channel;
    private final LongConsumer memory;
    private final Function<Throwable, Refusal> explanation;
    private final CompletableFuture<Refusal> ended = new CompletableFuture<>();
    private ByteBuf received = Unpooled.buffer(0);
    private @Nullable Wanted wanted;
    private boolean discarding;

    private static final class Wanted {
        final int limit;
        final CompletableFuture<byte[]> frame;
        boolean reserved;

        Wanted(int limit, CompletableFuture<byte[]> frame) {
            this.limit = limit;
            this.frame = frame;
        }
    }

    Inbox(Channel channel, LongConsumer memory, Function<Throwable, Refusal> explanation) {
        this.channel = channel;
        this.memory = memory;
        this.explanation = explanation;
    }

    /** Completes {@code frame} with the next one, or with no bytes if not even its first has come in time. */
    void next(int limit, Duration timeout, CompletableFuture<byte[]> frame) {
        wanted = new Wanted(limit, frame);
        Runnable late = () -> {
            wanted = null;
            if (received.isReadable()) {
                frame.completeExceptionally(Fault.TIMEOUT.because("a frame did not end in time"));
            } else {
                frame.complete(SILENCE);
            }
        };
        Future<?> timer = channel.eventLoop().schedule(late, timeout.toNanos(), TimeUnit.NANOSECONDS);
        frame.whenComplete((done, failure) -> timer.cancel(false));
        deliver();
    }

    /** Drops all that still comes, and completes once the peer has closed. */
    CompletableFuture<?> discard() {
        discarding = true;
        channel.config().setAutoRead(true);
        return ended;
    }

    private void deliver() {
        Wanted next = wanted;
        if (next == null) {
            return;
        }
        try {
            byte[] frame = cut(next);
            if (frame != null) {
                wanted = null;
                next.frame.complete(frame);
            } else if (ended.isDone()) {
                throw ended.join();
            } else {
                channel.read();
            }
        } catch (Refusal e) {
            wanted = null;
            next.frame.completeExceptionally(e);
        }
    }

    private byte @Nullable [] cut(Wanted next) {
        if (received.readableBytes() < HEADER) {
            return null;
        }
        long length = received.getUnsignedInt(0);
        if (length > next.limit) {
            throw Fault.PAYLOAD_TOO_LARGE.because(
                    "a frame declares " + length + " bytes but the limit is " + next.limit);
        }
        if (length == 0) {
            throw Fault.PROTOCOL_ERROR.because("a frame is empty");
        }
        if (!next.reserved) {
            memory.accept(COPIES * length);
            next.reserved = true;
        }
        if (received.readableBytes() < HEADER + length) {
            return null;
        }
        byte[] frame = new byte[(int) length];
        received = Unpooled.buffer(0).writeBytes(received.skipBytes(HEADER).readBytes(frame));
        return frame;
    }

    @Override
    public void channelRead(ChannelHandlerContext context, Object message) {
        ByteBuf bytes = (ByteBuf) message;
        if (!discarding) {
            received.writeBytes(bytes);
        }
        bytes.release();
    }

    @Override
    public void channelReadComplete(ChannelHandlerContext context) {
        deliver();
    }

    @Override
    public void userEventTriggered(ChannelHandlerContext context, Object event) {
        if (event instanceof SslCloseCompletionEvent) {
            channelInactive(context);
        }
    }

    @Override
    public void channelInactive(ChannelHandlerContext context) {
        end(Fault.CLOSED.because("the peer closed the connection"));
    }

    @Override
    public void exceptionCaught(ChannelHandlerContext context, Throwable cause) {
        end(explanation.apply(cause));
        context.close();
    }

    /** A whole frame that came before the end is still delivered, since the sender of a cast does not stay. */
    private void end(Refusal reason) {
        ended.complete(reason);
        deliver();
    }
}
