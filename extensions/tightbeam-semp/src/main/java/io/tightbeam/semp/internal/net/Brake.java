package io.tightbeam.semp.internal.net;

import io.netty.channel.Channel;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelOutboundHandlerAdapter;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;

/**
 * Runs the slow steps of TLS, and lets nothing be read meanwhile: Netty would otherwise buffer all that a stranger sends
 * until the step ends. Confined to its event loop.
 */
final class Brake extends ChannelOutboundHandlerAdapter implements Executor {
    private final Channel channel;
    private final Executor work;
    private int steps;
    private boolean wanted;

    Brake(Channel channel, Executor work) {
        this.channel = channel;
        this.work = work;
    }

    @Override
    public void execute(Runnable step) {
        steps++;
        CompletableFuture.runAsync(step, work).whenCompleteAsync((done, failure) -> release(), channel.eventLoop());
    }

    private void release() {
        if (--steps == 0 && wanted) {
            wanted = false;
            channel.read();
        }
    }

    @Override
    public void read(ChannelHandlerContext context) {
        if (steps == 0) {
            context.read();
        } else {
            wanted = true;
        }
    }
}
