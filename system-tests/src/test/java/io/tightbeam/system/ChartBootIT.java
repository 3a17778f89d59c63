package io.tightbeam.system;

import static org.assertj.core.api.Assertions.assertThat;

import io.fabric8.kubernetes.api.model.Probe;
import io.fabric8.kubernetes.api.model.Service;
import io.tightbeam.crypto.DevCa;
import io.tightbeam.crypto.Identity;
import io.tightbeam.crypto.KeyLoader;
import io.tightbeam.crypto.KeySource;
import io.tightbeam.crypto.Profile;
import io.tightbeam.crypto.Security;
import io.tightbeam.crypto.TrustStore;
import io.tightbeam.system.chart.CertManager;
import io.tightbeam.system.chart.Chart;
import io.tightbeam.system.chart.Kubelet;
import io.tightbeam.system.chart.Manifests;
import io.tightbeam.system.chart.Secrets;
import io.tightbeam.transport.Client;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.cert.X509Certificate;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledIfSystemProperty;
import org.junit.jupiter.api.io.TempDir;

/** Runs the real jars with the settings, environment and volumes that the chart renders. */
@EnabledIfSystemProperty(named = "tightbeam.faults", matches = "true", disabledReason = "Needs -Pfaults")
class ChartBootIT {
    private static final String GATEWAY = "pay-tightbeam-gateway";
    private static final String HIVE = "pay-tightbeam-hive-payments";

    @TempDir
    Path directory;

    private final Secrets secrets = new Secrets();
    private final List<Kubelet> kubelets = new ArrayList<>();
    private App gateway;
    private App hive;

    @BeforeEach
    void choosePorts() {
        gateway = new App(GATEWAY, Jars.GATEWAY, directory).withPortsFromSettings();
        hive = new App(HIVE, Jars.HIVE, directory).withPortsFromSettings();
    }

    @AfterEach
    void stop() {
        hive.close();
        gateway.close();
    }

    @Test
    void certManagersKeysCarryAPaymentBeforeAndAfterTheKubeletSwapsInTheirRenewals() throws Exception {
        Manifests manifests = render(Chart.example("cert-manager"), "{}");
        CertManager certManager = new CertManager(manifests, secrets);
        certManager.issueAll(Instant.now().minus(Duration.ofDays(60)));
        boot(manifests);
        X509Certificate firstRecipient = certificate(HIVE, "tls.crt");
        payAsShop(firstRecipient);
        assertThat(daysLeft(hive)).isBetween(29.0, 30.0);

        certManager.issueAll(Instant.now());
        for (Kubelet kubelet : kubelets) {
            kubelet.sync();
        }
        for (App app : List.of(gateway, hive)) {
            app.eventually(() -> assertThat(daysLeft(app)).isBetween(89.0, 90.0));
        }
        X509Certificate renewed = certificate(HIVE, "tls.crt");
        assertThat(renewed).isNotEqualTo(firstRecipient);
        assertThat(renewed.getPublicKey()).isEqualTo(firstRecipient.getPublicKey());
        payAsShop(renewed);

        // A new pod has never held the first certificate, and must still serve the clients that do.
        hive.terminate();
        hive.start().awaitReady();
        payAsShop(firstRecipient);
    }

    private void payAsShop(X509Certificate recipient) {
        Map<String, String> own = secrets.named("pay-tightbeam-client-shop");
        Identity shop = KeyLoader.create()
                .identity(KeySource.text("tls.crt", own.get("tls.crt")), KeySource.text("tls.key", own.get("tls.key")));
        TrustStore trust = TrustStore.of(certificate(GATEWAY, "ca.crt"), certificate(HIVE, "ca.crt"));
        pay(Profile.STANDARD, shop, trust, GATEWAY + ".bank.svc", recipient);
    }

    @Test
    void anExistingSecretCarriesPaymentsToTheHivesPresentKeyAndItsRetiredOne() throws Exception {
        Manifests manifests = render(Chart.example("existing-secret"), """
                profile: modern
                hives: { payments: { retiredIdentities: [earlier] } }
                """);
        DevCa gateways = authority("gateways");
        DevCa hives = authority("hives");
        DevCa clients = authority("clients");
        secrets.add("colony-keys", gateways.issueTo(directory, "gateway", GATEWAY));
        secrets.add("colony-keys", hives.issueTo(directory, "bank"));
        for (Path file : hives.issueTo(directory.resolve("earlier"), "bank")) {
            String entry = file.getFileName().toString().replace("bank", "earlier");
            secrets.named("colony-keys").put(entry, Files.readString(file));
        }
        boot(manifests);
        TrustStore trust = TrustStore.of(gateways.certificate(), hives.certificate());
        for (String recipient : List.of("bank-agreement.pem", "earlier-agreement.pem")) {
            pay(Profile.MODERN, clients.issue("shop"), trust, GATEWAY, certificate("colony-keys", recipient));
        }
    }

    private DevCa authority(String party) throws IOException {
        return secrets.addAuthority("colony-keys", party, DevCa.create(party, Profile.MODERN), directory);
    }

    private Manifests render(String example, String changes) throws IOException {
        Path servlets = Files.createDirectory(directory.resolve("servlets"));
        Files.copy(Payments.JAR, servlets.resolve("payments.jar"));
        return Chart.render(example, changes, """
                gateway: { port: %s, httpPort: %s, config: { tightbeam.cluster.warm-up: 1s } }
                hives:
                  payments: { port: %s, httpPort: %s, config: { tightbeam.app.servlet-directory: servlets } }
                """.formatted(gateway.port, gateway.httpPort, hive.port, hive.httpPort));
    }

    /** Only the addresses that they bind differ from a pod's. Names resolve if the chart has a Service for them. */
    private void boot(Manifests manifests) throws Exception {
        Path hosts = Files.writeString(
                directory.resolve("hosts"), "127.0.0.1 localhost " + String.join(" ", manifests.names(Service.class)));
        for (App app : List.of(gateway, hive)) {
            Kubelet kubelet = new Kubelet(manifests, secrets, app.name, directory.resolve(app.name));
            kubelets.add(kubelet);
            kubelet.sync();
            kubelet.environment("127.0.0.1").forEach(app::with);
            app.with("JAVA_TOOL_OPTIONS", "-Djdk.net.hosts.file=" + hosts.getFileName())
                    .with("SERVER_ADDRESS", "127.0.0.1")
                    .with("TIGHTBEAM_SERVER_ADDRESS", "127.0.0.1")
                    .start();
        }
        awaitProbes(gateway, kubelets.get(0));
        awaitProbes(hive, kubelets.get(1));
    }

    private static void awaitProbes(App app, Kubelet kubelet) {
        app.awaitStarted();
        for (Probe probe : kubelet.probes()) {
            assertThat(kubelet.container().getPorts())
                    .filteredOn(port ->
                            port.getName().equals(probe.getHttpGet().getPort().getStrVal()))
                    .map(port -> port.getContainerPort())
                    .containsExactly(app.httpPort);
            app.eventually(() -> assertThat(
                            app.send("GET", probe.getHttpGet().getPath()).statusCode())
                    .as(app::log)
                    .isEqualTo(200));
        }
    }

    private void pay(Profile profile, Identity shop, TrustStore trust, String serverName, X509Certificate recipient) {
        try (Client client = Client.builder(gateway.address())
                .security(Security.builder()
                        .profile(profile)
                        .identity(shop)
                        .trustStore(trust)
                        .build())
                .serverName(serverName)
                .recipient(recipient)
                .build()) {
            Payments.pay(client, "shop");
        }
    }

    private X509Certificate certificate(String secret, String entry) {
        return KeyLoader.create()
                .certificates(KeySource.text(entry, secrets.named(secret).get(entry)))
                .get(0);
    }

    private static double daysLeft(App app) throws Exception {
        return app.metric("tightbeam_keys_expiry_days", "name=\"identity\"");
    }
}
