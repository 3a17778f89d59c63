package io.tightbeam.transport.internal.netty;

import io.netty.buffer.ByteBuf;
import io.netty.channel.Channel;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelOutboundHandlerAdapter;
import io.netty.channel.ChannelPromise;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;

/**
 * Runs the slow steps of TLS, and lets nothing be read meanwhile: Netty would otherwise buffer all that a stranger sends
 * until the step ends. It goes before the TLS handler, and is confined to its event loop.
 */
public final class TlsBrake extends ChannelOutboundHandlerAdapter implements Executor {
    /** A key update makes a record of 27 bytes, and the JDK pads it by 16. */
    private static final int KEY_UPDATE_SIZE = 43;

    private static final int MAX_UNREAD_UPDATES = 256;

    private final Channel channel;
    private final Executor work;
    private int steps;
    private int unreadUpdates;
    private boolean autoRead;
    private boolean readWanted;

    public TlsBrake(Channel channel, Executor work) {
        this.channel = channel;
        this.work = work;
        this.autoRead = channel.config().isAutoRead();
    }

    /** Sets the channel's auto-read, from when no step is running. */
    void setAutoRead(boolean on) {
        autoRead = on;
        channel.config().setAutoRead(autoRead && steps == 0);
    }

    @Override
    public void execute(Runnable step) {
        steps++;
        channel.config().setAutoRead(false);
        CompletableFuture.runAsync(step, work).whenCompleteAsync((done, failure) -> release(), channel.eventLoop());
    }

    private void release() {
        if (--steps == 0) {
            setAutoRead(autoRead);
            if (readWanted) {
                readWanted = false;
                channel.read();
            }
        }
    }

    @Override
    public void read(ChannelHandlerContext context) {
        if (steps == 0) {
            context.read();
        } else {
            readWanted = true;
        }
    }

    /** TLS answers each request for a new key whether or not the peer reads, so its answers need a bound of their own. */
    @Override
    public void write(ChannelHandlerContext context, Object message, ChannelPromise promise) {
        if (channel.isWritable()) {
            unreadUpdates = 0;
        } else if (message instanceof ByteBuf record
                && record.isReadable()
                && record.readableBytes() <= KEY_UPDATE_SIZE) {
            unreadUpdates++;
        }
        context.write(message, promise);
        if (unreadUpdates > MAX_UNREAD_UPDATES) {
            context.close();
        }
    }
}
