package io.tightbeam.system;

import static org.assertj.core.api.Assertions.assertThat;

import io.tightbeam.crypto.Profile;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;
import tools.jackson.databind.JsonNode;

/** A gateway of one build with a hive of the other, as in a rolling upgrade. Both hives run the release's servlet jar. */
@NeedsRelease
class ReleasedColonyIT {
    private static Parties parties;

    @BeforeAll
    static void prepare() throws IOException {
        parties = new Parties(Profile.DEFAULT);
        String payments = "sample-servlet-app-payments.jar";
        Files.copy(
                Build.RELEASED.jar("sample-servlet-app", payments),
                Files.createDirectory(parties.directory.resolve("servlets")).resolve(payments));
        String keys = """
                tightbeam:
                  identity: { certificate: default/server.pem, private-key: default/server.key }
                  trust-stores.all: { certificates: default/ca.pem }
                  server: { trust-store: all, schema: true }
                """;
        Files.writeString(parties.directory.resolve("gateway.yaml"), keys + """
                  cluster:
                    trust-store: all
                    heartbeat: { interval: 1s, timeout: 30s }
                """);
        Files.writeString(parties.directory.resolve("hive.yaml"), keys + """
                  hive: { trust-store: all }
                  app.servlet-directory: servlets
                """);
    }

    @ParameterizedTest(name = "{0} gateway")
    @EnumSource
    void hiveJoinsServesClientsOfBothBuildsAndLeaves(Build ofGateway) throws Exception {
        Build ofHive = ofGateway.other();
        try (App gateway = ofGateway
                        .gateway("gateway-" + ofGateway, parties.directory)
                        .with("SPRING_CONFIG_IMPORT", "gateway.yaml")
                        .start();
                App hive = ofHive.hive("hive-" + ofHive, parties.directory)
                        .with("SPRING_CONFIG_IMPORT", "hive.yaml")
                        .with("TIGHTBEAM_HIVE_CLUSTERS", gateway.address())
                        .start()) {
            gateway.awaitStarted();
            hive.awaitReady();
            gateway.eventually(() -> assertRoutesTo(hive, gateway.json("/actuator/tightbeam")));

            for (Build client : Build.values()) {
                parties.callColony(UpgradeStep.of(client), gateway, "default/ecies");
            }
            // This one reads the hive's schema, which the gateway relays.
            assertThat(payFromCommandLine(ofGateway, gateway)).contains("\"CN=client\"", "250");

            gateway.eventually(() -> assertThat(gateway.metric("tightbeam_cluster_heartbeat_latency_seconds_count"))
                    .isPositive());
            assertThat(gateway.metric("tightbeam_cluster_heartbeat_failures_total"))
                    .isZero();

            hive.terminate();
            assertThat(gateway.log()).contains("Hive " + hive.address() + " left");
            assertThat(gateway.json("/actuator/tightbeam").path("routes")).isEmpty();
            assertThat(gateway.log() + hive.log()).doesNotContain("has no effect");
        }
    }

    /** The gateway may be one step behind or ahead of the hive. Only its own messages need it to be upgraded at all. */
    @ParameterizedTest(name = "gateway at {0}, hive at {1}")
    @CsvSource({"RELEASED, SEND_STRICT", "SEND_STRICT, STRICT", "STRICT, SEND_STRICT"})
    void colonyServesStrictClientsAtEachStepOfAnUpgrade(UpgradeStep ofGateway, UpgradeStep ofHive) throws Exception {
        try (App gateway = ofGateway
                        .applyTo(ofGateway.build.gateway("gateway-at-" + ofGateway, parties.directory))
                        .with("SPRING_CONFIG_IMPORT", "gateway.yaml")
                        .start();
                App hive = ofHive.applyTo(ofHive.build.hive("hive-behind-" + ofGateway, parties.directory))
                        .with("SPRING_CONFIG_IMPORT", "hive.yaml")
                        .with("TIGHTBEAM_HIVE_CLUSTERS", gateway.address())
                        .start()) {
            gateway.awaitStarted();
            hive.awaitReady();
            gateway.eventually(() -> assertRoutesTo(hive, gateway.json("/actuator/tightbeam")));

            parties.callColony(UpgradeStep.SEND_STRICT, gateway, "default/ecies");
            parties.callColony(UpgradeStep.STRICT, gateway, "default/ecies");
            assertThat(gateway.log() + hive.log()).doesNotContain("has no effect");
        }
    }

    private static void assertRoutesTo(App hive, JsonNode state) {
        assertThat(state.path("routes").propertyNames()).contains("echo", "payments");
        assertThat(state.path("routes").path("payments").valueStream().map(JsonNode::asString))
                .containsExactly(hive.address());
        assertThat(state.path("hives").path(0).path("state").asString()).isEqualTo("healthy");
    }

    private static String payFromCommandLine(Build build, App gateway) {
        Path keys = parties.directory.resolve("default");
        return build.cli()
                .run(
                        "call",
                        gateway.address(),
                        "--servlet=payments",
                        "--json={\"from\": \"ada\", \"to\": \"bob\", \"cents\": 250}",
                        "--trust=" + keys.resolve("ca.pem"),
                        "--cert=" + keys.resolve("client.pem"),
                        "--key=" + keys.resolve("client.key"),
                        "--recipient=" + keys.resolve("server.pem"),
                        "--deadline=2m");
    }
}
