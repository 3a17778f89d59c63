package io.tightbeam.semp.internal.net;

import static org.assertj.core.api.Assertions.assertThat;

import io.netty.bootstrap.Bootstrap;
import io.netty.channel.Channel;
import io.netty.channel.ChannelInboundHandlerAdapter;
import io.netty.channel.EventLoop;
import io.netty.channel.MultiThreadIoEventLoopGroup;
import io.netty.channel.nio.NioIoHandler;
import io.netty.channel.socket.nio.NioSocketChannel;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.ServerSocket;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.function.Function;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class RaceTest {
    @Test
    void theTwoFamiliesTakeTurns() {
        Function<String, List<InetAddress>> ips = text -> Stream.of(text.split(" "))
                .map(ip -> new InetSocketAddress(ip, 0).getAddress())
                .toList();
        assertThat(Race.alternating(ips.apply("::1 ::2 ::3 ::1 127.0.0.1 127.0.0.2")))
                .isEqualTo(ips.apply("::1 127.0.0.1 ::2 127.0.0.2 ::3"));
    }

    @Test
    void opensNoSocketOnALoopThatIsClosing() throws Exception {
        EventLoop loop = new MultiThreadIoEventLoopGroup(1, NioIoHandler.newFactory()).next();
        Bootstrap bootstrap =
                new Bootstrap().group(loop).channel(NioSocketChannel.class).handler(new ChannelInboundHandlerAdapter());
        CompletableFuture<Channel> winner = new CompletableFuture<>();
        try (ServerSocket listener = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
            Race race =
                    new Race(bootstrap, loop, List.of((InetSocketAddress) listener.getLocalSocketAddress()), winner);

            loop.execute(() -> {
                loop.shutdownGracefully(0, 1, TimeUnit.SECONDS);
                race.tryNext();
            });

            assertThat(winner)
                    .failsWithin(Duration.ofSeconds(10))
                    .withThrowableThat()
                    .withMessageContaining("this end has closed");
        }
    }
}
