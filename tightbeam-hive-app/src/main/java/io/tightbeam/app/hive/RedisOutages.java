package io.tightbeam.app.hive;

import io.lettuce.core.ClientOptions;
import io.lettuce.core.SocketOptions;
import io.lettuce.core.cluster.ClusterClientOptions;
import java.time.Duration;
import org.springframework.boot.data.redis.autoconfigure.LettuceClientOptionsBuilderCustomizer;

/**
 * Bounds what an outage of Redis costs. Left alone, Lettuce queues commands without limit while it is disconnected, and
 * keeps a connection whose host has vanished for as long as the system retransmits, which on Linux is a quarter of an hour.
 */
final class RedisOutages implements LettuceClientOptionsBuilderCustomizer {
    private static final Duration UNACKNOWLEDGED = Duration.ofSeconds(10);
    private static final int CLUSTER_QUEUE = 4096;

    @Override
    public void customize(ClientOptions.Builder options) {
        SocketOptions.TcpUserTimeoutOptions giveUp = SocketOptions.TcpUserTimeoutOptions.builder()
                .enable()
                .tcpUserTimeout(UNACKNOWLEDGED)
                .build();
        options.socketOptions(options.build()
                .getSocketOptions()
                .mutate()
                .tcpUserTimeout(giveUp)
                .build());
        if (options instanceof ClusterClientOptions.Builder) {
            // A shard is dialled on first use, and rejecting would fail the command that dialled it.
            options.requestQueueSize(CLUSTER_QUEUE);
        } else {
            options.disconnectedBehavior(ClientOptions.DisconnectedBehavior.REJECT_COMMANDS);
        }
    }
}
