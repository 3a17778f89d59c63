package io.tightbeam.cluster;

import static io.tightbeam.testing.Calls.result;
import static io.tightbeam.testing.Calls.take;
import static io.tightbeam.testing.Calls.until;
import static io.tightbeam.testing.Fluxes.flow;
import static io.tightbeam.testing.Fluxes.flux;
import static org.assertj.core.api.Assertions.assertThat;

import io.tightbeam.crypto.DevCa;
import io.tightbeam.crypto.DigestAlgorithm;
import io.tightbeam.crypto.Identity;
import io.tightbeam.crypto.Profile;
import io.tightbeam.crypto.Reloadable;
import io.tightbeam.crypto.Security;
import io.tightbeam.crypto.TrustStore;
import io.tightbeam.crypto.internal.keys.ParsedPublicKey;
import io.tightbeam.crypto.internal.trust.CertificateDraft;
import io.tightbeam.crypto.internal.trust.CertificateSigner;
import io.tightbeam.crypto.internal.trust.Validity;
import io.tightbeam.frame.Beamable;
import io.tightbeam.hive.Hive;
import io.tightbeam.servlet.Server;
import io.tightbeam.servlet.Servlet;
import io.tightbeam.transport.Client;
import java.security.InvalidKeyException;
import java.security.cert.X509Certificate;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.atomic.AtomicReference;
import org.junit.jupiter.api.Test;
import reactor.core.publisher.Sinks;

/** Certificates that change while connections and streams stay open. */
class RotationTest extends ColonyFixture {
    @Beamable(nonRepudiable = true)
    record Step(int number) {}

    private static final DevCa SUCCESSOR = DevCa.create("successor", Profile.DEFAULT);

    /** An identity that the test replaces. */
    private static final class Keys {
        private final AtomicReference<Identity> next;
        private final Reloadable<Identity> identity;

        Keys(Identity first) {
            next = new AtomicReference<>(first);
            identity = Reloadable.onDemand("keys", next::get);
        }

        void become(Identity other) {
            next.set(other);
            assertThat(identity.reload()).isTrue();
        }

        Security.Builder security() {
            return Security.builder().identity(identity);
        }
    }

    @Test
    void colonyOutlivesANewKeyAndThenANewIssuerOnBothSides() throws InvalidKeyException {
        Identity renewed = HIVES.issue("hive");
        Identity moved = underAnotherIssuer(renewed);
        Keys gatewayKeys = new Keys(GATEWAY);
        Keys hiveKeys = new Keys(HIVE);
        ClusterBuilder builder = gateway(
                        server().security(gatewayKeys.security().build()))
                .trustStore(TrustStore.of(HIVES.certificate(), moved.certificate()));
        // No lease lapses, so no eviction replaces a connection by chance.
        builder.nanoClock = () -> 0;
        Cluster gateway = closing(builder.start());
        Hive hive = join(
                hive(gateway, server().security(hiveKeys.security().build()).servlet(answering("a", "")))
                        .trustStore(TrustStore.of(GATEWAYS.certificate(), SUCCESSOR.certificate()))
                        .registrationInterval(Duration.ofMillis(50)));

        for (Identity next : List.of(renewed, moved)) {
            hiveKeys.become(next);
            until(() -> gateway.hives().get(0).signer().equals(next.certificate()));
        }
        gatewayKeys.become(SUCCESSOR.issue("gateway", "127.0.0.1"));

        assertThat(result(gateway.list(hive.server().address()))).hasSize(1);
        assertThat(events).isEmpty();
    }

    private static Identity underAnotherIssuer(Identity identity) throws InvalidKeyException {
        Instant now = Instant.now();
        X509Certificate certificate = CertificateDraft.selfSigned(
                        "hive",
                        ParsedPublicKey.of(identity.certificate()),
                        new Validity(now.minusSeconds(3600), now.plusSeconds(3600)))
                .sign(new CertificateSigner(identity.signer(), identity.algorithm(), DigestAlgorithm.SHA_256));
        return Identity.of(List.of(certificate), identity.insecurePrivateKey().orElseThrow());
    }

    @Test
    void signedStreamFollowsARenewalButKeepsItsSignerWhenTheIssuerChanges() {
        BlockingQueue<X509Certificate> signers = new LinkedBlockingQueue<>();
        Server server = start(server().security(Security.builder()
                        .identity(GATEWAY)
                        .trustStore(TrustStore.of(CLIENTS.certificate(), SUCCESSOR.certificate()))
                        .build())
                .servlet(Servlet.builder("count", Step.class, Long.class)
                        .handleStream((steps, exchange) -> flux(steps)
                                .doOnNext(step -> signers.add(exchange.signer().orElseThrow()))
                                .count()
                                .toFuture())));
        Keys keys = new Keys(ADA);
        Client client = closing(Client.builder(server.address())
                .security(keys.security().trustStore(GATEWAYS.trustStore()).build())
                .build());
        Sinks.Many<Step> steps = Sinks.many().unicast().onBackpressureBuffer();
        CompletableFuture<Long> count = client.servlet("count", Step.class, Long.class).stream(flow(steps.asFlux()));
        Identity renewed = CLIENTS.issue("ada");

        steps.tryEmitNext(new Step(1));
        assertThat(take(signers)).isEqualTo(ADA.certificate());
        for (Identity next : List.of(renewed, SUCCESSOR.issue("ada"))) {
            keys.become(next);
            steps.tryEmitNext(new Step(2));
            assertThat(take(signers)).isEqualTo(renewed.certificate());
        }
        steps.tryEmitComplete();

        assertThat(result(count)).isEqualTo(3);
    }
}
