package io.tightbeam.app.hive;

import static org.assertj.core.api.Assertions.assertThat;

import io.lettuce.core.ClientOptions;
import io.lettuce.core.SocketOptions;
import io.lettuce.core.cluster.ClusterClientOptions;
import java.time.Duration;
import org.junit.jupiter.api.Test;

class RedisOutagesTest {
    @Test
    void outagesAreBoundedAndTheConfiguredConnectTimeoutStays() {
        ClientOptions.Builder builder = ClientOptions.builder()
                .socketOptions(SocketOptions.builder()
                        .connectTimeout(Duration.ofSeconds(2))
                        .build());

        new RedisOutages().customize(builder);

        ClientOptions options = builder.build();
        assertThat(options.getDisconnectedBehavior()).isEqualTo(ClientOptions.DisconnectedBehavior.REJECT_COMMANDS);
        assertThat(options.getSocketOptions().isEnableTcpUserTimeout()).isTrue();
        assertThat(options.getSocketOptions().getConnectTimeout()).hasSeconds(2);
    }

    @Test
    void clusterCommandMayWaitForItsShardInABoundedQueue() {
        ClusterClientOptions.Builder builder = ClusterClientOptions.builder();

        new RedisOutages().customize(builder);

        ClientOptions options = builder.build();
        assertThat(options.getDisconnectedBehavior()).isEqualTo(ClientOptions.DisconnectedBehavior.DEFAULT);
        assertThat(options.getRequestQueueSize()).isEqualTo(4096);
        assertThat(options.getSocketOptions().isEnableTcpUserTimeout()).isTrue();
    }
}
