package io.tightbeam.transport.internal.netty;

import static org.assertj.core.api.Assertions.assertThat;

import io.netty.bootstrap.ServerBootstrap;
import io.netty.channel.nio.NioIoHandler;
import io.netty.channel.socket.nio.NioServerSocketChannel;
import io.tightbeam.internal.util.MemoryBudget;
import io.tightbeam.testing.Calls;
import io.tightbeam.transport.Limits;
import io.tightbeam.transport.Settings;
import io.tightbeam.transport.internal.Addresses;
import io.tightbeam.transport.internal.call.Address;
import io.tightbeam.transport.internal.session.ServedConnections;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.ServerSocket;
import org.junit.jupiter.api.Test;

class NettyListenerTest {
    /** NIO is what runs wherever there is no epoll. */
    @Test
    void portIsFreeTheMomentThatClosingCompletesOnNio() {
        EventLoops nio = new EventLoops(NioIoHandler::newFactory);
        Address any = Addresses.parse("127.0.0.1:0");
        var connections = new ServedConnections(
                any, Settings.listener(Limits.defaults(), new MemoryBudget(1 << 20, null)), call -> {});

        for (int i = 0; i < 20; i++) {
            var listener = new NettyListener(
                    nio,
                    new ServerBootstrap().channel(NioServerSocketChannel.class),
                    any,
                    new InetSocketAddress("127.0.0.1", 0),
                    connections);

            boolean free = Calls.result(listener.close()
                    .thenApply(closed -> isFree(listener.address().port())));
            assertThat(free).isTrue();
        }
    }

    private static boolean isFree(int port) {
        try (ServerSocket again = new ServerSocket(port, 1, InetAddress.getLoopbackAddress())) {
            return again.isBound();
        } catch (IOException e) {
            return false;
        }
    }
}
