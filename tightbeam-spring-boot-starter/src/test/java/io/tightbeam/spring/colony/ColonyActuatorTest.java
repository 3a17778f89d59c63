package io.tightbeam.spring.colony;

import static io.tightbeam.spring.colony.Colonies.clusterOf;
import static io.tightbeam.spring.colony.Colonies.registered;
import static io.tightbeam.spring.colony.Colonies.until;
import static io.tightbeam.spring.testing.Apps.call;
import static io.tightbeam.spring.testing.Apps.port;
import static io.tightbeam.spring.testing.Apps.refusal;
import static org.assertj.core.api.Assertions.assertThat;

import io.tightbeam.spring.colony.Colonies.Broken;
import io.tightbeam.spring.colony.Colonies.Slow;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import tools.jackson.databind.JsonNode;

/** A gateway and a hive as operators see them, over HTTP. Only the gateway's endpoint may be written to. */
class ColonyActuatorTest {
    private static Colonies colonies;
    private static WebApp gateway;
    private static WebApp hive;
    private static String address;

    @BeforeAll
    static void start(@TempDir Path directory) throws IOException {
        colonies = new Colonies(directory);
        gateway = WebApp.start(colonies.settings(
                "gateway",
                "cluster.trust-store=colony cluster.warm-up=0s cluster.heartbeat.interval=200ms",
                "management.endpoint.tightbeam.access=unrestricted"));
        hive = WebApp.start(
                colonies.settings(
                        "hive",
                        "hive.trust-store=colony hive.clusters=127.0.0.1:" + port(gateway.context()),
                        "hive.registration-interval=1s hive.servlets.slow.max-instances=1 hive.servlets.slow.concurrency=1",
                        "hive.backpressure-threshold=0.2"),
                Slow.class,
                Broken.class);
        address = registered(hive.context());
    }

    @AfterAll
    static void stop() {
        hive.close();
        gateway.close();
    }

    private static JsonNode named(JsonNode list, String name) {
        return list.valueStream()
                .filter(each -> each.get("name").asString().equals(name))
                .findFirst()
                .orElseThrow();
    }

    @Test
    void gatewayShowsItsHivesAndRoutes() throws Exception {
        JsonNode report = gateway.json("tightbeam");
        assertThat(report.propertyNames())
                .containsExactly("role", "ready", "address", "hives", "routes", "evictions", "servlets", "breakers");
        assertThat(report.at("/routes/slow/0").asString()).isEqualTo(address);
        assertThat(named(report.get("servlets"), "slow").get("hives").asInt()).isOne();
        assertThat(named(report.get("breakers"), address).get("state").asString())
                .isEqualTo("closed");
        JsonNode member = report.at("/hives/0");
        assertThat(member.get("address").asString()).isEqualTo(address);
        assertThat(member.get("signer").asString()).isEqualTo("CN=hive");
        assertThat(member.get("servlets").toString()).isEqualTo("[\"broken\",\"slow\"]");
        assertThat(member.get("heartbeatLatencyMillis").asDouble()).isPositive();
        assertThat(member.get("failures").asInt()).isZero();
        assertThat(gateway.metric("tightbeam_cluster_routes")).isEqualTo(2);
        assertThat(gateway.metric("tightbeam_cluster_heartbeat_latency_seconds_count"))
                .isPositive();
        assertThat(gateway.metric(
                        "tightbeam_handshakes_seconds_count{error=\"none\",result=\"accepted\",side=\"server\"}"))
                .isPositive();
    }

    @Test
    void loadShowsAtBothEndsAndItsPayloadAtNeither() throws Exception {
        Slow slow = hive.context().getBean(Slow.class);
        List<CompletableFuture<String>> calls = Stream.of("secret-1", "secret-2", "secret-3")
                .map(text -> Slow.send(gateway.context(), text))
                .toList();
        try {
            until(() -> hive.metric("tightbeam_hive_queued{servlet=\"slow\"}") == 2);
            until(() -> gateway.metric("tightbeam_cluster_hives{state=\"busy\"}") == 1);
            assertThat(hive.metric("tightbeam_hive_backpressure")).isOne();
            assertThat(hive.metric("tightbeam_hive_running{servlet=\"slow\"}")).isOne();
            assertThat(hive.metric("tightbeam_hive_utilization")).isBetween(0.2, 1.0);
            assertThat(gateway.metric("tightbeam_cluster_utilization")).isBetween(0.2, 1.0);
            assertThat(gateway.metric("tightbeam_cluster_inflight")).isEqualTo(3);
            JsonNode report = hive.json("tightbeam");
            assertThat(report.get("queued").asInt()).isEqualTo(2);
            assertThat(named(report.get("servlets"), "slow").get("instances").asInt())
                    .isOne();
            assertThat(report.at("/gateways/0/registered").asBoolean()).isTrue();
            assertThat(gateway.json("tightbeam").at("/hives/0/inFlight").asInt())
                    .isEqualTo(3);
            assertThat(report + gateway.get("tightbeam").body()).doesNotContain("secret", "BEGIN");
        } finally {
            slow.release.countDown();
        }
        calls.forEach(CompletableFuture::join);
        assertThat(gateway.metric(
                        "tightbeam_server_calls_seconds_count{error=\"none\",servlet=\"slow\",status=\"accepted\"}"))
                .isEqualTo(3);
    }

    @Test
    void openBreakerShowsAndLeavesTheHiveLiveAndReady() throws Exception {
        for (int i = 0; i < 3; i++) {
            assertThat(refusal(gateway.context(), "broken", "x")).startsWith("failed");
        }
        assertThat(named(hive.json("tightbeam").get("breakers"), "broken")
                        .get("state")
                        .asString())
                .isEqualTo("open");
        assertThat(hive.metric("tightbeam_hive_breaker{servlet=\"broken\",state=\"open\"}"))
                .isOne();
        assertThat(hive.metric("tightbeam_hive_breaker{servlet=\"slow\",state=\"open\"}"))
                .isZero();
        assertThat(hive.status("health/liveness")).isEqualTo(200);
        assertThat(hive.status("health/readiness")).isEqualTo(200);
    }

    @Test
    void commandsReachTheHive() throws Exception {
        List<String> before = clusterOf(gateway.context()).list(address).join();
        String spawned = gateway.command("spawn", "hive", address, "servlet", "broken");
        List<String> added =
                new ArrayList<>(clusterOf(gateway.context()).list(address).join());
        added.removeAll(before);
        assertThat(added).hasSize(1);
        assertThat(spawned).startsWith("200").contains(added);
        assertThat(gateway.command("list", "hive", address))
                .startsWith("200")
                .contains(added)
                .contains(before);
        assertThat(gateway.command("stop", "hive", address, "instance", added.get(0)))
                .startsWith("200");
        assertThat(clusterOf(gateway.context()).list(address).join()).isEqualTo(before);
    }

    @Test
    void badCommandsSayWhatIsWrong() throws Exception {
        assertThat(gateway.command("activate", "hive", address, "servlet", "slow"))
                .startsWith("400")
                .contains("all its servlets at once");
        assertThat(gateway.command("spawn", "hive", address)).startsWith("400").contains("needs 'servlet'");
        assertThat(gateway.command("spawn", "hive", address, "servlet", "absent"))
                .startsWith("409")
                .contains("no such servlet");
        assertThat(gateway.command("spawn", "hive", address, "servlet", "no good\n"))
                .startsWith("4");
        assertThat(gateway.command("list", "hive", "nobody")).startsWith("404").contains("No hive is registered");
        assertThat(gateway.command("melt", "hive", address))
                .startsWith("400")
                .contains("spawn, list, stop and activate");
    }

    @Test
    void gatewayTakesNoCommandByDefaultAndIsLiveButNotReadyUntilWarm() throws Exception {
        try (WebApp cold =
                WebApp.start(colonies.settings("gateway", "cluster.trust-store=colony cluster.warm-up=1h"))) {
            assertThat(cold.status("tightbeam")).isEqualTo(200);
            assertThat(cold.command("list")).startsWith("404").doesNotContain("reason");
            assertThat(cold.status("health/liveness")).isEqualTo(200);
            assertThat(cold.status("health/readiness")).isEqualTo(503);
            assertThat(cold.json("health")
                            .at("/components/tightbeam/details/notReady")
                            .asString())
                    .contains("waiting for hives");
        }
        assertThat(gateway.status("health/readiness")).isEqualTo(200);
    }

    @Test
    void hiveThatLosesItsGatewayStaysLiveAndIsReadyAgainWhenItReturns() throws Exception {
        int port = Colonies.freePort();
        try (WebApp alone = WebApp.start(colonies.settings(
                "hive", "hive.trust-store=colony hive.registration-interval=1s hive.clusters=127.0.0.1:" + port))) {
            assertThat(alone.status("health/readiness")).isEqualTo(503);
            colonies.with(colonies.gateway(), "server.port=" + port).run(other -> {
                until(() -> alone.status("health/readiness") == 200);
                other.pause();
                until(() -> alone.status("health/readiness") == 503);
                assertThat(alone.status("health/liveness")).isEqualTo(200);
                assertThat(alone.json("tightbeam").at("/gateways/0/failure").asString())
                        .isNotEmpty();
                assertThat(alone.metric("tightbeam_hive_gateways{state=\"unregistered\"}"))
                        .isOne();
                other.restart();
                until(() -> alone.status("health/readiness") == 200);
                assertThat(call(other, "echo", "back")).isEqualTo("back");
            });
        }
    }
}
