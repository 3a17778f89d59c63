package io.tightbeam.benchmarks.contenders;

import io.netty.bootstrap.Bootstrap;
import io.netty.bootstrap.ServerBootstrap;
import io.netty.buffer.ByteBuf;
import io.netty.channel.Channel;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelInitializer;
import io.netty.channel.EventLoopGroup;
import io.netty.channel.MultiThreadIoEventLoopGroup;
import io.netty.channel.SimpleChannelInboundHandler;
import io.netty.channel.epoll.EpollIoHandler;
import io.netty.channel.epoll.EpollServerSocketChannel;
import io.netty.channel.epoll.EpollSocketChannel;
import io.netty.handler.codec.LengthFieldBasedFrameDecoder;
import io.tightbeam.benchmarks.load.Echo;
import java.util.ArrayDeque;
import java.util.Queue;
import java.util.concurrent.TimeUnit;
import java.util.function.BiConsumer;
import org.jspecify.annotations.Nullable;

/** The least that Netty can do: length-prefixed messages echoed in order, on epoll, with one flush for each read. */
public final class NettyEcho implements Echo {
    private final EventLoopGroup serverLoop = new MultiThreadIoEventLoopGroup(1, EpollIoHandler.newFactory());
    private final EventLoopGroup clientLoop = new MultiThreadIoEventLoopGroup(1, EpollIoHandler.newFactory());
    private final Queue<BiConsumer<byte @Nullable [], @Nullable Throwable>> waiting = new ArrayDeque<>();
    private final Channel channel;

    public NettyEcho() {
        Channel listener = new ServerBootstrap()
                .group(serverLoop)
                .channel(EpollServerSocketChannel.class)
                .childHandler(framed((context, message) -> context.write(message.retain(), context.voidPromise())))
                .bind("127.0.0.1", 0)
                .syncUninterruptibly()
                .channel();
        channel = new Bootstrap()
                .group(clientLoop)
                .channel(EpollSocketChannel.class)
                .handler(framed((context, message) -> {
                    byte[] reply = new byte[message.readInt()];
                    message.readBytes(reply);
                    waiting.remove().accept(reply, null);
                }))
                .connect(listener.localAddress())
                .syncUninterruptibly()
                .channel();
    }

    private static ChannelInitializer<Channel> framed(BiConsumer<ChannelHandlerContext, ByteBuf> receiver) {
        return new ChannelInitializer<>() {
            @Override
            protected void initChannel(Channel opened) {
                opened.pipeline()
                        .addLast(
                                new LengthFieldBasedFrameDecoder(1 << 20, 0, 4),
                                new SimpleChannelInboundHandler<ByteBuf>() {
                                    @Override
                                    protected void channelRead0(ChannelHandlerContext context, ByteBuf message) {
                                        receiver.accept(context, message);
                                    }

                                    @Override
                                    public void channelReadComplete(ChannelHandlerContext context) {
                                        context.flush();
                                    }
                                });
            }
        };
    }

    @Override
    public void call(byte[] payload, BiConsumer<byte @Nullable [], @Nullable Throwable> reply) {
        if (channel.eventLoop().inEventLoop()) {
            waiting.add(reply);
            channel.write(
                    channel.alloc()
                            .buffer(4 + payload.length)
                            .writeInt(payload.length)
                            .writeBytes(payload),
                    channel.voidPromise());
        } else {
            channel.eventLoop().execute(() -> {
                call(payload, reply);
                channel.flush();
            });
        }
    }

    @Override
    public void close() {
        clientLoop.shutdownGracefully(0, 1, TimeUnit.SECONDS);
        serverLoop.shutdownGracefully(0, 1, TimeUnit.SECONDS);
    }
}
