package io.tightbeam.transport.internal.netty;

import io.netty.bootstrap.Bootstrap;
import io.netty.bootstrap.ServerBootstrap;
import io.netty.channel.ChannelOption;
import io.netty.channel.WriteBufferWaterMark;
import io.netty.channel.local.LocalAddress;
import io.netty.channel.local.LocalChannel;
import io.netty.channel.local.LocalServerChannel;
import io.tightbeam.transport.internal.call.Address;
import io.tightbeam.transport.internal.call.CallChannel;
import io.tightbeam.transport.internal.call.InboundCall;
import io.tightbeam.transport.internal.pool.Pool;
import io.tightbeam.transport.internal.session.ServedConnections;
import io.tightbeam.transport.internal.spi.ChannelSettings;
import io.tightbeam.transport.internal.spi.Listener;
import io.tightbeam.transport.internal.spi.ListenerSettings;
import io.tightbeam.transport.internal.spi.Transport;
import java.net.InetSocketAddress;
import java.net.SocketAddress;
import java.util.List;
import java.util.function.Consumer;

/** TCP, or pipes within the process. Both run the same sessions, so they differ only in where the bytes go. */
public final class NettyTransport implements Transport {
    private static final WriteBufferWaterMark WATER_MARK = new WriteBufferWaterMark(64 * 1024, 256 * 1024);
    private static final int BACKLOG = 4096;

    private final boolean tcp;
    private final EventLoops loops;

    private NettyTransport(boolean tcp) {
        this.tcp = tcp;
        this.loops = tcp ? EventLoops.SOCKETS : EventLoops.PIPES;
    }

    public static Transport tcp() {
        return new NettyTransport(true);
    }

    public static Transport inProcess() {
        return new NettyTransport(false);
    }

    @Override
    public Listener listen(Address address, ListenerSettings settings, Consumer<InboundCall> handler) {
        ServerBootstrap bootstrap = new ServerBootstrap()
                .childOption(ChannelOption.AUTO_READ, false)
                .childOption(ChannelOption.WRITE_BUFFER_WATER_MARK, WATER_MARK);
        SocketAddress local;
        if (tcp) {
            local = new InetSocketAddress(address.host(), address.port());
            bootstrap
                    .channel(EventLoops.serverSocketType())
                    .option(ChannelOption.SO_BACKLOG, BACKLOG)
                    .option(ChannelOption.SO_REUSEADDR, true)
                    .childOption(ChannelOption.TCP_NODELAY, true)
                    .childOption(ChannelOption.ALLOW_HALF_CLOSURE, true);
        } else {
            local = new LocalAddress(address.host());
            bootstrap.channel(LocalServerChannel.class);
        }
        return new NettyListener(loops, bootstrap, address, local, new ServedConnections(address, settings, handler));
    }

    @Override
    public CallChannel open(List<Address> addresses, ChannelSettings settings) {
        Bootstrap bootstrap = new Bootstrap()
                .disableResolver()
                .option(ChannelOption.AUTO_READ, false)
                .option(ChannelOption.WRITE_BUFFER_WATER_MARK, WATER_MARK);
        if (tcp) {
            long millis = Math.max(
                    1, Math.min(Integer.MAX_VALUE, settings.connectTimeout().toMillis()));
            bootstrap
                    .channel(EventLoops.socketType())
                    .option(ChannelOption.CONNECT_TIMEOUT_MILLIS, (int) millis)
                    .option(ChannelOption.TCP_NODELAY, true)
                    .option(ChannelOption.ALLOW_HALF_CLOSURE, true);
        } else {
            bootstrap.channel(LocalChannel.class);
        }
        return new Pool(addresses, new NettyDialer(loops, bootstrap, settings.resolver()), settings);
    }
}
