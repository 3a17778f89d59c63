package io.tightbeam.transport.internal.netty;

import io.netty.channel.Channel;
import io.netty.channel.EventLoopGroup;
import io.netty.channel.IoHandlerFactory;
import io.netty.channel.MultiThreadIoEventLoopGroup;
import io.netty.channel.ServerChannel;
import io.netty.channel.epoll.Epoll;
import io.netty.channel.epoll.EpollIoHandler;
import io.netty.channel.epoll.EpollServerSocketChannel;
import io.netty.channel.epoll.EpollSocketChannel;
import io.netty.channel.local.LocalIoHandler;
import io.netty.channel.nio.NioIoHandler;
import io.netty.channel.socket.nio.NioServerSocketChannel;
import io.netty.channel.socket.nio.NioSocketChannel;
import io.netty.util.concurrent.FastThreadLocalThread;
import io.tightbeam.internal.util.Futures;
import java.util.concurrent.ThreadFactory;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Event loops, one a core, that the whole process shares for as long as any server or client holds a lease. */
final class EventLoops {
    static final EventLoops SOCKETS =
            new EventLoops(() -> Epoll.isAvailable() ? EpollIoHandler.newFactory() : NioIoHandler.newFactory());
    static final EventLoops PIPES = new EventLoops(LocalIoHandler::newFactory);

    private static final AtomicInteger THREADS = new AtomicInteger();

    private final Supplier<IoHandlerFactory> io;
    private @Nullable EventLoopGroup shared;
    private int leases;

    EventLoops(Supplier<IoHandlerFactory> io) {
        this.io = io;
    }

    static Class<? extends ServerChannel> serverSocketType() {
        return Epoll.isAvailable() ? EpollServerSocketChannel.class : NioServerSocketChannel.class;
    }

    static Class<? extends Channel> socketType() {
        return Epoll.isAvailable() ? EpollSocketChannel.class : NioSocketChannel.class;
    }

    synchronized Lease lease() {
        if (shared == null) {
            shared = new MultiThreadIoEventLoopGroup(
                    Runtime.getRuntime().availableProcessors(), (ThreadFactory) LoopThread::new, io.get());
        }
        leases++;
        return new Lease(shared);
    }

    private synchronized void giveBack() {
        if (--leases == 0 && shared != null) {
            shared.shutdownGracefully(50, 2000, TimeUnit.MILLISECONDS);
            shared = null;
        }
    }

    final class Lease {
        final EventLoopGroup group;
        private final AtomicBoolean released = new AtomicBoolean();

        private Lease(EventLoopGroup group) {
            this.group = group;
        }

        void release() {
            if (released.compareAndSet(false, true)) {
                giveBack();
            }
        }
    }

    private static final class LoopThread extends FastThreadLocalThread implements Futures.EventLoopThread {
        LoopThread(Runnable task) {
            super(task, "tightbeam-io-" + THREADS.incrementAndGet());
            setDaemon(true);
        }
    }
}
