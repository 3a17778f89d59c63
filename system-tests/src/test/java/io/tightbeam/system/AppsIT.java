package io.tightbeam.system;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.tightbeam.transport.CallException;
import io.tightbeam.transport.Client;
import java.io.IOException;
import java.net.http.HttpResponse;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledIfSystemProperty;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.extension.ExtendWith;

/** What an operator sees of the two jars. */
@EnabledIfSystemProperty(named = "tightbeam.full", matches = "true", disabledReason = "Needs -Pfull")
@ExtendWith(Colony.Shared.class)
class AppsIT {
    @Test
    void bothAreLiveReadyAndHealthyWithNoWordOfRedis(Colony colony) throws Exception {
        for (App app : colony.apps()) {
            for (String probe : List.of("", "/liveness", "/readiness")) {
                assertThat(app.json("/actuator/health" + probe).path("status").asString())
                        .isEqualTo("UP");
            }
            assertThat(app.json("/actuator/health").path("components").propertyNames())
                    .contains("tightbeam")
                    .doesNotContain("redis");
        }
    }

    @Test
    void prometheusHasTheColonysMetricsAndNoLabelThatACallerChose(Colony colony) throws Exception {
        App gateway = colony.gateways.get(0);
        App hive = colony.hives.get(0);
        for (App app : List.of(gateway, hive)) {
            try (Client client = colony.client(app.address())) {
                assertThat(client.servlet("echo", String.class, String.class).call("hi"))
                        .isEqualTo("hi");
                assertThatThrownBy(() -> client.servlet("made-up", String.class, String.class)
                                .call("hi"))
                        .isInstanceOf(CallException.class);
            }
            app.eventually(() -> assertThat(app.metric(
                            "tightbeam_server_calls_seconds_count", "servlet=\"echo\"", "status=\"accepted\""))
                    .isPositive());
            assertThat(app.metric("tightbeam_handshakes_seconds_count")).isPositive();
            assertThat(app.send("GET", "/actuator/prometheus").body()).doesNotContain("made-up");
        }
        assertThat(gateway.metric("tightbeam_cluster_heartbeat_latency_seconds_sum"))
                .isPositive();
        assertThat(gateway.metric("tightbeam_cluster_heartbeat_failures_total"))
                .isGreaterThanOrEqualTo(gateway.logged("failed heartbeat").size());
        assertThat(gateway.metric("tightbeam_cluster_evictions_total"))
                .isEqualTo(gateway.logged("was evicted").size());
        assertThat(gateway.metric("tightbeam_cluster_utilization")).isBetween(0.0, 1.0);
        assertThat(gateway.metric("tightbeam_cluster_breakers", "state=\"closed\""))
                .isEqualTo(2);
        assertThat(hive.metric("tightbeam_hive_utilization")).isBetween(0.0, 1.0);
        assertThat(hive.metric("tightbeam_hive_queued", "servlet=\"book\"")).isZero();
        assertThat(hive.metric("tightbeam_hive_breaker", "servlet=\"book\"", "state=\"closed\""))
                .isOne();
    }

    @Test
    void hiveReportsItsServletsAndTheirBreakers(Colony colony) throws Exception {
        for (String part : List.of("servlets", "breakers")) {
            assertThat(colony.hives
                            .get(0)
                            .json("/actuator/tightbeam")
                            .path(part)
                            .valueStream()
                            .map(each -> each.path("name").asString()))
                    .containsExactlyInAnyOrderElementsOf(Colony.SERVLETS);
        }
    }

    @Test
    void writeOperationsAreOffUnlessEnabled(Colony colony) throws Exception {
        String body = "{\"hive\":\"" + colony.hives.get(0).address() + "\"}";
        assertThat(colony.gateways
                        .get(0)
                        .send("POST", "/actuator/tightbeam/list", body)
                        .statusCode())
                .isIn(404, 405);
        assertThat(colony.gateways
                        .get(1)
                        .send("POST", "/actuator/tightbeam/list", body)
                        .body())
                .contains("accepted", "lookup");
    }

    @Test
    void noOtherEndpointIsExposed(Colony colony) throws Exception {
        for (App app : List.of(colony.gateways.get(0), colony.hives.get(0))) {
            assertThat(app.json("/actuator").path("_links").propertyNames())
                    .containsExactlyInAnyOrder("self", "health", "health-path", "prometheus", "tightbeam");
        }
    }

    @Test
    @EnabledOnOs(OS.LINUX)
    void bothListenOnLoopbackAlone(Colony colony) throws IOException {
        List<String> sockets = new ArrayList<>();
        for (Path table : List.of(Path.of("/proc/net/tcp"), Path.of("/proc/net/tcp6"))) {
            sockets.addAll(Files.exists(table) ? Files.readAllLines(table) : List.of());
        }
        // The kernel lists each as a local address in hexadecimal, with its bytes reversed, and 0A for listening.
        List<String> listening = sockets.stream()
                .map(line -> line.strip().split(" +"))
                .filter(fields -> fields[3].equals("0A"))
                .map(fields -> fields[1])
                .toList();
        for (App app : colony.apps()) {
            for (int port : List.of(app.port, app.httpPort)) {
                assertThat(listening)
                        .filteredOn(address -> address.endsWith(":%04X".formatted(port)))
                        .singleElement()
                        .asString()
                        .contains("0100007F:");
            }
        }
    }

    @Test
    void pageIsServedUnderAStrictPolicy(Colony colony) throws Exception {
        HttpResponse<String> page = colony.gateways.get(0).send("GET", "/");
        assertThat(page.body()).contains("tightbeam colony");
        assertThat(page.headers().firstValue("Content-Security-Policy").orElseThrow())
                .startsWith("default-src 'none'")
                .doesNotContain("unsafe", "*", "http");
    }
}
