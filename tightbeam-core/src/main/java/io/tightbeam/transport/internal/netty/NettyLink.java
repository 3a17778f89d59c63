package io.tightbeam.transport.internal.netty;

import io.netty.buffer.ByteBuf;
import io.netty.buffer.Unpooled;
import io.netty.channel.Channel;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelInboundHandlerAdapter;
import io.netty.channel.ChannelOption;
import io.netty.channel.socket.ChannelInputShutdownEvent;
import io.netty.channel.socket.DuplexChannel;
import io.netty.handler.codec.DecoderException;
import io.netty.handler.ssl.NotSslRecordException;
import io.netty.handler.ssl.SslHandler;
import io.netty.util.concurrent.FastThreadLocal;
import io.tightbeam.internal.util.PeerText;
import io.tightbeam.internal.util.ThrottledLog;
import io.tightbeam.transport.internal.call.Address;
import io.tightbeam.transport.internal.wire.Link;
import io.tightbeam.transport.internal.wire.Loop;
import io.tightbeam.transport.internal.wire.RecordSplitter;
import java.io.EOFException;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.InetSocketAddress;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.concurrent.Future;
import java.util.concurrent.TimeUnit;
import javax.net.ssl.SSLEngine;
import javax.net.ssl.SSLException;
import org.jspecify.annotations.Nullable;

/** A Netty channel as a {@link Link}. No buffer of Netty's gets past this class, so none can leak above it. */
final class NettyLink extends ChannelInboundHandlerAdapter implements Link {
    private static final ThrottledLog LOG = new ThrottledLog(NettyLink.class);
    private static final int READ_SIZE = 128 * 1024;
    private static final int MIN_WRITE_BUFFER = 16 * 1024;

    /** Closing with input unread would reset the connection, which can cost the peer the last bytes it was sent. */
    private static final long LINGER_NANOS = TimeUnit.SECONDS.toNanos(1);

    private static final FastThreadLocal<byte @Nullable []> READ_BUFFER = new FastThreadLocal<>();

    private final Channel channel;
    private final Loop loop;
    private final Object remote;
    private @Nullable Events events;
    private @Nullable ByteBuf unwritten;
    private final CompletableFuture<@Nullable Void> whenClosed = new CompletableFuture<>();
    private @Nullable String failure;
    private @Nullable TlsBrake brake;
    private boolean needsFlush;
    private boolean inputEnded;
    private boolean finished;
    private boolean closed;

    private NettyLink(Channel channel) {
        this.channel = channel;
        this.loop = new NettyLoop(channel.eventLoop());
        this.remote = channel.remoteAddress() instanceof InetSocketAddress socket ? socket : Address.IN_PROCESS;
    }

    /** Puts a link on a connected channel; call this on the channel's loop. */
    static NettyLink on(Channel channel) {
        NettyLink link = new NettyLink(channel);
        channel.pipeline().addLast(link);
        channel.closeFuture().addListener(done -> link.loop.execute(link::onClosed));
        return link;
    }

    @Override
    public Loop loop() {
        return loop;
    }

    @Override
    public Object remote() {
        return remote;
    }

    @Override
    public void listen(Events next) {
        boolean first = events == null;
        events = next;
        if (closed) {
            loop.execute(next::onClosed);
        } else if (inputEnded) {
            loop.execute(next::onInputEnded);
        } else if (first) {
            setReading(true);
        }
    }

    @Override
    public void accept(byte[] bytes, int offset, int length) {
        if (closed || finished) {
            return;
        }
        if (unwritten == null || unwritten.writableBytes() < length) {
            commit();
            unwritten = channel.alloc().ioBuffer(Math.max(MIN_WRITE_BUFFER, length + RecordSplitter.MAX_HEADER));
        }
        unwritten.writeBytes(bytes, offset, length);
    }

    private void commit() {
        ByteBuf buffer = unwritten;
        if (buffer != null) {
            unwritten = null;
            needsFlush = true;
            // Netty counts a waiting buffer by its content, so one that is mostly empty must not wait in its place.
            if (buffer.readableBytes() < buffer.capacity() / 8 && isBackedUp()) {
                ByteBuf compact =
                        channel.alloc().ioBuffer(buffer.readableBytes()).writeBytes(buffer);
                buffer.release();
                buffer = compact;
            }
            channel.write(buffer, channel.voidPromise());
        }
    }

    private boolean isBackedUp() {
        return channel.bytesBeforeUnwritable() < channel.config().getWriteBufferHighWaterMark();
    }

    @Override
    public void flush() {
        commit();
        if (needsFlush) {
            needsFlush = false;
            channel.flush();
        }
    }

    @Override
    public boolean isWritable() {
        return channel.isWritable();
    }

    @Override
    public void setReading(boolean reading) {
        if (brake != null) {
            brake.setAutoRead(reading);
        } else if (channel.config().isAutoRead() != reading) {
            channel.config().setAutoRead(reading);
        }
    }

    @Override
    public void finish() {
        if (finished) {
            return;
        }
        commit();
        finished = true;
        setReading(true);
        SslHandler tls = channel.pipeline().get(SslHandler.class);
        (tls != null ? tls.closeOutbound() : channel.writeAndFlush(Unpooled.EMPTY_BUFFER)).addListener(flushed -> {
            if (flushed.isSuccess() && !inputEnded && channel instanceof DuplexChannel socket) {
                socket.shutdownOutput();
                Future<?> linger = loop.schedule(this::close, LINGER_NANOS);
                channel.closeFuture().addListener(done -> linger.cancel(false));
            } else {
                close();
            }
        });
    }

    @Override
    public void close() {
        channel.close();
    }

    @Override
    public void reset() {
        if (channel.isOpen() && channel instanceof DuplexChannel) {
            channel.config().setOption(ChannelOption.SO_LINGER, 0);
        }
        close();
    }

    @Override
    public CompletableFuture<@Nullable Void> whenClosed() {
        return whenClosed;
    }

    @Override
    public Optional<String> failure() {
        return Optional.ofNullable(failure);
    }

    @Override
    public CompletableFuture<?> startTls(SSLEngine engine, Executor slowWork) {
        brake = new TlsBrake(channel, slowWork);
        SslHandler tls = new SslHandler(engine, brake);
        // The caller keeps the one deadline.
        tls.setHandshakeTimeoutMillis(0);
        CompletableFuture<@Nullable Void> secured = new CompletableFuture<>();
        tls.handshakeFuture().addListener(done -> {
            if (done.isSuccess()) {
                secured.complete(null);
            } else {
                secured.completeExceptionally(done.cause());
            }
        });
        whenClosed.thenRun(() -> secured.completeExceptionally(new EOFException()));
        channel.pipeline().addFirst(brake, tls);
        return secured;
    }

    @Override
    public void channelRead(ChannelHandlerContext context, Object message) {
        ByteBuf buffer = (ByteBuf) message;
        // Taken rather than shared: an in-process peer on the same thread may be read in the middle of this read.
        byte[] kept = READ_BUFFER.getAndSet(null);
        byte[] bytes = kept != null ? kept : new byte[READ_SIZE];
        try {
            while (buffer.isReadable() && events != null && !closed) {
                int length = Math.min(buffer.readableBytes(), bytes.length);
                buffer.readBytes(bytes, 0, length);
                events.onBytes(bytes, 0, length);
            }
        } finally {
            buffer.release();
            READ_BUFFER.set(bytes);
        }
    }

    @Override
    public void channelReadComplete(ChannelHandlerContext context) {
        if (events != null && !closed) {
            events.onReadComplete();
        }
    }

    @Override
    public void channelWritabilityChanged(ChannelHandlerContext context) {
        if (events != null && !closed && channel.isWritable()) {
            events.onWritable();
        }
    }

    @Override
    public void userEventTriggered(ChannelHandlerContext context, Object event) {
        if (event instanceof ChannelInputShutdownEvent && !inputEnded) {
            inputEnded = true;
            if (finished && ((DuplexChannel) channel).isOutputShutdown()) {
                close();
            } else if (events != null && !closed) {
                events.onInputEnded();
            }
        }
    }

    @Override
    public void exceptionCaught(ChannelHandlerContext context, Throwable cause) {
        boolean wrapped = cause instanceof DecoderException || cause instanceof UncheckedIOException;
        Throwable reason = wrapped && cause.getCause() != null ? cause.getCause() : cause;
        // Resets are what probes and departing peers look like.
        if (reason instanceof IOException) {
            // Netty quotes the bytes that are not TLS.
            String words = reason instanceof NotSslRecordException ? "Not TLS" : PeerText.clean(reason.toString());
            if (reason instanceof SSLException && failure == null) {
                failure = words;
            }
            LOG.debug().log("The connection with {} failed: {}", remote, words);
        } else {
            LOG.error().setCause(cause).log("Closing the connection with {} after an unexpected failure", remote);
        }
        close();
    }

    private void onClosed() {
        closed = true;
        if (unwritten != null) {
            unwritten.release();
            unwritten = null;
        }
        try {
            if (events != null) {
                events.onClosed();
            }
        } finally {
            whenClosed.complete(null);
        }
    }
}
