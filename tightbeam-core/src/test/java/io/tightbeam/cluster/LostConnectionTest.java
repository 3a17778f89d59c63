package io.tightbeam.cluster;

import static io.tightbeam.testing.Calls.failure;
import static io.tightbeam.testing.Calls.until;
import static org.assertj.core.api.Assertions.assertThat;

import io.tightbeam.servlet.BreakerState;
import io.tightbeam.transport.ServletRef;
import io.tightbeam.transport.Status;
import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** What a gateway makes of losing its connection to a hive. Its clock moves only when told to, so it sends no heartbeat. */
class LostConnectionTest extends ColonyFixture {
    private final AtomicInteger running = new AtomicInteger();
    private final Cluster gateway = closing(stopped(gateway()).start());
    private final FakeHive hive = closing(new FakeHive(gateway, HIVE, text("a").handleAsync((text, exchange) -> {
                running.incrementAndGet();
                return new CompletableFuture<>();
            })))
            .register("a");
    private final ServletRef<String, String> ref = ref(gateway, "a");

    private ClusterBuilder stopped(ClusterBuilder builder) {
        builder.nanoClock = skipped::get;
        return builder;
    }

    @Test
    void oneConnectionCountsOnceTowardTheBreakerHoweverManyCallsItHeld() {
        List<CompletableFuture<String>> calls =
                Stream.generate(() -> ref.callAsync("")).limit(5).toList();
        until(() -> running.get() == calls.size());

        hive.server.close();

        calls.forEach(call -> assertFails(call, Status.UNAVAILABLE, false));
        for (int failed = 1; failed < 3; failed++) {
            assertThat(gateway.hives().get(0).breaker()).isEqualTo(BreakerState.CLOSED);
            assertFails(ref.callAsync(""), Status.UNAVAILABLE, true);
        }
        assertThat(gateway.hives().get(0).breaker()).isEqualTo(BreakerState.OPEN);
    }

    @Test
    void callThatAwaitsAConnectionToAnEvictedHiveIsToldThatTheHiveWasLost() throws IOException {
        hive.server.close();
        until(() -> ((Member) gateway.hives().get(0)).own.channel.connections() == 0);
        try (ServerSocket mute = new ServerSocket(hive.address().port(), 1, InetAddress.getLoopbackAddress())) {
            mute.setSoTimeout(30_000);
            CompletableFuture<String> call = ref.callAsync("");
            try (Socket dialled = mute.accept()) {
                skip(Duration.ofHours(2));

                assertThat(failure(call)).hasMessage("unavailable: A hive was lost or cannot be reached");
            }
        }
    }
}
