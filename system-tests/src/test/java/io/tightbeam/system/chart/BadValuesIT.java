package io.tightbeam.system.chart;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Each mistake is made on top of an example that renders. */
class BadValuesIT {
    @ParameterizedTest(name = "{0}")
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            gateway: { replica: 3 }                                         | 'replica' not allowed
            hive: {}                                                        | 'hive' not allowed
            hives: { payments: { service: {} } }                            | 'service' not allowed
            hives: { Payments_2: { replicas: 1 } }                          | Payments_2
            hives: { audit: {} }                                            | /hives/audit
            hives: { audit: { replicas: 1 } }                               | set hives.audit.image.repository
            gateway: { image: { repository: "" } }                          | set gateway.image.repository
            gateway: { config: { server.servlet.context-path: /a } }        | which the chart decides
            hives: [audit]                                                  | /hives
            defaults: { image: { tag: 1.10 } }                              | /defaults/image/tag
            gateway: { image: { repository: "cluster:1.4" } }               | /gateway/image/repository
            gateway: { drainSeconds: 25s }                                  | /gateway/drainSeconds
            gateway: { port: 443 }                                          | /gateway/port
            gateway: { port: 8080 }                                         | both port and httpPort
            gateway: { terminationGracePeriodSeconds: 69 }                  | is 69, but stopping can take 70
            gateway: { resources: { limits: { memory: 511Mi } } }           | at least 512Mi
            gateway: { resources: { limits: { memory: 512m } } }            | memory is '512m'
            defaults: { resources: { limits: null } }                       | at least 512Mi
            gateway: { autoscaling: { enabled: true, minReplicas: 11 } }    | minReplicas is above maxReplicas
            defaults: { autoscaling: { enabled: true }, resources: { requests: null } } | resources.requests.cpu
            gateway: { disruptionBudget: { maxUnavailable: 0 } }            | maxUnavailable
            gateway: { config: { tightbeam: { server.drainTimeout: 5m } } } | use gateway.drainSeconds
            gateway: { env: [{ name: SERVER_PORT, value: "9" }] }           | use gateway.httpPort
            gateway: { env: [{ name: A, value: 9 }] }                       | /gateway/env/0/value
            gateway: { config: { tightbeam.profile: high } }                | use the value profile
            defaults: { config: { tightbeam.hive.clusters: "a:1" } }        | hives.payments sets tightbeam.hive.clusters
            gateway: { podLabels: { tightbeam.io/group: x } }               | by which the chart selects pods
            hives: { payments: { identity: gateway } }                      | the gateway could read its messages
            hives: { payments: { retiredIdentities: [bank] } }              | the identity in use
            profile: fast                                                   | post-quantum
            fullnameOverride: 9lives                                        | cannot begin a Service's name
            { fullnameOverride: aaaaaaaaaaaaaaaaaaaaaaaaaaaaaa, hives: { bbbbbbbbbbbbbbbbbbbbbbbbbbbb: { replicas: 1 } } } | longer than 63
            keys: { certManager: { enabled: true } }                        | choose one source of keys
            keys: { certManager: { clients: [shop] } }                      | enabled is false
            keys: { trust: { clients: { secret: colony-keys, key: hives-ca.pem } } } | hives and clients have the same CA
            keys: { trust: { clients: { secret: a, configMap: b, key: c } } } | /keys/trust/clients
            redis: { address: redis }                                       | /redis/address
            redis: { address: "redis:70000" }                               | at most 65535
            redis: { existingSecret: redis }                                | set redis.address
            networkPolicy: { clients: [{}] }                                | /networkPolicy/clients/0
            monitoring: { serviceMonitor: { enabled: true } }               | networkPolicy.monitoring
            monitoring: { prometheusRule: { enabled: true } }               | monitoring.serviceMonitor.enabled
            """)
    void aMistakeIsRefusedByName(String values, String message) {
        assertThatThrownBy(() -> Chart.render(Chart.example("existing-secret"), values))
                .hasMessageContaining(message);
    }

    @ParameterizedTest(name = "{0}")
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            profile: default                                                | cannot issue the keys of profile 'default'
            profile: modern                                                 | set profile to standard (P-256) or high (P-384)
            keys: { certManager: { duration: 90d } }                        | /keys/certManager/duration
            keys: { certManager: { duration: 720h } }                       | must be less than duration
            keys: { certManager: { issuers: { hives: { name: ours } } } }   | keys.trust.hives must say where
            keys: { certManager: { issuers: { hives: { name: partners, kind: ClusterIssuer } } }, trust: { hives: { secret: a, key: b } } } | clients and hives have the same issuer
            gateway: { retiredIdentities: [old] }                           | needs keys.existingSecret
            """)
    void aMistakeWithCertManagerIsRefusedByName(String values, String message) {
        assertThatThrownBy(() -> Chart.render(Chart.example("production"), values))
                .hasMessageContaining(message);
    }

    @Test
    void valuesAtTheirLimitsAreAccepted() throws IOException {
        String digest = "sha256:" + "0".repeat(64);
        Manifests manifests = Chart.render("""
                gateway:
                  terminationGracePeriodSeconds: 70
                  resources: { limits: { memory: 512Mi } }
                  image: { repository: "registry.example:5000/cluster", digest: "%s" }
                hives:
                  "1": { image: { repository: hive }, resources: { limits: { memory: 1073741824 } } }
                  "no": { image: { repository: hive }, resources: { limits: { memory: 1G } } }
                """.formatted(digest));
        assertThat(manifests.pod("pay-tightbeam-gateway").getContainers().get(0).getImage())
                .isEqualTo("registry.example:5000/cluster@" + digest);
        assertThat(manifests.settings("pay-tightbeam-hive-no"))
                .containsEntry("tightbeam.identity.private-key", "/etc/tightbeam/identity/no.key");
    }
}
