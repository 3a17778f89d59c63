package io.tightbeam.system;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import io.fabric8.openshift.api.model.monitoring.v1.PrometheusRule;
import io.tightbeam.crypto.DevCa;
import io.tightbeam.crypto.Profile;
import io.tightbeam.crypto.Security;
import io.tightbeam.system.chart.Chart;
import io.tightbeam.system.chart.Manifests;
import io.tightbeam.system.ledger.Ledger.Answer;
import io.tightbeam.transport.CallException;
import io.tightbeam.transport.Client;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Stream;
import org.awaitility.core.ThrowingRunnable;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledIfSystemProperty;
import org.junit.jupiter.api.io.TempDir;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.json.JsonMapper;

/** The alerts and the dashboard, against a real Prometheus and a colony in which everything goes wrong. */
@EnabledIfSystemProperty(named = "tightbeam.prometheus", matches = "true", disabledReason = "Needs -Pprometheus")
class AlertsIT {
    private static final Path ALERTS = Chart.DIRECTORY.resolve("monitoring/alerts.yaml");
    private static final Command PROMTOOL = Command.of("promtool");

    @TempDir
    Path directory;

    private final Map<String, String> alerts = new TreeMap<>();
    private final List<AutoCloseable> running = new ArrayList<>();
    private final Instant start = Instant.now();
    private final Prometheus prometheus = new Prometheus(App.freePort());

    AlertsIT() {
        for (JsonNode rule : Manifests.YAML.readTree(ALERTS).at("/groups/0/rules")) {
            alerts.put(rule.path("alert").asString(), rule.path("expr").asString());
        }
    }

    @AfterEach
    void stop() throws Exception {
        for (AutoCloseable each : running) {
            each.close();
        }
    }

    @Test
    void promtoolShowsEachAlertFiringAndQuiet() {
        Path tests = Jars.ROOT.resolve("monitoring/alerts-test.yaml");
        PROMTOOL.run("test", "rules", tests.toString());
        assertThat(Manifests.YAML.readTree(tests).findParents("alertname"))
                .map(test -> test.path("alertname").asString() + " "
                        + test.path("exp_alerts").isEmpty())
                .containsAll(alerts.keySet().stream()
                        .flatMap(name -> List.of(name + " true", name + " false").stream())
                        .toList());
    }

    @Test
    void theChartsCopyOfTheAlertsIsValidAndTheManualCoversEach() throws IOException {
        Path rules = directory.resolve("rules.yaml");
        Manifests.YAML.writeValue(
                rules,
                Chart.render(Chart.example("production"))
                        .get(PrometheusRule.class, "pay-tightbeam")
                        .getSpec());
        assertThat(PROMTOOL.run("check", "rules", rules.toString())).contains(alerts.size() + " rules found");
        assertThat(Files.readString(Jars.ROOT.resolve("docs/operations.md"))).contains(alerts.keySet());
    }

    @Test
    void everyAlertAndDashboardQueryReturnsDataOnceItsConditionIsProvoked() throws Exception {
        DevCa ca = DevCa.create("colony", Profile.DEFAULT);
        ca.write(directory);
        ca.withLifetime(Duration.ofDays(10)).issueTo(directory, "gateway", "127.0.0.1");
        ca.withLifetime(Duration.ofDays(2)).issueTo(directory, "hive");
        Jars.pack(directory.resolve("servlets/faulty.jar"), "faulty");
        App gateway = app("gateway", Jars.GATEWAY, "gateway").with("TIGHTBEAM_CLUSTER_TRUSTSTORE", "ca");
        App faulty = hive("faulty", gateway.address() + ",127.0.0.1:" + App.freePort())
                .with("TIGHTBEAM_APP_SERVLETDIRECTORY", "servlets")
                .with("TIGHTBEAM_APP_ECHO", false)
                .with("TIGHTBEAM_HIVE_SCALING_MAXINSTANCES", 1)
                .with("TIGHTBEAM_HIVE_SCALING_CONCURRENCY", 1)
                .with("TIGHTBEAM_HIVE_SCALING_QUEUECAPACITY", 2)
                .with("TIGHTBEAM_HIVE_BACKPRESSURETHRESHOLD", 0.4);
        App doomed =
                hive("doomed", gateway.address()).with("SPRING_DATA_REDIS_URL", "redis://127.0.0.1:" + App.freePort());
        App lonely = hive("lonely", "127.0.0.1:" + App.freePort());
        startPrometheus(gateway, faulty, doomed, lonely);
        awaitAlerts("ProcessDown", "NoGateway");

        lonely.start();
        gateway.start().awaitStarted();
        awaitAlerts("NoHives", "CertificateExpiring");
        faulty.start();
        doomed.start();
        faulty.awaitReady();
        doomed.awaitReady();
        try (Client client = client(gateway, ca, ca);
                Load slow = load(client, "slow");
                Load broken = load(client, "broken");
                Load echo = load(client, "echo")) {
            Files.writeString(directory.resolve("hive.key"), "damaged");
            DevCa strangers = DevCa.create("strangers", Profile.DEFAULT);
            eventually(() -> {
                try (Client stranger = client(gateway, strangers, ca)) {
                    assertThatThrownBy(() -> stranger.servlet("echo", String.class, String.class)
                                    .call("hello"))
                            .isInstanceOf(CallException.class);
                }
                assertAlert("TightbeamHandshakeFailures");
            });
            awaitAlerts("ReplayStoreDown");
            doomed.close();
            for (String alert : alerts.keySet()) {
                eventually(() -> assertAlert(alert));
            }
        }

        assertThat(prometheus.rules())
                .hasSize(alerts.size())
                .allMatch(rule -> rule.path("health").asString().equals("ok"));
        assertDashboardHasData();
    }

    private void assertDashboardHasData() throws IOException {
        JsonNode dashboard = JsonMapper.shared().readTree(Chart.DIRECTORY.resolve("monitoring/dashboard.json"));
        List<String> queries = new ArrayList<>(dashboard.findValuesAsString("expr"));
        assertThat(queries).isNotEmpty();
        queries.add(dashboard
                .at("/templating/list/1/query")
                .asString()
                .replaceFirst("label_values\\((.*), (\\w+)\\)", "count by ($2) ($1) and on ($2) up{$2!=''}"));
        for (String query : queries) {
            String filled = query.replace("$colony", "test").replace("$__rate_interval", "1m");
            assertThat(prometheus.values(filled, start)).as(filled).anyMatch(value -> value > 0);
        }
        System.out.printf("%d alert and %d dashboard queries returned data%n", alerts.size(), queries.size());
    }

    private App app(String name, Path jar, String identity) {
        App app = new App(name, jar, directory)
                .with("TIGHTBEAM_IDENTITY_CERTIFICATE", identity + ".pem")
                .with("TIGHTBEAM_IDENTITY_PRIVATEKEY", identity + ".key")
                .with("TIGHTBEAM_TRUSTSTORES_CA_CERTIFICATES", "ca.pem")
                .with("TIGHTBEAM_SERVER_TRUSTSTORE", "ca");
        running.add(app);
        return app;
    }

    private App hive(String name, String gateways) {
        return app(name, Jars.HIVE, "hive")
                .with("TIGHTBEAM_HIVE_CLUSTERS", gateways)
                .with("TIGHTBEAM_HIVE_TRUSTSTORE", "ca");
    }

    private void startPrometheus(App... apps) throws IOException {
        Files.writeString(directory.resolve("prometheus.yaml"), """
                global: { scrape_interval: 1s, evaluation_interval: 1s }
                rule_files: ["%s"]
                scrape_configs:
                  - job_name: tightbeam
                    metrics_path: /actuator/prometheus
                    static_configs:
                      - { targets: %s, labels: { colony: test } }
                """.formatted(
                ALERTS,
                Stream.of(apps).map(app -> "\"127.0.0.1:" + app.httpPort + "\"").toList()));
        Process process = new ProcessBuilder(
                        "prometheus",
                        "--config.file=prometheus.yaml",
                        "--storage.tsdb.path=data",
                        "--web.listen-address=127.0.0.1:" + prometheus.port())
                .directory(directory.toFile())
                .redirectErrorStream(true)
                .redirectOutput(Path.of("target/prometheus.log").toFile())
                .start();
        running.add(() -> process.destroyForcibly().waitFor());
    }

    private static Client client(App gateway, DevCa issuer, DevCa trusted) {
        return Client.builder(gateway.address())
                .security(Security.builder()
                        .identity(issuer.issue("ada"))
                        .trustStore(trusted.trustStore())
                        .build())
                .build();
    }

    private static Load load(Client client, String servlet) {
        return new Load(
                5,
                id -> client.servlet(servlet, String.class, String.class)
                        .callAsync(id)
                        .thenApply(reply -> new Answer(reply, "")));
    }

    private void awaitAlerts(String... names) {
        for (String name : names) {
            eventually(() -> assertAlert("Tightbeam" + name));
        }
    }

    private void assertAlert(String name) throws IOException {
        assertThat(prometheus.values(alerts.get(name), start)).as(name).isNotEmpty();
    }

    private static void eventually(ThrowingRunnable assertion) {
        await().atMost(App.PATIENCE)
                .pollDelay(Duration.ZERO)
                .pollInterval(Duration.ofMillis(300))
                .ignoreExceptionsInstanceOf(IOException.class)
                .untilAsserted(assertion);
    }
}
