package io.tightbeam.semp.internal.net;

import static org.assertj.core.api.Assertions.assertThat;

import io.netty.channel.Channel;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelInboundHandlerAdapter;
import io.netty.channel.EventLoop;
import io.tightbeam.crypto.Identity;
import io.tightbeam.semp.Fixture;
import io.tightbeam.semp.RawPeer;
import io.tightbeam.semp.tempus.TempusIdentity;
import io.tightbeam.transport.internal.Addresses;
import io.tightbeam.transport.internal.call.Address;
import io.tightbeam.transport.internal.handshake.TlsKeys;
import io.tightbeam.transport.internal.spi.ChannelSettings;
import java.time.Duration;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.Test;

class WireTest extends Fixture {
    private static final Identity NODE = TempusIdentity.generate();
    private static final Duration PATIENCE = Duration.ofMinutes(1);
    private static final int ROUNDS = 32;

    @Test
    void nothingIsReadWhileThePeersCertificateIsBeingJudged() throws Exception {
        CompletableFuture<Wire> accepted = new CompletableFuture<>();
        CompletableFuture<Boolean> judging = new CompletableFuture<>();
        CompletableFuture<Boolean> judged = new CompletableFuture<>();
        CompletableFuture<Fields> first = new CompletableFuture<>();
        Sockets sockets = new Sockets(1 << 20, ChannelSettings.Resolver.SYSTEM);
        closing(() -> sockets.close(Duration.ZERO));
        closing(() -> judged.complete(true));
        Tls slow = new Tls(true, new TlsKeys("").of(NODE), List.of("p"), chain -> {
            judging.complete(true);
            judged.join();
        });
        Address address =
                sockets.listen(Addresses.parse("127.0.0.1:0"), 2, new Tally(WireTest.class, Set.of()), wire -> {
                    accepted.complete(wire);
                    return wire.secure(() -> slow, PATIENCE)
                            .thenCompose(tls -> wire.read(100, PATIENCE))
                            .thenApply(first::complete);
                });
        RawPeer peer = closing(RawPeer.dial(address.port(), NODE, "p")).send(Fields.message("first"));
        assertThat(judging).succeedsWithin(PATIENCE);
        Channel channel = accepted.join().channel;
        AtomicInteger reads = new AtomicInteger();
        channel.pipeline().addFirst(new ChannelInboundHandlerAdapter() {
            @Override
            public void channelRead(ChannelHandlerContext context, Object bytes) {
                reads.incrementAndGet();
                context.fireChannelRead(bytes);
            }
        });

        for (int i = 0; i < ROUNDS; i++) {
            peer.sendBytes(new byte[512]);
            awaitPoll(channel.eventLoop());
        }
        assertThat(reads).hasValue(0);

        judged.complete(true);
        assertThat(first).succeedsWithin(PATIENCE).isEqualTo(Fields.message("first"));
    }

    /** A loop takes in timers only after it has polled its sockets, so it polls between any two that follow each other. */
    private static void awaitPoll(EventLoop loop) throws InterruptedException {
        for (int i = 0; i < 2; i++) {
            loop.schedule(() -> {}, 1, TimeUnit.MILLISECONDS).sync();
        }
    }
}
