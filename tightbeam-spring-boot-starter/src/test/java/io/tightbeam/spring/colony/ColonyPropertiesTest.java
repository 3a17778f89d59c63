package io.tightbeam.spring.colony;

import static io.tightbeam.spring.testing.Apps.app;
import static io.tightbeam.spring.testing.Apps.assertReports;
import static org.assertj.core.api.Assertions.assertThat;

import io.tightbeam.cluster.Cluster;
import io.tightbeam.cluster.ClusterBuilder;
import io.tightbeam.cluster.Heartbeats;
import io.tightbeam.frame.Frame;
import io.tightbeam.hive.Hive;
import io.tightbeam.hive.HiveBuilder;
import io.tightbeam.hive.Scaling;
import io.tightbeam.servlet.LoadBalancer;
import io.tightbeam.servlet.Server;
import io.tightbeam.servlet.ServerBuilder;
import io.tightbeam.spring.TightbeamColony;
import io.tightbeam.spring.internal.Setup;
import io.tightbeam.spring.internal.colony.ClusterFactory;
import io.tightbeam.spring.internal.colony.HiveFactory;
import io.tightbeam.spring.internal.credentials.Credentials;
import io.tightbeam.spring.testing.Apps;
import io.tightbeam.transport.RestartPolicy;
import io.tightbeam.transport.Status;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.function.Supplier;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.springframework.boot.test.context.FilteredClassLoader;
import org.springframework.boot.test.context.runner.ApplicationContextRunner;
import org.springframework.data.redis.connection.RedisConnectionFactory;
import org.springframework.test.util.ReflectionTestUtils;

class ColonyPropertiesTest {
    private static final ServerBuilder SERVER = Server.builder("127.0.0.1:0");

    private static Colonies colonies;

    @BeforeAll
    static void makeKeys(@TempDir Path directory) throws IOException {
        colonies = new Colonies(directory);
    }

    /** Compares what the factory makes of {@code settings} with a builder set by hand. */
    private static void assertMakes(String settings, Object expected) {
        colonies.with(app(), "server.enabled=false", settings).run(context -> {
            Setup setup = context.getBean(Setup.class);
            Credentials credentials = context.getBean(Credentials.class);
            Object actual = expected instanceof HiveBuilder
                    ? HiveFactory.builder(setup, credentials, SERVER, List.of("audit-log"))
                    : ClusterFactory.builder(setup, credentials, SERVER);
            assertThat(actual)
                    .usingRecursiveComparison()
                    .ignoringFields("server", "listeners", "nanoClock", "balancer", "restart")
                    .isEqualTo(expected);
            assertThat(balancerOf(actual)).hasSameClassAs(balancerOf(expected));
            if (expected instanceof ClusterBuilder) {
                assertThat(firstRetryOf(actual)).isEqualTo(firstRetryOf(expected));
            }
        });
    }

    private static Object balancerOf(Object builder) {
        return ((Supplier<?>) ReflectionTestUtils.getField(builder, "balancer")).get();
    }

    private static Optional<Duration> firstRetryOf(Object builder) {
        return ((RestartPolicy) ReflectionTestUtils.getField(builder, "restart"))
                .evaluate(Frame.builder().message("").build(), Status.BUSY, 0);
    }

    @Test
    void defaultsAreThoseOfCore() {
        assertMakes("hive.enabled=true", Hive.builder(SERVER));
        assertMakes("cluster.enabled=true", Cluster.builder(SERVER));
    }

    @Test
    void everyHivePropertyReachesTheBuilder() {
        Scaling usual =
                Scaling.defaults().withInstances(2, 3).withConcurrency(4).withQueueCapacity(5);
        assertMakes(
                "hive.server-name=gate hive.advertised-address=here:1 hive.registration-interval=6s hive.single-servlet=one"
                        + " hive.load-balancer=round-robin hive.backpressure-threshold=0.75 hive.breaker.failures=7"
                        + " hive.breaker.cooldown=8s hive.scaling.min-instances=2 hive.scaling.max-instances=3"
                        + " hive.scaling.concurrency=4 hive.scaling.queue-capacity=5 hive.scaling.cooldown=9s"
                        + " hive.scaling.scale-down-after=10s hive.servlets.auditlog.max-instances=11",
                Hive.builder(SERVER)
                        .serverName("gate")
                        .advertisedAddress("here:1")
                        .registrationInterval(Duration.ofSeconds(6))
                        .singleServlet("one")
                        .loadBalancer(LoadBalancer::roundRobin)
                        .backpressureThreshold(7500)
                        .breaker(7, Duration.ofSeconds(8))
                        .scaling(usual)
                        .cooldown(Duration.ofSeconds(9))
                        .scaleDownAfter(Duration.ofSeconds(10))
                        .scaling("audit-log", usual.withInstances(2, 11)));
    }

    @Test
    void everyClusterPropertyReachesTheBuilder() {
        assertMakes(
                "cluster.load-balancer=power-of-two cluster.heartbeat.interval=1s cluster.heartbeat.timeout=2s"
                        + " cluster.heartbeat.max-failures=4 cluster.heartbeat.max-concurrent=5 cluster.heartbeat.suspect-after=6s"
                        + " cluster.breaker.failures=7 cluster.breaker.cooldown=8s cluster.max-hives=9 cluster.max-connections=10"
                        + " cluster.warm-up=11s cluster.restart.policy=linear cluster.restart.delay=12ms",
                Cluster.builder(SERVER)
                        .loadBalancer(LoadBalancer::powerOfTwo)
                        .heartbeats(Heartbeats.defaults()
                                .withInterval(Duration.ofSeconds(1))
                                .withTimeout(Duration.ofSeconds(2))
                                .withMaxFailures(4)
                                .withMaxConcurrent(5)
                                .withSuspectAfter(Duration.ofSeconds(6)))
                        .breaker(7, Duration.ofSeconds(8))
                        .maxHives(9)
                        .maxConnections(10)
                        .warmUp(Duration.ofSeconds(11))
                        .restart(RestartPolicy.linear(3, Duration.ofMillis(12))));
    }

    @ParameterizedTest
    @CsvSource({
        "server.port=0, none",
        "hive.enabled=true, hive",
        "cluster.enabled=true, gateway",
        "cluster.trust-store=colony, gateway",
        "cluster.trust-store=colony cluster.enabled=false, none",
        "cluster.trust-store=colony hive.enabled=true, hive",
        "hive.clusters=inprocess:absent hive.enabled=false, none",
        "cluster.enabled=true server.enabled=false, none"
    })
    void roleFollowsTheProperties(String settings, String role) {
        colonies.with(colonies.member("hive"), "clients.self.address=inprocess:unused", settings)
                .run(context -> {
                    TightbeamColony colony = context.getBean(TightbeamColony.class);
                    assertThat(colony.hive().isPresent()).isEqualTo(role.equals("hive"));
                    assertThat(colony.cluster().isPresent()).isEqualTo(role.equals("gateway"));
                    assertThat(context.getEnvironment().containsProperty("local.tightbeam.port"))
                            .isEqualTo(!role.equals("none"));
                });
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            hive.clusters=inprocess:a                              | Set tightbeam.hive.trust-store
            hive.clusters=inprocess:a hive.trust-store=typo        | Set tightbeam.hive.trust-store to the name
            hive.clusters=127.0.0.1:port hive.trust-store=colony   | Correct tightbeam.hive.clusters
            hive.cluster=inprocess:a                               | Unknown properties: tightbeam.hive.cluster
            hive.enabled=true hive.advertised-address=here:there   | Correct tightbeam.hive.advertised-address
            hive.enabled=true hive.registration-interval=0s        | Correct tightbeam.hive.registration-interval
            hive.enabled=true hive.backpressure-threshold=90       | at most 1, such as 0.9
            hive.enabled=true hive.scaling.min-instances=11        | Correct tightbeam.hive.scaling.max-instances
            hive.enabled=true hive.servlets.echo.concurrency=0     | Correct tightbeam.hive.servlets.echo.concurrency
            hive.enabled=true hive.servlets.ecco.concurrency=1     | which is not one of [echo]
            hive.enabled=true hive.single-servlet=ecco             | Correct tightbeam.hive.single-servlet
            hive.enabled=true cluster.enabled=true                 | both a hive and a gateway
            cluster.trust-store=typo                               | Set tightbeam.cluster.trust-store to the name
            cluster.enabled=true cluster.heartbeat.max-failures=0  | Correct tightbeam.cluster.heartbeat.max-failures
            cluster.enabled=true cluster.breaker.failures=0        | Correct tightbeam.cluster.breaker
            cluster.enabled=true cluster.load-balancer=random           | ROUND_ROBIN
            server.replay-store=redis                              | spring-boot-starter-data-redis
            server.replay-store=redis server.replay-timeout=0s     | Correct tightbeam.server.replay-timeout
            hive.enabled=true server.replay-store=re-dis           | Correct tightbeam.server.replay-store
            """)
    void mistakeFailsTheStartAndNamesItsProperty(String settings, String phrase) {
        assertReports(colonies.with(colonies.member("hive"), settings), phrase);
    }

    @ParameterizedTest
    @ValueSource(strings = {"cluster.trust-store=colony", "hive.trust-store=colony hive.clusters=inprocess:a"})
    void memberWithoutAnIdentityIsToldWhereToSetOne(String settings) {
        assertReports(
                colonies.with(app(), "trust-stores.colony.certificates=@ca.pem", settings),
                "no identity",
                "tightbeam.identity.certificate");
    }

    @Test
    void ownServerBeanCannotBecomeAHive() {
        ApplicationContextRunner app =
                app().withBean(Server.class, () -> Server.builder("127.0.0.1:0").start());
        assertReports(colonies.with(app, "hive.enabled=true"), "ServerCustomizer");
    }

    @Test
    void redisWithoutItsLibrarySaysWhichToAdd() {
        assertReports(
                colonies.with(Apps.echoing(), "server.replay-store=redis")
                        .withClassLoader(new FilteredClassLoader(RedisConnectionFactory.class)),
                "Add the dependency org.springframework.boot:spring-boot-starter-data-redis");
    }
}
