package io.tightbeam.transport.internal.netty;

import io.netty.bootstrap.Bootstrap;
import io.netty.channel.ChannelFuture;
import io.netty.channel.ChannelFutureListener;
import io.netty.channel.ChannelInboundHandlerAdapter;
import io.netty.channel.local.LocalAddress;
import io.tightbeam.transport.internal.call.Address;
import io.tightbeam.transport.internal.pool.Dialer;
import io.tightbeam.transport.internal.spi.ChannelSettings;
import io.tightbeam.transport.internal.wire.Link;
import io.tightbeam.transport.internal.wire.Loop;
import java.net.InetSocketAddress;
import java.net.SocketAddress;
import java.net.UnknownHostException;
import java.util.List;
import java.util.concurrent.CompletableFuture;

/** Opens Netty channels for one pool. */
final class NettyDialer implements Dialer {
    private final EventLoops.Lease loops;
    private final Loop loop;
    private final Bootstrap bootstrap;
    private final ChannelSettings.Resolver resolver;

    NettyDialer(EventLoops threads, Bootstrap bootstrap, ChannelSettings.Resolver resolver) {
        this.loops = threads.lease();
        this.loop = new NettyLoop(loops.group.next());
        this.bootstrap = bootstrap.group(loops.group);
        this.resolver = resolver;
    }

    @Override
    public Loop loop() {
        return loop;
    }

    @Override
    public List<SocketAddress> resolve(Address address) throws UnknownHostException {
        if (!address.isTcp()) {
            return List.of(new LocalAddress(address.host()));
        }
        try {
            return resolver.resolve(address.host()).stream()
                    .<SocketAddress>map(ip -> new InetSocketAddress(ip, address.port()))
                    .toList();
        } catch (UnknownHostException e) {
            // While the JDK remembers a failed lookup, its message is the bare name.
            UnknownHostException explained = new UnknownHostException(
                    "the name " + address.host() + " does not resolve; check its spelling and your DNS");
            explained.initCause(e);
            throw explained;
        }
    }

    @Override
    public CompletableFuture<Link> connect(SocketAddress target) {
        CompletableFuture<Link> link = new CompletableFuture<>();
        ChannelFuture connecting =
                bootstrap.clone().handler(new ChannelInboundHandlerAdapter()).connect(target);
        connecting.addListener((ChannelFutureListener) done -> {
            if (done.isSuccess()) {
                link.complete(NettyLink.on(done.channel()));
            } else {
                link.completeExceptionally(done.cause());
            }
        });
        return link;
    }

    @Override
    public void release() {
        loops.release();
    }
}
