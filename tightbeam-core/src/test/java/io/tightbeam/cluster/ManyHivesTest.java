package io.tightbeam.cluster;

import static io.tightbeam.testing.Calls.until;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.tightbeam.hive.Hive;
import io.tightbeam.servlet.Servlet;
import io.tightbeam.transport.CallException;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.slf4j.LoggerFactory;

class ManyHivesTest extends ColonyFixture {
    private static final int HIVES_RUN = Boolean.getBoolean("tightbeam.full") ? 500 : 50;

    @Test
    void manyHivesRegisterAndAreProbedWithinOneIntervalWithOneSilent() {
        // The gateway's clock stands still but for one interval, so a probe that had to wait for the silent hive, or
        // for
        // a second interval, would never come.
        Map<String, Integer> probes = new ConcurrentHashMap<>();
        ClusterBuilder builder = gateway().listener(new ClusterListener() {
            @Override
            public void onHeartbeat(RegisteredHive hive, Duration latency, Optional<CallException> failure) {
                probes.merge(hive.name(), failure.isEmpty() ? 1 : 1000, Integer::sum);
            }
        });
        builder.nanoClock = skipped::get;
        Cluster cluster = closing(builder.heartbeats(Heartbeats.defaults().withTimeout(Duration.ofMinutes(5)))
                .start());
        FakeHive silent = closing(new FakeHive(cluster, HIVE)).register("echo");
        silent.answer = new CompletableFuture<>();
        List<Hive> hives = Stream.generate(
                        () -> hive(cluster, hiveServer(Servlet.echo())).start())
                .limit(HIVES_RUN - 1)
                .toList();
        closing(() -> hives.parallelStream().forEach(Hive::close));
        await().atMost(Duration.ofMinutes(2))
                .until(() -> probes.size() == HIVES_RUN
                        && cluster.routes().get("echo").size() == HIVES_RUN);
        probes.clear();

        long began = System.nanoTime();
        skip(Heartbeats.defaults().interval());

        until(() -> probes.size() == HIVES_RUN - 1 && silent.heartbeats.get() == 2);
        LoggerFactory.getLogger(getClass())
                .warn("One round over {} hives took {} ms", HIVES_RUN, (System.nanoTime() - began) / 1_000_000);
        assertThat(probes.values()).containsOnly(1);
        assertThat(probes).doesNotContainKey(silent.server.address());
    }
}
