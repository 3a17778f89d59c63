package io.tightbeam.servlet;

import static io.tightbeam.testing.Calls.failure;
import static io.tightbeam.testing.Calls.until;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.micrometer.observation.tck.TestObservationRegistry;
import io.tightbeam.crypto.Algorithm;
import io.tightbeam.crypto.DevCa;
import io.tightbeam.crypto.Identity;
import io.tightbeam.crypto.Profile;
import io.tightbeam.crypto.Security;
import io.tightbeam.testing.Calls;
import io.tightbeam.testing.Hex;
import io.tightbeam.testing.Logs;
import io.tightbeam.testing.Pki;
import io.tightbeam.testing.RawPeer;
import io.tightbeam.transport.Client;
import io.tightbeam.transport.ClientAuth;
import io.tightbeam.transport.ClientBuilder;
import io.tightbeam.transport.HandshakeException;
import io.tightbeam.transport.HandshakeException.Failure;
import io.tightbeam.transport.Limits;
import io.tightbeam.transport.Status;
import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.time.Clock;
import java.time.Duration;
import java.util.Random;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

class SecureConnectionTest extends ServerFixture {
    private static final Servlet WHO = text("who")
            .handle((text, exchange) -> exchange.peer()
                    .certificate()
                    .map(c -> c.getSubjectX500Principal().getName())
                    .orElse("anonymous"));

    private final Pki pki = Pki.of(Profile.STANDARD);

    static Stream<Arguments> everyCombination() {
        return Profile.builtIn().stream()
                .flatMap(profile -> Stream.of("ecies", "cms", "tls")
                        .filter(handshake -> !handshake.equals("tls")
                                || (profile != Profile.DEFAULT && profile != Profile.POST_QUANTUM))
                        .flatMap(handshake ->
                                Stream.of(ClientAuth.values()).map(auth -> Arguments.of(profile, handshake, auth))));
    }

    private Server bank(String handshake) {
        return start(server().security(pki.as(pki.bank())).handshake(handshake).servlet(WHO));
    }

    private CompletableFuture<String> ask(ClientBuilder client) {
        return closing(client.build())
                .servlet("who", String.class, String.class)
                .callAsync("");
    }

    private ClientBuilder client(Server server, String handshake, Security security) {
        return Client.builder(server.address()).handshake(handshake).security(security);
    }

    private static void assertRefused(CompletableFuture<?> call, Status status, Failure kind) {
        assertFails(call, status, true);
        assertThat(failure(call).getCause())
                .isInstanceOfSatisfying(
                        HandshakeException.class,
                        cause -> assertThat(cause.failure())
                                .as(cause.getMessage())
                                .isEqualTo(kind));
    }

    @ParameterizedTest
    @MethodSource("everyCombination")
    void completesOverTcp(Profile profile, String handshake, ClientAuth auth) {
        Pki keys = Pki.of(profile);
        Server server = start(server().security(keys.as(keys.bank()))
                .handshake(handshake)
                .clientAuth(auth)
                .servlet(WHO)
                .servlet(Servlet.echo()));
        Client ada = closing(client(server, handshake, keys.as(keys.ada())).build());
        byte[] large = new byte[300_000];
        new Random(1).nextBytes(large);

        assertThat(ada.servlet("who", String.class, String.class).call(""))
                .contains(auth == ClientAuth.NONE ? "anonymous" : "CN=ada");
        assertThat(ada.servlet("echo", byte[].class, byte[].class).call(large)).isEqualTo(large);
        var anonymous = ask(client(server, handshake, keys.trusting().build()));
        if (auth == ClientAuth.NEED) {
            assertFails(anonymous, Status.UNAUTHORIZED, true);
        } else {
            assertThat(Calls.result(anonymous)).isEqualTo("anonymous");
        }
    }

    @ParameterizedTest
    @ValueSource(strings = {"ecies", "cms", "tls"})
    void singleFlightAndInProcessConnectionsAreSecuredToo(String handshake) {
        Server local = start(Server.builder("inprocess:secure")
                .security(pki.as(pki.bank()))
                .handshake(handshake)
                .servlet(WHO));

        assertThat(Calls.result(ask(client(local, handshake, pki.as(pki.ada())))))
                .contains("CN=ada");
        assertThat(Calls.result(ask(
                        client(bank(handshake), handshake, pki.as(pki.ada())).multiplexed(false))))
                .contains("CN=ada");
    }

    @ParameterizedTest
    @ValueSource(strings = {"ecies", "cms", "tls"})
    void strangersAreRefusedInBothDirections(String handshake) {
        DevCa other = DevCa.create("other", Profile.STANDARD);
        Server server = start(server().security(pki.as(pki.bank()))
                .handshake(handshake)
                .clientAuth(ClientAuth.WANT)
                .servlet(WHO));

        assertRefused(
                ask(client(server, handshake, pki.as(other.issue("ada")))),
                Status.UNAUTHORIZED,
                Failure.CERTIFICATE_VALIDATION_FAILED);
        assertRefused(
                ask(client(
                        server,
                        handshake,
                        pki.trusting().trustStore(other.trustStore()).build())),
                Status.UNAUTHORIZED,
                Failure.CERTIFICATE_VALIDATION_FAILED);
        assertRefused(
                ask(client(server, handshake, pki.as(pki.ada()))
                        .clock(Clock.offset(Clock.systemUTC(), Duration.ofDays(20_000)))),
                Status.UNAUTHORIZED,
                Failure.CERTIFICATE_VALIDATION_FAILED);
    }

    @ParameterizedTest
    @ValueSource(strings = {"ecies", "cms", "tls"})
    void serverMustBearTheNameDialled(String handshake) {
        Server impostor = start(server().security(pki.as(pki.ca().issue("shop", "shop.test")))
                .handshake(handshake)
                .servlet(WHO));
        Supplier<ClientBuilder> ada = () -> client(impostor, handshake, pki.as(pki.ada()));

        assertRefused(ask(ada.get()), Status.UNAUTHORIZED, Failure.CERTIFICATE_VALIDATION_FAILED);
        assertThat(Calls.result(ask(ada.get().serverName("shop.test")))).contains("ada");
        assertThat(Calls.result(ask(ada.get().insecureAnyServerName()))).contains("ada");
    }

    @Test
    void keysAloneTurnEncryptionAndClientCertificatesOn() {
        Server server = start(server().security(pki.as(pki.bank())).servlet(WHO));

        assertThat(Calls.result(ask(Client.builder(server.address()).security(pki.as(pki.ada())))))
                .contains("ada");
        assertRefused(
                ask(Client.builder(server.address()).security(pki.trusting().build())),
                Status.UNAUTHORIZED,
                Failure.CERTIFICATE_REQUIRED);
    }

    @Test
    void mismatchedHandshakesSaySo() {
        Security ada = pki.as(pki.ada());

        assertRefused(ask(client(bank("cms"), "ecies", ada)), Status.UNAVAILABLE, Failure.INVALID_STATE);
        assertThat(failure(ask(client(bank("ecies"), "none", ada)))).hasMessageContaining("give both the same one");
        for (String[] pair : new String[][] {{"none", "ecies"}, {"tls", "ecies"}, {"ecies", "tls"}, {"none", "tls"}}) {
            assertThat(failure(ask(client(bank(pair[0]), pair[1], ada)))).hasCauseInstanceOf(HandshakeException.class);
        }
    }

    @Test
    void cleartextSentToTlsStaysOutOfTheLog() {
        Logs logs = closing(new Logs());
        Client plain = closing(Client.builder(bank("tls").address()).build());

        failure(plain.defaultServlet(String.class, String.class).callAsync("secret"));

        assertThat(logs.text()).contains("handshake").doesNotContain("secret", Hex.of("secret".getBytes(UTF_8)));
    }

    @Test
    void profilesThatDoNotMeetAreReported() {
        Pki high = Pki.of(Profile.HIGH);

        assertRefused(
                ask(client(bank("ecies"), "ecies", high.as(high.ada()))),
                Status.UNAVAILABLE,
                Failure.UNSUPPORTED_PROFILE);
    }

    @Test
    void silentAndDrippingPeersMeetOneDeadline() throws IOException {
        Limits brief = Limits.defaults().withHandshakeTimeout(Duration.ofMillis(200));
        Server server =
                start(server().security(pki.as(pki.bank())).limits(brief).servlet(WHO));
        try (RawPeer silent = new RawPeer(server.port());
                RawPeer dripping = new RawPeer(server.port());
                ServerSocket mute = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
            dripping.send(Hex.bytes("a0823000"));
            until(() -> {
                dripping.send(new byte[1]);
                return dripping.socket.getInputStream().available() > 0;
            });

            assertThat(Hex.of(dripping.readRecord())).isEqualTo("a007ac0530030a0109");
            assertThat(silent.readToEnd()).isEmpty();
            assertRefused(
                    ask(Client.builder("127.0.0.1:" + mute.getLocalPort())
                            .security(pki.as(pki.ada()))
                            .limits(brief)),
                    Status.UNAVAILABLE,
                    Failure.TIMEOUT);
        }
    }

    @Test
    void slowSignerMeetsTheDeadlineAndCountsAsInProgress() {
        var stuck = new AtomicReference<>(CompletableFuture.completedFuture(true));
        AtomicInteger waiting = new AtomicInteger();
        Identity slow = Identity.of(pki.bank().chain(), (message, digest) -> {
            waiting.addAndGet(stuck.get().isDone() ? 0 : 1);
            Calls.result(stuck.get());
            return pki.bank().signer().sign(message, digest);
        });
        Limits limits = Limits.defaults().withMaxHandshakes(1).withHandshakeTimeout(Duration.ofSeconds(2));
        Server server = start(server().security(pki.as(slow)).limits(limits).servlet(WHO));
        stuck.set(new CompletableFuture<>());

        var first = ask(client(server, "ecies", pki.as(pki.ada())));
        until(() -> waiting.get() == 1);

        assertRefused(ask(client(server, "ecies", pki.as(pki.ada()))), Status.BUSY, Failure.BUSY);
        assertRefused(first, Status.UNAVAILABLE, Failure.TIMEOUT);
        stuck.get().complete(true);
        assertThat(Calls.result(ask(client(server, "ecies", pki.as(pki.ada())))))
                .contains("ada");
    }

    @Test
    void oversizedHandshakeMessageFailsOnItsHeader() throws IOException {
        try (RawPeer peer = new RawPeer(bank("ecies").port())) {
            peer.send(Hex.bytes("a0824001"));

            assertThat(Hex.of(peer.readToEnd())).isEqualTo("a007ac0530030a0107");
        }
    }

    @ParameterizedTest
    @ValueSource(strings = {"ecies", "tls"})
    void handshakesAreObservedAndProbesAreNot(String handshake) throws IOException {
        var registry = TestObservationRegistry.create();
        Server server = start(server().security(pki.as(pki.bank()))
                .handshake(handshake)
                .observations(registry)
                .servlet(WHO));
        Logs logs = closing(new Logs());
        for (int i = 0; i < 10; i++) {
            try (RawPeer probe = new RawPeer(server.port())) {
                probe.socket.setSoLinger(i % 2 == 0, 0);
            }
        }

        Calls.result(ask(client(server, handshake, pki.as(pki.ada()))));

        until(() -> server.connections() == 1);
        assertThat(logs.aboveDebug()).isEmpty();
        assertThat(registry)
                .hasNumberOfObservationsWithNameEqualTo("tightbeam.handshakes", 1)
                .hasAnObservationWithAKeyValue("result", "accepted");
    }

    @Test
    void settingsThatCannotWorkStopTheStart() {
        Pki koblitz = Pki.of(Profile.DEFAULT);
        Security noTrust = Security.builder()
                .profile(Profile.STANDARD)
                .identity(pki.bank())
                .build();

        assertThatThrownBy(server().handshake("ecies")::start).hasMessageContaining("give it an identity");
        assertThatThrownBy(server().security(pki.trusting().build())::start)
                .hasMessageContaining("would serve in cleartext");
        assertThatThrownBy(server().security(noTrust).clientAuth(ClientAuth.NEED)::start)
                .hasMessageContaining("no trust store");
        assertThatThrownBy(server().handshake("none").clientAuth(ClientAuth.NEED)::start)
                .hasMessageContaining("cannot check");
        assertThatThrownBy(server().security(koblitz.as(koblitz.bank())).handshake("tls")::start)
                .hasMessageContaining("TLS cannot use");
        assertThatThrownBy(server().handshake("ssl")::start)
                .hasMessage("Handshake 'ssl' is not one of ecies, cms, tls or none");
        assertThatThrownBy(Client.builder("localhost:1").handshake("cms")::build)
                .hasMessageContaining("no trust store");
        assertThatThrownBy(Security.builder().identity(pki.bank())::build)
                .hasMessageContaining("set the profile to one of [standard]");
        assertThatThrownBy(Security.builder().deny(Algorithm.named("sha3_256"))::build)
                .hasMessageContaining("which is denied");
    }

    @ParameterizedTest
    @CsvSource({"ecies,false", "ecies,true", "tls,false"})
    void refusedOversizedRequestOrReplyUsesUpNoRecord(String handshake, boolean multiplexed) {
        Limits small = Limits.defaults().withMaxMessageSize(400_000);
        Server server = start(server().security(pki.as(pki.bank()))
                .handshake(handshake)
                .limits(small)
                .servlet(text("sized").handle((text, exchange) -> "x".repeat(text.equals("large") ? 900_000 : 1))));
        var registry = TestObservationRegistry.create();
        var sized = closing(client(server, handshake, pki.as(pki.ada()))
                        .multiplexed(multiplexed)
                        .observations(registry)
                        .build())
                .defaultServlet(String.class, String.class);

        assertThat(sized.call("")).isEqualTo("x");
        assertFails(sized.callAsync("x".repeat(900_000)), Status.INVALID, true);
        assertFails(sized.callAsync("large"), Status.FAILED, false);

        assertThat(sized.call("")).isEqualTo("x");
        assertThat(registry).hasNumberOfObservationsWithNameEqualTo("tightbeam.handshakes", 1);
    }
}
