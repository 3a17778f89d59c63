package io.tightbeam.transport.internal.netty;

import io.netty.bootstrap.ServerBootstrap;
import io.netty.channel.Channel;
import io.netty.channel.ChannelFuture;
import io.netty.channel.ChannelHandler;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelInboundHandlerAdapter;
import io.tightbeam.internal.util.Futures;
import io.tightbeam.transport.internal.call.Address;
import io.tightbeam.transport.internal.session.ServedConnections;
import io.tightbeam.transport.internal.spi.Listener;
import io.tightbeam.transport.internal.wire.Loop;
import java.io.UncheckedIOException;
import java.net.BindException;
import java.net.InetSocketAddress;
import java.net.SocketAddress;
import java.net.UnknownHostException;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/** A bound Netty server channel. */
final class NettyListener implements Listener {
    private static final long BIND_TIMEOUT_SECONDS = 30;

    private final EventLoops.Lease loops;
    private final ServedConnections connections;
    private final Channel channel;
    private final Address address;
    private final CompletableFuture<@Nullable Void> unbound = new CompletableFuture<>();

    NettyListener(
            EventLoops threads,
            ServerBootstrap bootstrap,
            Address address,
            SocketAddress local,
            ServedConnections connections) {
        Futures.checkMayBlock("another thread to start the server");
        if (local instanceof InetSocketAddress socket && socket.isUnresolved()) {
            throw new UncheckedIOException("Cannot listen on " + address, new UnknownHostException(address.host()));
        }
        this.connections = connections;
        this.loops = threads.lease();
        ChannelFuture bound = bootstrap
                .group(loops.group)
                .childHandler(new Greeter(connections))
                .bind(local);
        this.channel = bound.channel();
        if (!bound.awaitUninterruptibly(BIND_TIMEOUT_SECONDS, TimeUnit.SECONDS) || !bound.isSuccess()) {
            channel.close();
            loops.release();
            throw new UncheckedIOException("Cannot listen on " + address, bindFailure(bound.cause()));
        }
        // NIO frees the port only when its selector next runs, and a task that a task schedules comes after that.
        Loop loop = new NettyLoop(channel.eventLoop());
        channel.closeFuture().addListener(done -> loop.execute(() -> loop.schedule(() -> unbound.complete(null), 0)));
        this.address = channel.localAddress() instanceof InetSocketAddress socket
                ? address.withPort(socket.getPort())
                : address;
    }

    /** Gives the failures of native, NIO and in-process channels one type. */
    private static BindException bindFailure(@Nullable Throwable cause) {
        BindException failure = new BindException(cause == null ? "Binding timed out" : cause.getMessage());
        failure.initCause(cause);
        return failure;
    }

    @Override
    public Address address() {
        return address;
    }

    @Override
    public int connections() {
        return connections.count();
    }

    @Override
    public CompletableFuture<@Nullable Void> drain() {
        return unbind().thenCompose(done -> connections.drain());
    }

    @Override
    public CompletableFuture<@Nullable Void> close() {
        return unbind().thenCompose(done -> connections.close()).whenComplete((done, failure) -> loops.release());
    }

    private CompletableFuture<@Nullable Void> unbind() {
        if (channel.isOpen()) {
            channel.close();
        }
        return unbound;
    }

    @ChannelHandler.Sharable
    private static final class Greeter extends ChannelInboundHandlerAdapter {
        private final ServedConnections connections;

        Greeter(ServedConnections connections) {
            this.connections = connections;
        }

        @Override
        public void channelActive(ChannelHandlerContext context) {
            context.pipeline().remove(this);
            connections.accept(NettyLink.on(context.channel()));
        }
    }
}
