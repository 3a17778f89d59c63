package io.tightbeam.semp.tempus;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.tightbeam.cluster.Cluster;
import io.tightbeam.crypto.DevCa;
import io.tightbeam.crypto.DigestAlgorithm;
import io.tightbeam.crypto.Profile;
import io.tightbeam.crypto.Reloadable;
import io.tightbeam.crypto.Security;
import io.tightbeam.crypto.TrustStore;
import io.tightbeam.hive.Hive;
import io.tightbeam.semp.Fixture;
import io.tightbeam.servlet.Server;
import io.tightbeam.servlet.ServerBuilder;
import io.tightbeam.transport.Client;
import io.tightbeam.transport.Status;
import io.tightbeam.transport.Verdict;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.function.BiFunction;
import java.util.function.Supplier;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class IssuerTest extends Fixture {
    private static final DevCa EDGES = DevCa.create("edges", Profile.DEFAULT);
    private static final DevCa OPS = DevCa.create("ops", Profile.DEFAULT);
    private static final TrustStore BOTH = TrustStore.of(EDGES.certificate(), OPS.certificate());
    private static final TokenIssuer ISSUER = TokenIssuer.of(Reloadable.of(TempusIdentity.generate()));
    private static final byte[] KEY = Ed25519.keyOf(TempusIdentity.generate());

    private static Security keys(DevCa ca) {
        return Security.builder()
                .identity(ca.issue("node", "127.0.0.1"))
                .trustStore(BOTH)
                .build();
    }

    private ServerBuilder server(Attestation attestation) {
        return Server.builder("127.0.0.1:0").security(keys(OPS)).servlet(ISSUER.servlet(attestation));
    }

    private Client client(Server server, DevCa ca) {
        return closing(Client.builder(server.address()).security(keys(ca)).build());
    }

    @Test
    void aCertificateEarnsOnlyTheTypeOfItsStore() throws Exception {
        Server server = closing(server(Attestation.byCertificate(Map.of(
                        PeerType.EDGE, EDGES::trustStore, PeerType.BRIDGE, (Supplier<TrustStore>) OPS::trustStore)))
                .start());
        TokenSource edge = TokenSource.of(client(server, EDGES));
        Grant grant = edge.fetch(PeerType.EDGE, KEY);
        assertThat(Token.read(grant.token()).subject()).isEqualTo(KEY);
        assertThat(Token.read(grant.token()).isSignedBy(grant.producerKey())).isTrue();
        assertThatThrownBy(() -> edge.fetch(PeerType.BRIDGE, KEY))
                .hasMessageContaining("not trusted for the type bridge");
        assertThatThrownBy(() -> edge.fetch(PeerType.SENTINEL, KEY)).hasMessageContaining("forbidden");
        assertThatThrownBy(() -> edge.fetch(PeerType.EDGE, new byte[31])).hasMessageContaining("32 bytes");
    }

    @Test
    void evidenceReachesTheAttestationWithItsKey() throws Exception {
        Server server = closing(server(
                        claim -> Arrays.equals(claim.evidence(), DigestAlgorithm.SHA_256.digest(claim.publicKey()))
                                ? Verdict.accept()
                                : Verdict.refuse(Status.FORBIDDEN, "Not genuine"))
                .start());
        Client client = client(server, EDGES);
        assertThat(TokenSource.of(client, DigestAlgorithm.SHA_256::digest)
                        .fetch(PeerType.EDGE, KEY)
                        .token())
                .isNotEmpty();
        assertThatThrownBy(() -> TokenSource.of(client).fetch(PeerType.EDGE, KEY))
                .hasMessageContaining("Not genuine");
    }

    @Test
    void nobodyIsAttestedAsTheGatewayThatForwardedThem() {
        Cluster gateway = closing(Cluster.builder(Server.builder("127.0.0.1:0").security(keys(OPS)))
                .trustStore(OPS.trustStore())
                .start());
        closing(Hive.builder(
                        server(Attestation.byCertificate(Map.of(PeerType.BRIDGE, Reloadable.of(OPS.trustStore())))))
                .cluster(gateway.server().address())
                .trustStore(OPS.trustStore())
                .start());
        until(() -> gateway.routes().containsKey("tempus-issuer"));
        assertThatThrownBy(() -> TokenSource.of(client(gateway.server(), EDGES)).fetch(PeerType.BRIDGE, KEY))
                .hasMessageContaining("outside the colony");
    }

    @Test
    void aNodeRefusesAGrantThatIsNotItsOwn() {
        List<TokenSource> wrong = List.of(
                (type, key) -> ISSUER.issue(type, KEY),
                (type, key) -> ISSUER.issue(PeerType.BRIDGE, key),
                (type, key) -> new Grant(ISSUER.issue(type, key).token(), KEY),
                (type, key) -> new Grant(new byte[70], KEY));
        for (TokenSource source : wrong) {
            TempusNode node = closing(TempusNode.builder("127.0.0.1:0", PeerType.EDGE, source)
                    .sentinel("127.0.0.1:1")
                    .trustStore(BOTH)
                    .start());
            until(() -> node.tokenFailure().isPresent());
            assertThat(node.tokenExpiry()).isEmpty();
        }
    }

    @Test
    void anIdentityIsMadeOnceAndNeverReplaced(@TempDir Path home) throws IOException {
        Path directory = home.resolve("state");
        assertThat(TempusIdentity.in(directory).certificate())
                .isEqualTo(TempusIdentity.in(directory).certificate());
        assertThat(PosixFilePermissions.toString(Files.getPosixFilePermissions(directory.resolve("tempus.key"))))
                .isEqualTo("rw-------");
        Files.delete(directory.resolve("tempus.pem"));
        assertThatThrownBy(() -> TempusIdentity.in(directory)).hasMessageContaining("tempus.pem does not exist");
        assertThat(directory.resolve("tempus.key")).exists();
    }

    @Test
    void settingsUnderWhichANodeCouldNeverWorkAreRefused() {
        BiFunction<String, PeerType, TempusNodeBuilder> node =
                (host, type) -> TempusNode.builder(host + ":0", type, ISSUER::issue);
        assertThatThrownBy(node.apply("0.0.0.0", PeerType.EDGE)::start).hasMessageContaining("advertised address");
        assertThatThrownBy(node.apply("127.0.0.1", PeerType.EDGE)::start).hasMessageContaining("no sentinel");
        assertThatThrownBy(node.apply("127.0.0.1", PeerType.SENTINEL)::start)
                .hasMessageContaining("identity that lasts");
        assertThatThrownBy(node.apply("127.0.0.1", PeerType.EDGE).sentinel("a:1")::start)
                .hasMessageContaining("trust store");
        assertThatThrownBy(
                        node.apply("127.0.0.1", PeerType.EDGE).sentinel("a:1").gateway(1)::start)
                .hasMessageContaining("Only a bridge");
        assertThatThrownBy(() -> TokenIssuer.of(() -> OPS.issue("a"))).hasMessageContaining("Ed25519");
        assertThatThrownBy(() -> StoreSettings.defaults(PeerType.EDGE)
                        .withCapacity(4)
                        .withShuffleLength(5)
                        .withInterval(Duration.ofSeconds(1)))
                .hasMessageContaining("shuffleLength is 5");
    }
}
