package io.tightbeam.system;

import static org.assertj.core.api.Assertions.assertThat;

import io.tightbeam.crypto.DevCa;
import io.tightbeam.crypto.KeyLoader;
import io.tightbeam.crypto.KeySource;
import io.tightbeam.crypto.Profile;
import io.tightbeam.crypto.Security;
import io.tightbeam.crypto.TrustStore;
import io.tightbeam.transport.Client;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.extension.ExtensionContext;
import org.junit.jupiter.api.extension.ParameterContext;
import org.junit.jupiter.api.extension.ParameterResolver;
import tools.jackson.databind.JsonNode;

/** Two gateways and two hives, which all tests share. Their logs are left in {@code target/colony*}. */
final class Colony implements AutoCloseable {
    static final Duration HEARTBEAT_INTERVAL = Duration.ofSeconds(1);
    static final int MAX_FAILURES = 3;
    static final Duration REGISTRATION_INTERVAL = Duration.ofSeconds(3);
    static final int REPORT_CONCURRENCY = 2;
    static final int REPORT_QUEUE = 4;
    static final List<String> SERVLETS = List.of("book", "echo", "greet", "lookup", "report");

    final Path directory = Files.createTempDirectory(Path.of("target").toAbsolutePath(), "colony");
    final DevCa gatewayCa = authority("gateways", "gateway");
    final DevCa hiveCa = authority("hives", "bank");
    final DevCa clientCa = authority("clients", "shop");
    final List<App> gateways = List.of(
            gateway("gateway-1"), gateway("gateway-2").with("MANAGEMENT_ENDPOINT_TIGHTBEAM_ACCESS", "unrestricted"));
    final List<App> hives = List.of(hive("hive-1"), hive("hive-2"));

    /** Writes the keys and settings, and starts nothing. */
    Colony() throws IOException {
        Jars.pack(directory.resolve("servlets/ledger.jar"), "ledger");
        Jars.pack(directory.resolve("servlets/lib/library.jar"), "library");
        String trust = """
                tightbeam:
                  trust-stores:
                    gateways: { certificates: gateways/ca.pem }
                    hives: { certificates: hives/ca.pem }
                    clients: { certificates: clients/ca.pem }
                  server: { trust-store: clients }
                """;
        Files.writeString(directory.resolve("gateway.yaml"), trust + """
                  identity: { certificate: gateways/gateway.pem, private-key: gateways/gateway.key }
                  cluster:
                    trust-store: hives
                    heartbeat: { interval: %s, timeout: 5s, max-failures: %s }
                """.formatted(HEARTBEAT_INTERVAL, MAX_FAILURES));
        Files.writeString(
                directory.resolve("hive.yaml"),
                trust + """
                  identity: { certificate: hives/bank.pem, private-key: hives/bank.key }
                  hive:
                    trust-store: gateways
                    registration-interval: %s
                    servlets.report: { max-instances: 1, concurrency: %s, queue-capacity: %s }
                  clients.colony:
                    address: ${tightbeam.hive.clusters}
                    trust-store: gateways
                    identity: { certificate: clients/shop.pem, private-key: clients/shop.key }
                ledger.greeting: Hello
                """.formatted(REGISTRATION_INTERVAL, REPORT_CONCURRENCY, REPORT_QUEUE));
        Runtime.getRuntime().addShutdownHook(new Thread(this::close));
    }

    private DevCa authority(String name, String holder) throws IOException {
        DevCa ca = DevCa.create(name, Profile.DEFAULT);
        ca.write(directory.resolve(name));
        ca.issueTo(directory.resolve(name), holder, "127.0.0.1", "gateway.test");
        return ca;
    }

    private App gateway(String name) {
        return new App(name, Jars.GATEWAY, directory).with("SPRING_CONFIG_IMPORT", "gateway.yaml");
    }

    /** Returns a hive that has yet to be started. */
    App hive(String name) {
        return new App(name, Jars.HIVE, directory)
                .with("SPRING_CONFIG_IMPORT", "hive.yaml")
                .with("TIGHTBEAM_HIVE_CLUSTERS", gatewayAddresses())
                .with("TIGHTBEAM_APP_SERVLET_DIRECTORY", "servlets")
                .with("LEDGER_HIVE", name);
    }

    private String gatewayAddresses() {
        return gateways.stream().map(App::address).collect(Collectors.joining(","));
    }

    List<App> apps() {
        return Stream.concat(gateways.stream(), hives.stream()).toList();
    }

    /** Starts whatever is not running, and waits until each gateway routes every servlet to both hives. */
    Colony heal() throws IOException {
        for (App app : apps()) {
            if (!app.isAlive()) {
                app.start();
            }
        }
        apps().forEach(App::awaitReady);
        awaitRoutesTo(hives);
        return this;
    }

    void awaitRoutesTo(List<App> expected) {
        List<String> addresses = expected.stream().map(App::address).toList();
        for (App gateway : gateways) {
            gateway.eventually(() -> {
                JsonNode state = gateway.json("/actuator/tightbeam");
                assertThat(state.path("routes").propertyNames()).containsExactlyInAnyOrderElementsOf(SERVLETS);
                for (JsonNode route : state.path("routes")) {
                    assertThat(route.valueStream().map(JsonNode::asString))
                            .containsExactlyInAnyOrderElementsOf(addresses);
                }
                assertThat(state.path("hives")
                                .valueStream()
                                .map(hive -> hive.path("state").asString()))
                        .allMatch("healthy"::equals);
            });
        }
    }

    /** Returns a client of both gateways. It has no restart policy, so it hides no failure. */
    Client client() {
        return client(gatewayAddresses());
    }

    Client client(String address) {
        return Client.builder(address)
                .security(Security.builder()
                        .identity(clientCa.issue("ada"))
                        .trustStore(TrustStore.of(gatewayCa.certificate(), hiveCa.certificate()))
                        .build())
                .recipient(KeyLoader.create().recipient(KeySource.file(directory.resolve("hives/bank.pem"))))
                .build();
    }

    @Override
    public void close() {
        apps().forEach(App::close);
    }

    /** Gives a test the colony, whole. */
    static final class Shared implements ParameterResolver {
        @Override
        public boolean supportsParameter(ParameterContext parameter, ExtensionContext context) {
            return parameter.getParameter().getType() == Colony.class;
        }

        @Override
        public Colony resolveParameter(ParameterContext parameter, ExtensionContext context) {
            ExtensionContext.Store store = context.getRoot().getStore(ExtensionContext.Namespace.GLOBAL);
            try {
                if (store.get(Colony.class) == null) {
                    store.put(Colony.class, new Colony());
                }
                return store.get(Colony.class, Colony.class).heal();
            } catch (IOException e) {
                throw new UncheckedIOException(e);
            }
        }
    }
}
