package io.tightbeam.spring.colony;

import static io.tightbeam.spring.colony.Colonies.registered;
import static io.tightbeam.spring.colony.Colonies.signed;
import static io.tightbeam.spring.colony.Colonies.until;
import static io.tightbeam.spring.testing.Apps.call;
import static io.tightbeam.spring.testing.Apps.refusal;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.tightbeam.frame.Frame;
import io.tightbeam.servlet.ReplayStore;
import io.tightbeam.servlet.ReplayStore.Result;
import io.tightbeam.servlet.Servlet;
import io.tightbeam.spring.internal.replay.SharedReplayStore;
import io.tightbeam.transport.Status;
import io.tightbeam.transport.Verdict;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;
import java.net.Socket;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledIfSystemProperty;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.springframework.boot.autoconfigure.AutoConfigurations;
import org.springframework.boot.test.context.runner.ApplicationContextRunner;
import org.springframework.context.ApplicationContext;
import org.springframework.data.redis.connection.RedisConnection;
import org.springframework.data.redis.connection.RedisConnectionFactory;
import org.springframework.data.redis.core.StringRedisTemplate;
import org.springframework.util.ClassUtils;

@EnabledIfSystemProperty(named = "redis.server", matches = ".+", disabledReason = "Needs the Maven profile redis")
class RedisReplayTest {
    private static Colonies colonies;

    private int port;
    private Process redis;

    @BeforeAll
    static void makeKeys(@TempDir Path directory) throws IOException {
        colonies = new Colonies(directory);
    }

    @BeforeEach
    void startOnAFreePort() throws IOException {
        port = Colonies.freePort();
        startRedis();
    }

    private void startRedis(String... options) throws IOException {
        Path log = Files.createTempFile(colonies.directory, "redis", ".log");
        Stream<String> usual =
                Stream.of(System.getProperty("redis.server"), "--bind", "127.0.0.1", "--port", "" + port, "--save", "");
        redis = new ProcessBuilder(Stream.concat(usual, Stream.of(options)).toList())
                .directory(colonies.directory.toFile())
                .redirectErrorStream(true)
                .redirectOutput(log.toFile())
                .start();
        until(() -> Files.readString(log).contains("Ready to accept connections"));
    }

    @AfterEach
    void killRedis() throws InterruptedException {
        redis.destroyForcibly().waitFor();
    }

    private void signalRedis(String signal) throws Exception {
        assertThat(new ProcessBuilder("sh", "-c", "kill -" + signal + " " + redis.pid())
                        .start()
                        .waitFor())
                .isZero();
    }

    private String settings() {
        return "server.replay-store=redis spring.data.redis.lettuce.pool.enabled=false"
                + " spring.data.redis.host=127.0.0.1 spring.data.redis.port=" + port;
    }

    private ApplicationContextRunner sharing(ApplicationContextRunner app, String... more) {
        Class<?> automatic = ClassUtils.resolveClassName(
                "org.springframework.boot.data.redis.autoconfigure.DataRedisAutoConfiguration", null);
        return colonies.with(colonies.with(app, settings(), "server.replay-timeout=30s"), more)
                .withConfiguration(AutoConfigurations.of(automatic));
    }

    private ApplicationContextRunner replica(String... more) {
        return sharing(colonies.with(colonies.member("hive"), "hive.enabled=true"), more);
    }

    private static boolean isAvailable(ApplicationContext context) {
        return context.getBean(SharedReplayStore.class).failure().isEmpty();
    }

    private static byte[] hash(int number) {
        return ByteBuffer.allocate(32).putInt(number).array();
    }

    @Test
    void frameReplayedThroughTheGatewayToAnotherHiveIsRefused() {
        colonies.gateway().run(gateway -> {
            Frame frame = signed(gateway, "once");
            sharing(colonies.hive(gateway)).run(first -> {
                registered(first);
                assertThat(call(gateway, "echo", frame)).isEqualTo("once");
            });
            sharing(colonies.hive(gateway)).run(second -> {
                registered(second);
                assertThat(refusal(gateway, "echo", frame)).contains("handled before");
                assertThat(call(gateway, "echo", signed(gateway, "other"))).isEqualTo("other");
            });
            sharing(colonies.hive(gateway), "server.replay-key-prefix=apart:").run(apart -> {
                registered(apart);
                assertThat(call(gateway, "echo", frame)).isEqualTo("once");
            });
        });
    }

    @Test
    void ofRacingReplicasExactlyOneFindsAFrameFresh() {
        replica()
                .run(first -> replica().run(second -> {
                    Instant until = Instant.now().plusSeconds(300);
                    ExecutorService threads = Executors.newFixedThreadPool(8);
                    try {
                        for (int frame = 0; frame < 100; frame++) {
                            byte[] id = hash(frame);
                            List<CompletableFuture<Result>> race = IntStream.range(0, 8)
                                    .mapToObj(i -> (i % 2 == 0 ? first : second).getBean(ReplayStore.class))
                                    .map(store -> CompletableFuture.supplyAsync(
                                            () -> store.remember(hash(0), id, until), threads))
                                    .toList();
                            assertThat(race.stream().map(CompletableFuture::join))
                                    .containsOnlyOnce(Result.FRESH)
                                    .doesNotContain(Result.FULL);
                        }
                    } finally {
                        threads.shutdown();
                    }
                }));
    }

    @Test
    void signerFillsOnlyItsOwnShareAndEveryKeyExpires() {
        replica("server.replay-capacity=2").run(hive -> {
            ReplayStore store = hive.getBean(ReplayStore.class);
            Instant late = Instant.now().plusSeconds(300);
            assertThat(store.remember(hash(1), hash(1), late)).isEqualTo(Result.FRESH);
            assertThat(store.remember(hash(1), hash(2), Instant.now().plusMillis(50)))
                    .isEqualTo(Result.FRESH);
            until(() -> store.remember(hash(1), hash(2), late) == Result.FRESH);
            assertThat(store.remember(hash(1), hash(3), late)).isEqualTo(Result.FULL);
            assertThat(store.remember(hash(1), hash(3), late))
                    .as("a refused frame is not remembered")
                    .isEqualTo(Result.FULL);
            assertThat(store.remember(hash(1), hash(1), late)).isEqualTo(Result.REPEAT);
            assertThat(store.remember(hash(2), hash(3), late)).isEqualTo(Result.FRESH);

            StringRedisTemplate template = hive.getBean(StringRedisTemplate.class);
            assertThat(template.keys("*"))
                    .filteredOn(key -> !key.contains("{probe}"))
                    .hasSize(5)
                    .allSatisfy(key -> assertThat(template.getExpire(key)).isBetween(200L, 300L));
        });
    }

    @Test
    void frameThatAReceptorRefusedMayComeAgain() {
        AtomicBoolean open = new AtomicBoolean();
        Servlet picky = Servlet.builder("picky", String.class, String.class)
                .receptor(text -> open.get() ? Verdict.accept() : Verdict.refuse(Status.BUSY, "Later"))
                .handle((text, exchange) -> text);
        replica().withBean(Servlet.class, () -> picky).run(hive -> {
            Frame frame = signed(hive, "again");
            assertThat(refusal(hive, "picky", frame)).startsWith("busy");
            open.set(true);
            assertThat(call(hive, "picky", frame)).isEqualTo("again");
        });
    }

    @Test
    void frameRefusedWhileRedisWasFrozenMayComeAgainButAReplayMayNot() {
        replica("server.replay-timeout=1s").run(hive -> {
            Frame handled = signed(hive, "handled");
            Frame refused = signed(hive, "refused");
            assertThat(call(hive, "echo", handled)).isEqualTo("handled");
            for (Frame frame : List.of(refused, handled)) {
                signalRedis("STOP");
                assertThat(refusal(hive, "echo", frame)).startsWith("unavailable");
                signalRedis("CONT");
                until(() -> isAvailable(hive));
            }
            assertThat(call(hive, "echo", refused)).isEqualTo("refused");
            assertThat(refusal(hive, "echo", handled)).contains("handled before");
        });
    }

    @Test
    void outageRefusesSignedFramesShowsInHealthSparesTheProbesAndEnds() throws Exception {
        try (WebApp hive = WebApp.start(colonies.settings("hive", "hive.enabled=true", settings()))) {
            ApplicationContext context = hive.context();
            assertThat(hive.status("health")).isEqualTo(200);
            killRedis();
            until(() -> hive.status("health") == 503);
            assertThat(hive.json("health")
                            .at("/components/tightbeam/details/replayStore/failure")
                            .asString())
                    .isNotEmpty();
            assertThat(hive.metric("tightbeam_replay_available")).isZero();
            assertThat(hive.status("health/liveness")).isEqualTo(200);
            assertThat(hive.status("health/readiness")).isEqualTo(200);
            assertThat(refusal(context, "echo", signed(context, "signed"))).startsWith("unavailable");
            assertThat(call(context, "echo", "unsigned")).isEqualTo("unsigned");

            startRedis();
            until(() -> hive.status("health") == 200);
            assertThat(call(context, "echo", signed(context, "signed"))).isEqualTo("signed");
        }
    }

    @ParameterizedTest
    @CsvSource({"maxmemory, OOM", "min-replicas-to-write, NOREPLICAS"})
    void redisThatAnswersButTakesNoWritesIsAnOutage(String setting, String complaint) {
        replica().run(hive -> {
            Frame frame = signed(hive, "later");
            try (RedisConnection connection =
                    hive.getBean(RedisConnectionFactory.class).getConnection()) {
                connection.serverCommands().setConfig(setting, "1");
                assertThat(refusal(hive, "echo", frame)).startsWith("unavailable");
                assertThat(hive.getBean(SharedReplayStore.class).failure().orElseThrow())
                        .contains(complaint);
                connection.serverCommands().setConfig(setting, "0");
            }
            until(() -> isAvailable(hive));
            assertThat(call(hive, "echo", frame)).isEqualTo("later");
        });
    }

    @Test
    void hiveStartsWithoutRedisAndFindsItLater() throws InterruptedException {
        killRedis();
        replica().run(hive -> {
            assertThat(refusal(hive, "echo", signed(hive, "early"))).startsWith("unavailable");
            startRedis();
            until(() -> isAvailable(hive));
            hive.restart();
            assertThat(call(hive, "echo", signed(hive, "late"))).isEqualTo("late");
        });
    }

    @Test
    void scriptsAreLoadedAgainAfterRedisDropsThem() {
        replica().run(hive -> {
            Frame frame = signed(hive, "once");
            assertThat(call(hive, "echo", frame)).isEqualTo("once");

            try (RedisConnection connection =
                    hive.getBean(RedisConnectionFactory.class).getConnection()) {
                connection.scriptingCommands().scriptFlush();
            }

            assertThat(refusal(hive, "echo", frame)).contains("handled before");
        });
    }

    @Test
    void clusterTakesEachSignersKeysInOneScript() throws Exception {
        killRedis();
        startRedis(
                "--cluster-enabled",
                "yes",
                "--cluster-port",
                "" + Colonies.freePort(),
                "--cluster-announce-ip",
                "127.0.0.1");
        assertThat(tell("CLUSTER ADDSLOTSRANGE 0 16383")).isEqualTo("+OK");
        until(() -> tell("SET up 1").equals("+OK"));
        assertThat(tell("MSET a 1 b 2")).contains("CROSSSLOT");

        replica("spring.data.redis.cluster.nodes=127.0.0.1:" + port).run(hive -> {
            until(() -> isAvailable(hive));
            ReplayStore store = hive.getBean(ReplayStore.class);
            Instant late = Instant.now().plusSeconds(300);
            for (Result expected : List.of(Result.FRESH, Result.REPEAT)) {
                assertThat(IntStream.range(0, 20).mapToObj(n -> store.remember(hash(n), hash(n), late)))
                        .containsOnly(expected);
            }
        });
    }

    private String tell(String command) throws IOException {
        try (Socket socket = new Socket("127.0.0.1", port)) {
            socket.setSoTimeout(30_000);
            socket.getOutputStream().write((command + "\r\n").getBytes(UTF_8));
            return new BufferedReader(new InputStreamReader(socket.getInputStream(), UTF_8)).readLine();
        }
    }
}
