package io.tightbeam.semp.internal.net;

import io.netty.bootstrap.Bootstrap;
import io.netty.bootstrap.ServerBootstrap;
import io.netty.channel.Channel;
import io.netty.channel.ChannelFuture;
import io.netty.channel.ChannelHandler;
import io.netty.channel.ChannelInboundHandlerAdapter;
import io.netty.channel.ChannelInitializer;
import io.netty.channel.ChannelOption;
import io.netty.channel.EventLoop;
import io.netty.channel.EventLoopGroup;
import io.netty.channel.MultiThreadIoEventLoopGroup;
import io.netty.channel.nio.NioIoHandler;
import io.netty.channel.socket.nio.NioServerSocketChannel;
import io.netty.channel.socket.nio.NioSocketChannel;
import io.netty.util.concurrent.FastThreadLocalThread;
import io.tightbeam.frame.Priority;
import io.tightbeam.internal.util.Futures;
import io.tightbeam.internal.util.MemoryBudget;
import io.tightbeam.internal.util.Threads;
import io.tightbeam.transport.internal.call.Address;
import io.tightbeam.transport.internal.priority.PriorityExecutor;
import io.tightbeam.transport.internal.spi.ChannelSettings;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.UnknownHostException;
import java.time.Duration;
import java.util.Collections;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.ThreadFactory;
import java.util.concurrent.TimeUnit;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** The threads, memory and connections of one server, client or node. Thread-safe. */
public final class Sockets {
    /** How long one address has to accept a connection. */
    public static final Duration CONNECT_TIMEOUT = Duration.ofSeconds(3);

    private static final Duration LOOKUP_TIMEOUT = Duration.ofSeconds(5);
    private static final Duration CLOSE_TIMEOUT = Duration.ofSeconds(3);
    private static final int MAX_ADDRESSES = 16;

    /** For handshakes, signatures and decoding. Each connection queues one step at a time, and connections are bounded. */
    private static final PriorityExecutor WORK = new PriorityExecutor(
            Threads.daemons("tightbeam-semp"), 4 * Runtime.getRuntime().availableProcessors(), 0);

    /** The system's resolver blocks and cannot be cancelled, so it gets threads of its own. */
    private static final PriorityExecutor LOOKUPS =
            new PriorityExecutor(Threads.daemons("tightbeam-semp-dns"), 16, 1024);

    private final EventLoopGroup loops =
            new MultiThreadIoEventLoopGroup(1, (ThreadFactory) LoopThread::new, NioIoHandler.newFactory());
    private final Executor work = task -> WORK.offerAdmitted(Priority.NORMAL, task);
    private final Set<CompletableFuture<?>> conversations =
            Collections.synchronizedSet(Collections.newSetFromMap(new IdentityHashMap<>()));
    private final MemoryBudget memory;
    private final ChannelSettings.Resolver resolver;
    private final int connectMillis;
    private volatile @Nullable Channel listener;

    public Sockets(long maxMemory, ChannelSettings.Resolver resolver) {
        this(maxMemory, resolver, CONNECT_TIMEOUT);
    }

    public Sockets(long maxMemory, ChannelSettings.Resolver resolver, Duration connectTimeout) {
        this.memory = new MemoryBudget(maxMemory, null);
        this.resolver = resolver;
        this.connectMillis = Math.toIntExact(connectTimeout.toMillis());
    }

    /**
     * Gives each connection to {@code conversation}, on the event loop, and closes it when the future returned ends.
     * Returns the address bound.
     *
     * @throws UncheckedIOException if the address cannot be bound; everything is then closed
     */
    public Address listen(
            Address address, int maxConnections, Tally tally, Function<Wire, CompletableFuture<?>> conversation) {
        Slots slots = new Slots(maxConnections);
        ChannelFuture bound = new ServerBootstrap()
                .group(loops)
                .channel(NioServerSocketChannel.class)
                .childOption(ChannelOption.AUTO_READ, false)
                .childHandler(new ChannelInitializer<Channel>() {
                    @Override
                    protected void initChannel(Channel channel) {
                        Wire wire = new Wire(channel, work, memory);
                        InetAddress ip = wire.remote().getAddress();
                        if (slots.take(ip)) {
                            track(conversation.apply(wire).whenComplete((done, failure) -> {
                                slots.giveBack(ip);
                                wire.close();
                            }));
                        } else {
                            tally.record(wire.toString(), Fault.BUSY.because("too many connections are open"));
                            wire.close();
                        }
                    }
                })
                .bind(new InetSocketAddress(address.host(), address.port()));
        if (!bound.awaitUninterruptibly(CLOSE_TIMEOUT.toMillis()) || !bound.isSuccess()) {
            close(Duration.ZERO);
            throw new UncheckedIOException(
                    "Cannot listen on " + address, new IOException(String.valueOf(bound.cause()), bound.cause()));
        }
        listener = bound.channel();
        return address.withPort(((InetSocketAddress) bound.channel().localAddress()).getPort());
    }

    /** Looks up the A and AAAA records of the host, and connects to whichever answers first. */
    public CompletableFuture<Wire> connect(Address address) {
        CompletableFuture<List<InetSocketAddress>> found = new CompletableFuture<>();
        if (!LOOKUPS.offer(Priority.NORMAL, () -> found.complete(lookUp(address)))) {
            return CompletableFuture.failedFuture(Fault.CONNECT_FAILED.because("too many name lookups are under way"));
        }
        return found.completeOnTimeout(List.of(), LOOKUP_TIMEOUT.toNanos(), TimeUnit.NANOSECONDS)
                .thenCompose(all -> all.isEmpty()
                        ? CompletableFuture.failedFuture(
                                Fault.CONNECT_FAILED.because("no address was found for " + address.host()))
                        : connect(all));
    }

    private List<InetSocketAddress> lookUp(Address address) {
        try {
            return Race.alternating(resolver.resolve(address.host())).stream()
                    .limit(MAX_ADDRESSES)
                    .map(ip -> new InetSocketAddress(ip, address.port()))
                    .toList();
        } catch (UnknownHostException e) {
            return List.of();
        }
    }

    public CompletableFuture<Wire> connect(List<InetSocketAddress> addresses) {
        EventLoop loop = loops.next();
        Bootstrap bootstrap = new Bootstrap()
                .group(loop)
                .channel(NioSocketChannel.class)
                .option(ChannelOption.AUTO_READ, false)
                .option(ChannelOption.CONNECT_TIMEOUT_MILLIS, connectMillis)
                .handler(new Idle());
        CompletableFuture<Channel> winner = new CompletableFuture<>();
        CompletableFuture<Wire> wire = winner.thenApply(channel -> new Wire(channel, work, memory));
        try {
            loop.execute(new Race(bootstrap, loop, addresses, winner)::tryNext);
        } catch (RejectedExecutionException e) {
            winner.completeExceptionally(Fault.CLOSED.because("this end has closed"));
        }
        return wire.whenCompleteAsync((done, failure) -> {}, work);
    }

    /** Makes {@link #close} wait for a conversation. */
    @SuppressWarnings("CollectionUndefinedEquality") // The set compares by identity.
    public void track(CompletableFuture<?> conversation) {
        conversations.add(conversation);
        conversation.whenComplete((done, failure) -> conversations.remove(conversation));
    }

    /** Returns how many conversations have begun and not yet ended. */
    public int underWay() {
        return conversations.size();
    }

    public long heldBytes() {
        return memory.held();
    }

    /** Stops accepting, gives the conversations under way {@code grace} to end, and closes every connection. */
    public void close(Duration grace) {
        Channel accepting = listener;
        if (accepting != null && accepting.isOpen()) {
            Futures.await(accepting.close(), CLOSE_TIMEOUT);
        }
        Futures.await(CompletableFuture.allOf(conversations.toArray(new CompletableFuture<?>[0])), grace);
        Futures.await(loops.shutdownGracefully(0, CLOSE_TIMEOUT.toMillis(), TimeUnit.MILLISECONDS), CLOSE_TIMEOUT);
    }

    /** A bootstrap must have a handler, though a connection gets its own only once it has won. */
    @ChannelHandler.Sharable
    private static final class Idle extends ChannelInboundHandlerAdapter {}

    private static final class LoopThread extends FastThreadLocalThread implements Futures.EventLoopThread {
        LoopThread(Runnable task) {
            super(task, "tightbeam-semp-io");
            setDaemon(true);
        }
    }
}
