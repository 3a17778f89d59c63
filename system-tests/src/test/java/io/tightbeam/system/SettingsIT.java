package io.tightbeam.system;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.tightbeam.system.ledger.Ledger.Answer;
import io.tightbeam.system.ledger.Ledger.Entry;
import io.tightbeam.transport.Client;
import io.tightbeam.transport.ServletRef;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledIfSystemProperty;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.api.io.TempDir;

/** Settings that need a process of their own. */
@EnabledIfSystemProperty(named = "tightbeam.faults", matches = "true", disabledReason = "Needs -Pfaults")
@ExtendWith(Colony.Shared.class)
class SettingsIT {
    record Ping(String text) {}

    record Pong(String text, long count) {}

    @Test
    void withNoSettingsTheHiveEchoesAndTheGatewayRoutesNothing(@TempDir Path directory) throws Exception {
        try (App hive = new App("hive", Jars.HIVE, directory).start();
                App gateway = new App("gateway", Jars.GATEWAY, directory).start();
                Client client = Client.builder(hive.address()).build()) {
            hive.awaitReady();
            assertThat(client.defaultServlet(String.class, String.class).call("hi"))
                    .isEqualTo("hi");
            assertThat(gateway.awaitReady().log()).contains("refuses every registration");
            assertThat(gateway.json("/actuator/tightbeam").required("routes")).isEmpty();
        }
    }

    @Test
    void plainJarOfAWholeApplicationIsServedWithItsOwnEchoAndItsConstraints(@TempDir Path directory) throws Exception {
        Files.copy(Path.of(Jars.SAMPLE + ".original"), directory.resolve("the sample #1.jar"));
        try (App hive = new App("hive", Jars.HIVE, directory)
                        .with("TIGHTBEAM_APP_SERVLET_DIRECTORY", ".")
                        .with("TIGHTBEAM_APP_ECHO", false)
                        .start()
                        .awaitReady();
                Client client = Client.builder(hive.address()).build()) {
            ServletRef<Ping, Pong> ping = client.servlet("ping", Ping.class, Pong.class);
            assertThat(ping.call(new Ping("hi"))).isEqualTo(new Pong("HI", 1));
            assertThatThrownBy(() -> ping.call(new Ping(""))).hasMessageContaining("@NotBlank");
            assertThat(client.servlet("echo", String.class, String.class).call("hi"))
                    .isEqualTo("hi");
        }
    }

    @Test
    void hiveGivenARedisThatIsDownRefusesSignedCallsAndSaysSoInHealthButStaysLive(Colony colony) throws Exception {
        try (ServerSocket silent = new ServerSocket(0, 50, InetAddress.getLoopbackAddress());
                App hive = colony.hive("with-redis")
                        .with("SPRING_DATA_REDIS_URL", "redis://127.0.0.1:" + silent.getLocalPort())
                        .with("TIGHTBEAM_HIVE_CLUSTERS", "")
                        .with(
                                "TIGHTBEAM_CLIENTS_COLONY_ADDRESS",
                                colony.gateways.get(0).address())
                        .with("TIGHTBEAM_APP_ECHO", false)
                        .start()
                        .awaitStarted();
                Client client = colony.client(hive.address())) {
            assertThatThrownBy(() ->
                            client.servlet("book", Entry.class, Answer.class).call(new Entry("1")))
                    .hasMessageStartingWith("unavailable");
            assertThat(hive.json("/actuator/health")
                            .at("/components/tightbeam/status")
                            .asString())
                    .isEqualTo("DOWN");
            assertThat(hive.json("/actuator/health/liveness").path("status").asString())
                    .isEqualTo("UP");
            assertThatThrownBy(() ->
                            client.servlet("echo", String.class, String.class).call("hi"))
                    .hasMessageStartingWith("not-found");
        }
    }

    @Test
    void hiveFindsItsGatewaySoonAfterTheNameAppears(Colony colony) throws Exception {
        Path hosts = Files.writeString(colony.directory.resolve("hosts"), "127.0.0.1 localhost\n");
        // Left to itself, this JVM would never forget a failure. The usual one takes 10 s.
        Files.writeString(colony.directory.resolve("names.security"), "networkaddress.cache.negative.ttl=-1\n");
        Jars.pack(colony.directory.resolve("names/names.jar"), "names");
        Jars.pack(colony.directory.resolve("names/ledger.jar"), "ledger");
        Jars.pack(colony.directory.resolve("names/lib/library.jar"), "library");
        App gateway = colony.gateways.get(0);
        try (App hive = colony.hive("by-name")
                .with("TIGHTBEAM_HIVE_CLUSTERS", "gateway.test:" + gateway.port)
                .with("TIGHTBEAM_APP_SERVLET_DIRECTORY", "names")
                .withOptions("-Djdk.net.hosts.file=hosts", "-Djava.security.properties=names.security")
                .start()) {
            hive.eventually(() -> assertThat(hive.log()).contains("Cannot look up the gateway"));
            Files.writeString(hosts, "127.0.0.1 localhost gateway.test\n");
            hive.awaitReady();
            assertThat(hive.log()).contains("A failed look-up is remembered for 1 s", "Registered with gateway");
            hive.terminate();
        }
    }
}
