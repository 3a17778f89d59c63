package io.tightbeam.spring.colony;

import static io.tightbeam.spring.colony.Colonies.signed;
import static io.tightbeam.spring.colony.Colonies.until;
import static io.tightbeam.spring.testing.Apps.call;
import static io.tightbeam.spring.testing.Apps.refusal;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.tightbeam.frame.Frame;
import io.tightbeam.servlet.ReplayStore.Result;
import io.tightbeam.spring.internal.replay.SharedReplayStore;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Base64;
import java.util.List;
import java.util.UUID;
import java.util.concurrent.atomic.AtomicReference;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledIfSystemProperty;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.springframework.boot.autoconfigure.AutoConfigurations;
import org.springframework.boot.test.context.runner.ApplicationContextRunner;
import org.springframework.context.ApplicationContext;
import org.springframework.util.ClassUtils;

/** A hive follows its replay memory from one Redis node to another. */
@EnabledIfSystemProperty(named = "redis.server", matches = ".+", disabledReason = "Needs the Maven profile redis")
class RedisFailoverTest {
    private static Colonies colonies;

    private final List<RedisNode> nodes = new ArrayList<>();

    @BeforeAll
    static void makeKeys(@TempDir Path directory) throws IOException {
        colonies = new Colonies(directory);
    }

    @AfterEach
    void killAll() {
        nodes.forEach(RedisNode::close);
    }

    private RedisNode start(String options) throws IOException {
        RedisNode node = new RedisNode(colonies.directory, options);
        nodes.add(node);
        return node;
    }

    private static ApplicationContextRunner hive(String... redis) {
        Class<?> automatic = ClassUtils.resolveClassName(
                "org.springframework.boot.data.redis.autoconfigure.DataRedisAutoConfiguration", null);
        return colonies.with(
                        colonies.member("hive"),
                        "hive.enabled=true server.replay-store=redis server.replay-timeout=30s")
                .withPropertyValues("spring.data.redis.lettuce.pool.enabled=false")
                .withPropertyValues(List.of(redis).stream()
                        .map("spring.data.redis."::concat)
                        .toArray(String[]::new))
                .withConfiguration(AutoConfigurations.of(automatic));
    }

    private static void awaitLink(RedisNode replica) {
        until(() -> replica.ask("INFO replication").contains("master_link_status:up"));
    }

    private static void failOver(RedisNode primary, RedisNode replica) throws IOException {
        until(() -> primary.ask("INFO replication").contains("state=online"));
        primary.order("FAILOVER");
        until(() -> replica.ask("INFO replication").contains("role:master"));
        until(() -> primary.ask("INFO replication").contains("master_failover_state:no-failover"));
    }

    private static boolean isAvailable(ApplicationContext hive) {
        return hive.getBean(SharedReplayStore.class).failure().isEmpty();
    }

    /** Returns what the store says of one frame from each of twenty signers, or nothing while it is failing. */
    private static List<Result> remember(ApplicationContext hive, String frame) {
        SharedReplayStore store = hive.getBean(SharedReplayStore.class);
        Instant late = Instant.now().plusSeconds(300);
        try {
            return IntStream.range(0, 20)
                    .mapToObj(signer -> store.remember(new byte[] {(byte) signer}, frame.getBytes(UTF_8), late))
                    .toList();
        } catch (IllegalStateException e) {
            return List.of();
        }
    }

    /** A probe that was sent to the old node may fail late, and close the store once more. */
    private static List<Result> rememberOnceUp(ApplicationContext hive, String frame) {
        AtomicReference<List<Result>> results = new AtomicReference<>();
        until(() -> !results.updateAndGet(earlier -> remember(hive, frame)).isEmpty());
        return results.get();
    }

    private static void awaitWrites(ApplicationContext hive) {
        until(() -> remember(hive, UUID.randomUUID().toString()).contains(Result.FRESH));
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void hiveLeavesADemotedPrimaryOnceItsAddressLeadsToTheNewOne(boolean pooled) throws IOException {
        RedisNode old = start("");
        RedisNode next = start("--replicaof 127.0.0.1 " + old.port());
        int address = old.port();

        hive("host=127.0.0.1", "port=" + address, "lettuce.pool.enabled=" + pooled)
                .run(hive -> {
                    Frame before = signed(hive, "before");
                    Frame during = signed(hive, "during");
                    until(() -> isAvailable(hive));
                    assertThat(call(hive, "echo", before)).isEqualTo("before");

                    failOver(old, next);
                    assertThat(refusal(hive, "echo", during)).startsWith("unavailable");
                    until(() -> hive.getBean(SharedReplayStore.class)
                            .failure()
                            .orElseThrow()
                            .contains("READONLY"));
                    old.moveTo(Colonies.freePort());
                    next.moveTo(address);

                    until(() -> isAvailable(hive));
                    assertThat(call(hive, "echo", during)).isEqualTo("during");
                    assertThat(refusal(hive, "echo", before)).contains("handled before");
                });
    }

    @Test
    void hiveThatKnowsBothNodesFindsTheNewPrimary() throws IOException {
        RedisNode old = start("");
        RedisNode next = start("--replicaof 127.0.0.1 " + old.port());
        awaitLink(next);

        hive("masterreplica.nodes=127.0.0.1:" + old.port() + ",127.0.0.1:" + next.port())
                .run(hive -> {
                    awaitWrites(hive);
                    assertThat(rememberOnceUp(hive, "before")).containsOnly(Result.FRESH);

                    failOver(old, next);

                    awaitWrites(hive);
                    assertThat(rememberOnceUp(hive, "before")).containsOnly(Result.REPEAT);
                });
    }

    @Test
    void clusterKeepsFramesOnEveryShardThroughAHandoverAndTheLossOfAPrimary() throws IOException {
        int bus = Colonies.freePort();
        String clustered = "--cluster-enabled yes --cluster-announce-ip 127.0.0.1 --cluster-port ";
        RedisNode seed = start(clustered + bus);
        RedisNode first = start(clustered + Colonies.freePort());
        RedisNode second = start(clustered + Colonies.freePort());
        seed.order("CLUSTER ADDSLOTSRANGE 0 8191");
        first.order("CLUSTER ADDSLOTSRANGE 8192 16383");
        for (RedisNode node : List.of(first, second)) {
            node.order("CLUSTER MEET 127.0.0.1 " + seed.port() + " " + bus);
        }
        String id = first.ask("CLUSTER MYID");
        until(() -> second.ask("CLUSTER REPLICATE " + id).equals("+OK"));
        for (RedisNode node : nodes) {
            until(() -> node.ask("CLUSTER INFO").contains("cluster_state:ok"));
            until(() -> node.ask("CLUSTER NODES").contains("slave " + id));
        }
        awaitLink(second);

        hive("cluster.nodes=127.0.0.1:" + seed.port(), "timeout=2s").run(hive -> {
            awaitWrites(hive);
            assertThat(rememberOnceUp(hive, "before")).containsOnly(Result.FRESH);
            String frames = "KEYS *:" + Base64.getUrlEncoder().encodeToString("before".getBytes(UTF_8));
            assertThat(List.of(seed.ask(frames), first.ask(frames))).doesNotContain("*0");

            until(() -> second.ask(frames).equals(first.ask(frames)));
            second.order("CLUSTER FAILOVER TAKEOVER");
            awaitLink(first);
            awaitWrites(hive);
            assertThat(rememberOnceUp(hive, "before")).containsOnly(Result.REPEAT);

            second.close();
            first.order("CLUSTER FAILOVER TAKEOVER");
            awaitWrites(hive);
            assertThat(rememberOnceUp(hive, "before")).containsOnly(Result.REPEAT);
        });
    }
}
