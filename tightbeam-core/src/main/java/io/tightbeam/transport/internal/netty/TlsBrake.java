package io.tightbeam.transport.internal.netty;

import io.netty.channel.Channel;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelOutboundHandlerAdapter;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;

/**
 * Runs the slow steps of TLS, and lets nothing be read meanwhile: Netty would otherwise buffer all that a stranger sends
 * until the step ends. It goes before the TLS handler, and is confined to its event loop.
 */
public final class TlsBrake extends ChannelOutboundHandlerAdapter implements Executor {
    private final Channel channel;
    private final Executor work;
    private int steps;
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
}
