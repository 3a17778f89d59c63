package io.tightbeam.system.chart;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.marcnuri.helm.Helm;
import com.marcnuri.helm.LintResult;
import io.fabric8.certmanager.api.model.v1.Certificate;
import io.fabric8.certmanager.api.model.v1.Issuer;
import io.fabric8.kubernetes.api.model.ConfigMap;
import io.fabric8.kubernetes.api.model.Container;
import io.fabric8.kubernetes.api.model.ContainerPort;
import io.fabric8.kubernetes.api.model.EnvVar;
import io.fabric8.kubernetes.api.model.PodSpec;
import io.fabric8.kubernetes.api.model.Service;
import io.fabric8.kubernetes.api.model.ServiceSpec;
import io.fabric8.kubernetes.api.model.Volume;
import io.fabric8.kubernetes.api.model.VolumeMount;
import io.fabric8.kubernetes.api.model.apps.Deployment;
import io.fabric8.kubernetes.api.model.autoscaling.v2.HorizontalPodAutoscaler;
import io.fabric8.kubernetes.api.model.networking.v1.NetworkPolicy;
import io.fabric8.kubernetes.api.model.networking.v1.NetworkPolicyIngressRule;
import io.fabric8.kubernetes.api.model.policy.v1.PodDisruptionBudget;
import io.fabric8.openshift.api.model.monitoring.v1.PrometheusRule;
import io.fabric8.openshift.api.model.monitoring.v1.ServiceMonitor;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;
import org.springframework.util.FileSystemUtils;
import tools.jackson.databind.JsonNode;

/** What the chart renders. */
class ChartIT {
    private static final String GATEWAY = "pay-tightbeam-gateway";
    private static final String PAYMENTS = "pay-tightbeam-hive-payments";
    private static final String REPORTS = "pay-tightbeam-hive-reports";

    private static final String LEAST = "gateway: { image: { repository: cluster } }";

    static Stream<String> valueSets() throws IOException {
        return Stream.of(
                LEAST, Chart.example("existing-secret"), Chart.example("cert-manager"), Chart.example("production"));
    }

    private static Manifests production() throws IOException {
        return Chart.render(Chart.example("production"));
    }

    @ParameterizedTest(name = "{index}")
    @MethodSource("valueSets")
    void strictLintPasses(String values, @TempDir Path directory) throws IOException {
        // helm-java's lint takes no values, so they become the defaults of a copy.
        Path copy = directory.resolve("tightbeam");
        FileSystemUtils.copyRecursively(Chart.DIRECTORY, copy);
        JsonNode defaults = Manifests.YAML.readTree(copy.resolve("values.yaml"));
        Manifests.YAML.writeValue(
                copy.resolve("values.yaml"),
                Manifests.YAML.readerForUpdating(defaults).readValue(values));
        LintResult result = new Helm(copy).lint().strict().call();
        assertThat(result.isFailed()).as("%s", result.getMessages()).isFalse();
    }

    @ParameterizedTest(name = "{index}")
    @MethodSource("valueSets")
    void everyPodIsRestrictedAndEverySelectorPortAndMountFindsItsTarget(String values) throws IOException {
        Manifests manifests = Chart.render(values);
        assertThat(manifests.all())
                .allMatch(each -> each.getMetadata().getNamespace().equals("bank"))
                .map(each -> each.getKind() + " " + each.getMetadata().getName())
                .contains("Deployment " + GATEWAY)
                .doesNotHaveDuplicates();
        for (Deployment deployment : manifests.of(Deployment.class)) {
            String name = deployment.getMetadata().getName();
            assertThat(selected(manifests, deployment.getSpec().getSelector().getMatchLabels()))
                    .containsExactly(name);
            PodSpec pod = manifests.pod(name);
            Container container = pod.getContainers().get(0);
            assertRestricted(pod, container);
            assertThat(container.getVolumeMounts())
                    .map(VolumeMount::getName)
                    .isEqualTo(pod.getVolumes().stream().map(Volume::getName).toList());
            assertThat(container.getPorts()).map(ContainerPort::getName).containsExactly("tightbeam", "http");
        }
        for (PodDisruptionBudget budget : manifests.of(PodDisruptionBudget.class)) {
            assertThat(selected(manifests, budget.getSpec().getSelector().getMatchLabels()))
                    .containsExactly(budget.getMetadata().getName());
        }
        for (String service : List.of(GATEWAY, GATEWAY + "-headless")) {
            ServiceSpec spec = manifests.get(Service.class, service).getSpec();
            assertThat(selected(manifests, spec.getSelector())).containsExactly(GATEWAY);
            assertThat(spec.getPorts())
                    .map(port -> port.getTargetPort().getStrVal())
                    .containsExactly("tightbeam");
        }
    }

    private static void assertRestricted(PodSpec pod, Container container) {
        assertThat(pod.getEnableServiceLinks()).isFalse();
        assertThat(pod.getAutomountServiceAccountToken()).isFalse();
        assertThat(pod.getSecurityContext().getRunAsNonRoot()).isTrue();
        assertThat(pod.getSecurityContext().getSeccompProfile().getType()).isEqualTo("RuntimeDefault");
        assertThat(container.getSecurityContext().getAllowPrivilegeEscalation()).isFalse();
        assertThat(container.getSecurityContext().getReadOnlyRootFilesystem()).isTrue();
        assertThat(container.getSecurityContext().getCapabilities().getDrop()).containsExactly("ALL");
    }

    private static List<String> selected(Manifests manifests, Map<String, String> selector) {
        return manifests.of(Deployment.class).stream()
                .filter(each -> each.getSpec()
                        .getTemplate()
                        .getMetadata()
                        .getLabels()
                        .entrySet()
                        .containsAll(selector.entrySet()))
                .map(each -> each.getMetadata().getName())
                .toList();
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            v1                       | Service        | spec: { ports: [{ prot: 1 }] }       | prot
            v1                       | Service        | spec: { ports: [{ port: "1" }] }     | port
            v1                       | ConfigMap      | data: { a: 1 }                       | Integer
            v1                       | ConfigMap      | data: { a: b, a: c }                 | Duplicate
            apps/v1beta1             | Deployment     | spec: {}                             | v1beta1
            cert-manager.io/v1       | Certificate    | spec: { privateKey: { curve: x } }   | curve
            monitoring.coreos.com/v1 | ServiceMonitor | spec: { endpoints: [{ paht: x }] }   | paht
            """)
    void theLoaderRefusesWhatKubernetesWould(String version, String kind, String body, String culprit) {
        assertThatThrownBy(() -> Manifests.parse("apiVersion: " + version + "\nkind: " + kind + "\n" + body))
                .hasMessageContaining(culprit);
    }

    @Test
    void hivesAdvertiseTheirPodIpToEveryGatewayEvenOneThatIsNotReady() throws IOException {
        Manifests manifests = Chart.render(Chart.example("production"), "gateway: { port: 7000 }");
        ServiceSpec headless =
                manifests.get(Service.class, GATEWAY + "-headless").getSpec();
        assertThat(headless.getClusterIP()).isEqualTo("None");
        assertThat(headless.getPublishNotReadyAddresses()).isTrue();
        assertThat(manifests.get(Service.class, GATEWAY).getSpec().getPublishNotReadyAddresses())
                .isNull();
        assertThat(manifests.settings(PAYMENTS))
                .containsEntry("tightbeam.hive.clusters", GATEWAY + "-headless:7000")
                .containsEntry("tightbeam.hive.advertised-address", "${POD_IP}")
                .containsEntry("tightbeam.server.address", "0.0.0.0")
                .containsEntry("server.address", "0.0.0.0");
        assertThat(manifests.settings(GATEWAY)).containsEntry("tightbeam.cluster.warm-up", "40s");
    }

    @Test
    void aGroupsOwnValuesOverrideTheDefaultsEvenWithFalseOrZero() throws IOException {
        Manifests manifests = Chart.render(Chart.example("production"), "hives: { reports: { replicas: 0 } }");
        assertThat(manifests.names(HorizontalPodAutoscaler.class)).containsExactlyInAnyOrder(GATEWAY, PAYMENTS);
        assertThat(manifests.names(PodDisruptionBudget.class)).containsExactlyInAnyOrder(GATEWAY, PAYMENTS);
        assertThat(manifests
                        .get(HorizontalPodAutoscaler.class, PAYMENTS)
                        .getSpec()
                        .getMaxReplicas())
                .isEqualTo(30);
        assertThat(manifests.get(Deployment.class, PAYMENTS).getSpec().getReplicas())
                .isNull();
        assertThat(manifests.get(Deployment.class, REPORTS).getSpec().getReplicas())
                .isZero();
        assertThat(manifests.pod(REPORTS).getContainers().get(0).getImage()).isEqualTo("registry.example/reports:1.4");
        assertThat(manifests.pod(REPORTS).getTolerations()).hasSize(1);
        assertThat(manifests.pod(REPORTS).getImagePullSecrets()).hasSize(1);
        assertThat(manifests.pod(PAYMENTS).getTolerations()).isEmpty();
        assertThat(manifests.settings(PAYMENTS)).containsEntry("tightbeam.server.replay-capacity", 2_000_000);
        assertThat(manifests.settings(REPORTS)).doesNotContainKey("tightbeam.server.replay-capacity");
    }

    @Test
    void aLaterValuesFileRemovesAGroupWithNull() throws IOException {
        assertThat(Chart.render(Chart.example("production"), "hives: { reports: null }")
                        .names(Deployment.class))
                .containsExactlyInAnyOrder(GATEWAY, PAYMENTS);
    }

    @Test
    void theGracePeriodCoversThePauseAndBothDrains() throws IOException {
        Manifests manifests = production();
        assertThat(manifests.settings(PAYMENTS)).containsEntry("tightbeam.server.drain-timeout", "60s");
        assertThat(manifests.pod(PAYMENTS).getTerminationGracePeriodSeconds()).isEqualTo(2 * 60 + 15);
        PodSpec gateway = manifests.pod(GATEWAY);
        assertThat(gateway.getContainers()
                        .get(0)
                        .getLifecycle()
                        .getPreStop()
                        .getExec()
                        .getCommand())
                .containsExactly("sleep", "5");
        assertThat(gateway.getTerminationGracePeriodSeconds()).isEqualTo(5 + 2 * 25 + 15);
    }

    @Test
    void changedSettingsRestartOnlyTheirOwnPods() throws IOException {
        Manifests before = production();
        Manifests after = Chart.render(Chart.example("production"), "hives: { reports: { config: { a: b } } }");
        assertThat(after.get(Deployment.class, REPORTS)).isNotEqualTo(before.get(Deployment.class, REPORTS));
        assertThat(after.get(Deployment.class, PAYMENTS)).isEqualTo(before.get(Deployment.class, PAYMENTS));
    }

    @Test
    void aPodMountsItsOwnPrivateKeyAndNoOther() throws IOException {
        Manifests existing = Chart.render(Chart.example("existing-secret"));
        assertThat(secretEntries(existing.pod(GATEWAY)))
                .map(entry -> entry.replace("colony-keys/", ""))
                .containsExactlyInAnyOrder("gateway.pem", "gateway.key", "hives-ca.pem", "clients-ca.pem");
        assertThat(secretEntries(existing.pod(PAYMENTS)))
                .map(entry -> entry.replace("colony-keys/", ""))
                .containsExactlyInAnyOrder("bank.pem", "bank.key", "gateways-ca.pem", "clients-ca.pem");
        assertThat(secretEntries(Chart.render(Chart.example("cert-manager")).pod(GATEWAY)))
                .containsExactlyInAnyOrder(
                        GATEWAY + "/tls.crt",
                        GATEWAY + "/tls.key",
                        "pay-tightbeam-hives-ca/tls.crt",
                        "pay-tightbeam-clients-ca/tls.crt");
    }

    private static Stream<String> secretEntries(PodSpec pod) {
        return pod.getVolumes().stream()
                .map(Volume::getSecret)
                .filter(Objects::nonNull)
                .peek(secret -> assertThat(secret.getItems()).isNotEmpty())
                .flatMap(
                        secret -> secret.getItems().stream().map(item -> secret.getSecretName() + "/" + item.getKey()));
    }

    @Test
    void certManagersKeysAndTheProfileFollowEachOther() throws IOException {
        assertThat(Chart.render(LEAST).settings(GATEWAY)).doesNotContainKey("tightbeam.profile");
        Manifests standard = Chart.render(Chart.example("cert-manager"));
        assertThat(standard.settings(PAYMENTS)).containsEntry("tightbeam.profile", "standard");
        assertThat(standard.of(Certificate.class))
                .map(each -> each.getSpec().getPrivateKey().getSize())
                .containsOnly(256);
        Manifests high = production();
        assertThat(high.settings(GATEWAY)).containsEntry("tightbeam.profile", "high");
        assertThat(high.of(Certificate.class))
                .map(each -> each.getSpec().getPrivateKey().getSize())
                .containsOnly(384);
        assertThat(high.get(Certificate.class, GATEWAY).getSpec().getDnsNames())
                .contains(GATEWAY, GATEWAY + ".bank.svc.cluster.local", "pay.example.com");
        assertThat(high.names(Issuer.class)).noneMatch(name -> name.contains("clients"));
    }

    @Test
    void onlyHivesGetRedisAndItsPasswordStaysInItsSecret() throws IOException {
        Manifests manifests = Chart.render(Chart.example("production"), "redis: { address: '[fd00::7]:6380' }");
        assertThat(manifests.settings(REPORTS))
                .containsEntry("tightbeam.server.replay-store", "redis")
                .containsEntry("spring.data.redis.host", "fd00::7")
                .containsEntry("spring.data.redis.port", 6380)
                .containsEntry("spring.data.redis.ssl.enabled", true);
        assertThat(manifests.pod(REPORTS).getContainers().get(0).getEnv())
                .filteredOn(variable -> variable.getName().equals("SPRING_DATA_REDIS_PASSWORD"))
                .map(variable -> variable.getValueFrom().getSecretKeyRef().getName())
                .containsExactly("redis");
        assertThat(manifests.settings(GATEWAY).toString()).doesNotContain("redis");
        assertThat(manifests.pod(GATEWAY).getContainers().get(0).getEnv())
                .map(EnvVar::getName)
                .noneMatch(name -> name.contains("REDIS"));
    }

    @Test
    void hivesAdmitOnlyGatewaysAndAnEmptyListAdmitsNobody() throws IOException {
        Manifests manifests = Chart.render(Chart.example("cert-manager"), "networkPolicy: { clients: [] }");
        assertThat(manifests.of(NetworkPolicy.class)).hasSize(2);
        for (NetworkPolicy policy : manifests.of(NetworkPolicy.class)) {
            List<String> guarded =
                    selected(manifests, policy.getSpec().getPodSelector().getMatchLabels());
            assertThat(policy.getSpec().getIngress()).hasSize(1);
            NetworkPolicyIngressRule rule = policy.getSpec().getIngress().get(0);
            assertThat(rule.getPorts()).map(port -> port.getPort().getStrVal()).containsExactly("tightbeam");
            assertThat(rule.getFrom())
                    .flatMap(peer -> selected(manifests, peer.getPodSelector().getMatchLabels()))
                    .containsExactly(guarded.equals(List.of(GATEWAY)) ? PAYMENTS : GATEWAY);
        }
        assertThat(Chart.render(LEAST, "networkPolicy: { enabled: false }").of(NetworkPolicy.class))
                .isEmpty();
    }

    @Test
    void monitoringReachesEveryPodAndItsAlertsKeepToTheirOwnColony() throws IOException {
        Manifests manifests = production();
        ServiceMonitor monitor = manifests.get(ServiceMonitor.class, "pay-tightbeam");
        assertThat(monitor.getMetadata().getLabels()).containsEntry("release", "prometheus");
        assertThat(manifests.of(Service.class))
                .filteredOn(each -> each.getMetadata()
                        .getLabels()
                        .entrySet()
                        .containsAll(
                                monitor.getSpec().getSelector().getMatchLabels().entrySet()))
                .flatMap(each -> selected(manifests, each.getSpec().getSelector()))
                .containsExactlyInAnyOrder(GATEWAY, PAYMENTS, REPORTS);
        assertThat(monitor.getSpec().getEndpoints().get(0).getRelabelings())
                .map(rule -> rule.getTargetLabel() + "=" + rule.getReplacement())
                .contains("job=tightbeam", "colony=bank/pay-tightbeam");
        assertThat(manifests
                        .get(PrometheusRule.class, "pay-tightbeam")
                        .getSpec()
                        .getGroups()
                        .get(0)
                        .getRules())
                .map(rule -> rule.getExpr().getStrVal())
                .isNotEmpty()
                .allSatisfy(query -> assertThat(query)
                        .contains("{")
                        .doesNotContainPattern("\\{(?!job=\"tightbeam\", colony=\"bank/pay-tightbeam\")"));
        assertThat(manifests.get(ConfigMap.class, "pay-tightbeam-dashboard").getData())
                .containsEntry(
                        "tightbeam.json", Files.readString(Chart.DIRECTORY.resolve("monitoring/dashboard.json")));
        assertThat(Chart.render(LEAST).of(ServiceMonitor.class)).isEmpty();
    }

    @Test
    void notesSayWhereTheKeysGoAndWarnOfWhatIsMissing() throws IOException {
        assertThat(notes("gateway: { image: { repository: cluster }, service: { type: NodePort } }"))
                .contains("Secret pay-tightbeam-keys: gateway.key", "there are no hives", "networkPolicy.clients");
        assertThat(notes(Chart.example("cert-manager")))
                .contains("profile standard", "Secret pay-tightbeam-client-shop", "Secret " + PAYMENTS, "replayed");
        assertThat(notes(Chart.example("production")))
                .contains(GATEWAY + ".bank.svc:443")
                .doesNotContain("WARNING");
    }

    private static String notes(String values) throws IOException {
        return new Helm(Chart.DIRECTORY)
                .install()
                .withName("pay")
                .withNamespace("bank")
                .withKubeVersion(Chart.KUBERNETES)
                .withValuesFile(Chart.file(values))
                .clientOnly()
                .dryRun()
                .call()
                .getOutput()
                .replaceFirst("(?s).*NOTES:", "");
    }

    @Test
    void theChartIsForThisVersionOfTheImages() throws IOException {
        String version = Manifests.YAML
                .readTree(Chart.DIRECTORY.resolve("Chart.yaml"))
                .path("appVersion")
                .asString();
        assertThat(Files.readString(Chart.ROOT.resolve("pom.xml")))
                .containsPattern("tightbeam-parent</artifactId>\\s*<version>\\Q" + version + "\\E<");
    }
}
