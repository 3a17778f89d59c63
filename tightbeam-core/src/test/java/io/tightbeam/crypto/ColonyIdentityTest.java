package io.tightbeam.crypto;

import static io.tightbeam.crypto.Cert.ca;
import static io.tightbeam.crypto.Cert.chain;
import static io.tightbeam.crypto.Cert.leaf;
import static io.tightbeam.testing.Calls.until;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.tightbeam.cluster.Cluster;
import io.tightbeam.cluster.ClusterBuilder;
import io.tightbeam.crypto.internal.trust.Usages;
import io.tightbeam.hive.Hive;
import io.tightbeam.servlet.ServerFixture;
import io.tightbeam.servlet.Servlet;
import io.tightbeam.transport.Client;
import java.time.Instant;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** A gateway whose certificate is for servers alone, as those from public CAs are. */
class ColonyIdentityTest extends ServerFixture {
    private static final Instant FROM = Instant.now().minusSeconds(3600);
    private static final Cert ROOT = ca("root").from(FROM).selfSigned();
    private static final TrustStore TRUST = TrustStore.of(ROOT.x509());

    private static Identity issued(Cert.Draft draft) {
        Cert cert = draft.from(FROM).by(ROOT);
        return Identity.of(chain(cert), cert.keys().getPrivate());
    }

    private static Security as(Identity identity) {
        return Security.builder()
                .profile(Profile.STANDARD)
                .strict(true)
                .identity(identity)
                .trustStore(TRUST)
                .build();
    }

    private static ClusterBuilder gateway(String handshake) {
        return Cluster.builder(server().handshake(handshake)
                        .security(as(issued(leaf("gateway").hosts("127.0.0.1").purpose(Usages.SERVER_AUTH)))))
                .trustStore(TRUST);
    }

    @Test
    void doesNotStartWithoutASecondIdentity() {
        assertThatThrownBy(gateway("ecies")::start)
                .isInstanceOf(CredentialException.class)
                .hasMessageContainingAll("lacks clientAuth", "tightbeam.cluster.identity");
    }

    @ParameterizedTest
    @ValueSource(strings = {"ecies", "tls"})
    void callsItsHivesWithASecondIdentity(String handshake) {
        Cluster cluster = closing(gateway(handshake)
                .identity(issued(leaf("colony").purpose(Usages.CLIENT_AUTH)))
                .start());
        Servlet peer = text("peer")
                .handle((text, exchange) -> exchange.peer()
                        .certificate()
                        .orElseThrow()
                        .getSubjectX500Principal()
                        .getName());
        closing(Hive.builder(server().handshake(handshake)
                        .security(as(issued(leaf("hive"))))
                        .servlet(peer))
                .cluster(cluster.server().address())
                .trustStore(TRUST)
                .start());
        until(() -> cluster.routes().containsKey("peer"));

        Client client = closing(Client.builder(cluster.server().address())
                .handshake(handshake)
                .security(as(issued(leaf("ada"))))
                .build());

        assertThat(client.servlet("peer", String.class, String.class).call("")).isEqualTo("CN=colony");
    }
}
