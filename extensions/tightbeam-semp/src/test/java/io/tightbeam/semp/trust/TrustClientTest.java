package io.tightbeam.semp.trust;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowable;

import io.tightbeam.crypto.DevCa;
import io.tightbeam.crypto.Identity;
import io.tightbeam.crypto.Profile;
import io.tightbeam.crypto.Security;
import io.tightbeam.semp.RawPeer;
import io.tightbeam.semp.Term;
import io.tightbeam.semp.internal.net.Fields;
import io.tightbeam.transport.CallException;
import io.tightbeam.transport.Status;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.net.UnknownHostException;
import java.nio.channels.SocketChannel;
import java.time.Duration;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class TrustClientTest extends TrustFixture {
    private static final Fields TOKEN = Fields.message("token_issue").with("token", new byte[48]);

    private TrustClientBuilder to(String address) {
        return TrustClient.builder(address, keys(ALICE)).clock(clock);
    }

    private static void expect(CallException failure, Status status, String reason, boolean unprocessed) {
        assertThat(failure.reason()).startsWith(reason + ":");
        assertThat(failure.status()).isEqualTo(status);
        assertThat(failure.isUnprocessed()).isEqualTo(unprocessed);
    }

    private static CallException failureOf(CompletableFuture<?> call) {
        return (CallException) catchThrowable(call::join).getCause();
    }

    private ServerSocket listener() throws IOException {
        return closing(new ServerSocket(0, 50, InetAddress.getLoopbackAddress()));
    }

    @Test
    void concurrentFirstCallsShareOneToken() {
        TrustServer server = issuingTo(1, server());
        TrustClient client = closing(to(server.address()).build());
        List<CompletableFuture<Term>> sums = IntStream.range(0, 8)
                .mapToObj(i -> client.callAsync("math", "add", i, 1))
                .toList();
        assertThat(sums).extracting(sum -> sum.join().as(int.class)).containsExactly(1, 2, 3, 4, 5, 6, 7, 8);
        assertThat(server.failures()).isEmpty();
    }

    @Test
    void presentsItsTokenUntilNineTenthsOfItsLifeAndThenFallsSilent() throws Exception {
        ServerSocket listener = listener();
        TrustClient client = closing(to("127.0.0.1:" + listener.getLocalPort()).build());
        for (int seconds : new int[] {0, 107, 1}) {
            clock.advance(Duration.ofSeconds(seconds));
            CompletableFuture<Term> result = client.callAsync("m", "f", "x");
            try (RawPeer server = RawPeer.accept(listener, SERVER, "trust/1")) {
                if (seconds == 107) {
                    assertThat(server.receive()).isEqualTo(TOKEN.withAtom("t", "token_present"));
                } else {
                    server.send(TOKEN);
                }
                Request request = Request.read(server.receive());
                assertThat(request)
                        .isEqualTo(new Request(
                                false,
                                new Mfa("m", "f", 1),
                                List.of(Term.of("x")),
                                Optional.of(Duration.ofSeconds(20))));
                server.send(Fields.message("result").with("value", seconds));
                assertThat(result.join()).isEqualTo(Term.of(seconds));
            }
        }
    }

    @Test
    void afterARestartOneCallFailsAndTheNextEarnsANewToken() {
        TrustServer first = closing(server().start());
        TrustClient client = client(first, ALICE);
        first.close();
        // The first connection presents the stale token, and the second stays silent.
        TrustServer second = issuingTo(2, server(first.address()));

        // A refusal that overtakes the request lets the client try again by itself.
        CallException stale = failure(() -> client.call("test", "note", 1));
        assertThat(stale == null ? "retried" : stale.reason()).matches("retried|closed: .*");
        assertThat(ran).hasSize(stale == null ? 1 : 0);
        assertThat(client.call("math", "add", 1, 2)).isEqualTo(Term.of(3));
        assertThat(second.failures()).isEqualTo(Map.of("token_invalid", 1L));
        assertThat(standing("alice").suspicion()).isZero();
    }

    @Test
    void aCastWaitsToSeeItsTokenRefusedAndIsSentOnce() throws Exception {
        ServerSocket listener = listener();
        TrustClientBuilder builder = to("127.0.0.1:" + listener.getLocalPort());
        CompletableFuture<Duration> handshake = new CompletableFuture<>();
        builder.refusalWait = took -> {
            handshake.complete(took);
            return PATIENCE;
        };
        TrustClient client = closing(builder.build());
        client.tokens
                .claim()
                .ticket()
                .complete(client.tokens.ticket((InetSocketAddress) listener.getLocalSocketAddress(), new byte[48]));
        CompletableFuture<Void> sent = client.cast("m", "f");
        try (RawPeer restarted = RawPeer.accept(listener, SERVER, "trust/1")) {
            restarted.receive().expect("token_present");
            assertThat(handshake.join()).isPositive();
            assertThat(sent).isNotDone();
        }
        try (RawPeer again = RawPeer.accept(listener, SERVER, "trust/1")) {
            assertThat(Request.read(again.send(TOKEN).receive()).cast()).isTrue();
            assertThat(sent).succeedsWithin(Duration.ofSeconds(30));
        }
    }

    @ParameterizedTest
    @CsvSource({"1, 50", "500, 500", "4000, 1000"})
    void aSlowHandshakeMakesACastWaitAsLongForARefusal(int handshakeMillis, int waitMillis) {
        assertThat(to("127.0.0.1:1").refusalWait.apply(Duration.ofMillis(handshakeMillis)))
                .hasMillis(waitMillis);
    }

    @Test
    void aCastSurvivesTheClientClosingAtOnce() {
        TrustClient client = client(closing(server().start()), ALICE);
        client.cast("test", "note", 5);
        client.close();
        assertThat(ran).containsExactly(Term.of(5));
        assertThat(failure(() -> client.call("test", "note", 6)).reason()).isEqualTo("The client is closed");
    }

    @Test
    void aCallThatMayHaveRunIsNeverRepeated() {
        TrustClient client = client(closing(server().start()), ALICE);
        expect(failure(() -> client.call("test", "fail")), Status.UNAVAILABLE, "closed", false);
        assertThat(ran).containsExactly("fail");
    }

    @Test
    void aPeerOutsideTheAllowlistKnowsThatNothingRan() {
        TrustClient client =
                closing(TrustClient.builder(closing(server().start()).address(), keys(STRANGER))
                        .build());
        expect(failure(() -> client.call("math", "add", 1, 2)), Status.UNAVAILABLE, "closed", true);
    }

    @Test
    void anUntrustedClientLearnsOfTheAlert() {
        Identity foreign = DevCa.create("other", Profile.STANDARD).issue("alice");
        TrustClient client =
                closing(TrustClient.builder(closing(server().start()).address(), keys(foreign))
                        .build());
        CallException failure = failure(() -> client.call("math", "add", 1, 2));
        // The server's close can overtake its alert.
        assertThat(failure.reason()).matches("(tls_verify_failed|closed): .*");
        assertThat(failure.isUnprocessed()).isTrue();
    }

    @Test
    void refusesAServerOfAnotherName() {
        TrustClient client = closing(
                to(closing(server().start()).address()).serverName("other.test").build());
        expect(failure(() -> client.call("test", "note", 1)), Status.UNAUTHORIZED, "tls_verify_failed", true);
    }

    @Test
    void refusesAServerThatAgreesNoProtocol() throws Exception {
        ServerSocket listener = listener();
        CompletableFuture<Term> result =
                closing(to("127.0.0.1:" + listener.getLocalPort()).build()).callAsync("m", "f");
        closing(RawPeer.accept(listener, SERVER)).expectSilentClose();
        expect(failureOf(result), Status.UNAVAILABLE, "alpn_mismatch", true);
    }

    @Test
    void judgesWhatAServerAnswers() throws Exception {
        ServerSocket listener = listener();
        Map<String, byte[]> replies = Map.of(
                "protocol_error", new byte[] {0, 0, 0, 1, 7},
                "payload_too_large", new byte[] {-1, -1, -1, -1},
                "user_code_error", HexFormat.of().parseHex("00000010" + "83740000000177017477056572726f72"));
        for (var reply : replies.entrySet()) {
            CompletableFuture<Term> result =
                    closing(to("127.0.0.1:" + listener.getLocalPort()).build()).callAsync("m", "f");
            RawPeer server =
                    closing(RawPeer.accept(listener, SERVER, "trust/1")).send(TOKEN);
            server.receive();
            server.sendBytes(reply.getValue());
            expect(
                    failureOf(result),
                    reply.getKey().startsWith("user") ? Status.FAILED : Status.INVALID,
                    reply.getKey(),
                    false);
        }
    }

    @Test
    void oneDeadlineCoversASilentServer() throws IOException {
        TrustClient client = closing(to("127.0.0.1:" + listener().getLocalPort())
                .deadline(Duration.ofMillis(200))
                .build());
        expect(failure(() -> client.call("m", "f")), Status.TIMEOUT, "timeout", true);
    }

    @Test
    void aCallThatEndsBeforeItsTokenComesStillEarnsItForTheNext() throws Exception {
        ServerSocket listener = listener();
        TrustClient client = closing(to("127.0.0.1:" + listener.getLocalPort())
                .deadline(Duration.ofMillis(200))
                .build());
        expect(failure(() -> client.call("m", "f")), Status.TIMEOUT, "timeout", true);

        closing(RawPeer.accept(listener, SERVER, "trust/1")).send(TOKEN).expectSilentClose();

        assertThat(client.tokens.claim().ticket()).isCompleted();
    }

    @Test
    void aCancelledCastIsNotSent() throws Exception {
        ServerSocket listener = listener();

        closing(to("127.0.0.1:" + listener.getLocalPort()).build())
                .cast("m", "f")
                .cancel(false);

        closing(RawPeer.accept(listener, SERVER, "trust/1")).send(TOKEN).expectSilentClose();
    }

    @Test
    void aNewTokenInPlaceOfTheResultMeansThatOursCameTooLate() throws Exception {
        ServerSocket listener = listener();
        CompletableFuture<Term> result =
                closing(to("127.0.0.1:" + listener.getLocalPort()).build()).callAsync("m", "f");
        RawPeer server = closing(RawPeer.accept(listener, SERVER, "trust/1")).send(TOKEN);
        server.receive();

        server.send(TOKEN);

        expect(failureOf(result), Status.UNAVAILABLE, "token_invalid", false);
    }

    @Test
    void cancellingClosesTheConnection() throws Exception {
        ServerSocket listener = listener();
        CompletableFuture<Term> result = closing(to("127.0.0.1:" + listener.getLocalPort())
                        .deadline(Duration.ofHours(1))
                        .build())
                .callAsync("m", "f");
        RawPeer server = closing(RawPeer.accept(listener, SERVER, "trust/1")).send(TOKEN);
        server.receive();
        result.cancel(false);
        server.expectSilentClose();
    }

    @Test
    void anUnknownNameAndARefusedPortBothFailToConnect() throws IOException {
        TrustClientBuilder unknown = to("ledger.test:6464");
        unknown.resolver = host -> {
            throw new UnknownHostException(host);
        };
        // Bound but not listening, so that no other test's server can be given the port.
        Socket gone = closing(new Socket());
        gone.bind(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0));
        for (TrustClientBuilder builder : List.of(unknown, to("127.0.0.1:" + gone.getLocalPort()))) {
            expect(failure(() -> closing(builder.build()).call("m", "f")), Status.UNAVAILABLE, "connect_failed", true);
        }
    }

    @Test
    void staysWithTheNextAddressWhileTheFirstHangsAndTheSecondRefuses() throws Exception {
        ServerSocket listener = listener();
        ServerSocket full = closing(new ServerSocket(listener.getLocalPort(), 1, InetAddress.getByName("127.0.0.2")));
        for (int i = 0; i < 4; i++) {
            SocketChannel filler = closing(SocketChannel.open());
            filler.configureBlocking(false);
            filler.connect(full.getLocalSocketAddress());
        }
        TrustClientBuilder builder = to("ledger.test:" + listener.getLocalPort());
        builder.resolver = host -> {
            ran.add(host);
            return List.of(full.getInetAddress(), InetAddress.getByName("127.0.0.3"), listener.getInetAddress());
        };
        // A client that waited for the first address to fail would never come.
        builder.connectTimeout = Duration.ofHours(1);
        TrustClient client = closing(builder.build());

        client.callAsync("m", "f");
        client.callAsync("m", "f");

        try (RawPeer first = RawPeer.accept(listener, SERVER, "trust/1")) {
            first.send(TOKEN).receive().expect("call");
        }
        RawPeer second = closing(RawPeer.accept(listener, SERVER, "trust/1"));
        second.receive().expect("token_present");
        second.receive().expect("call");
        assertThat(ran).containsExactly("ledger.test");
    }

    @Test
    void refusesLocallyWhatWouldOnlyEarnSuspicion() {
        TrustClient client = closing(to("127.0.0.1:1").build());
        assertThatThrownBy(() -> client.call("os", "cmd", "id")).hasMessageContaining("forbids os:cmd/1");
        assertThatThrownBy(() -> client.cast("m", "f", new byte[4 << 20]))
                .hasMessageContaining("size of the arguments");
        assertThatThrownBy(() -> to("ledger")).hasMessageContaining("host:port");
        assertThatThrownBy(
                        () -> TrustClient.builder("ledger:1", Security.none()).build())
                .hasMessageContaining("no trust store");
        Security bitcoin = Security.builder()
                .identity(DevCa.create("ca", Profile.DEFAULT).issue("a"))
                .trustStore(CA.trustStore())
                .build();
        assertThatThrownBy(() -> TrustClient.builder("ledger:1", bitcoin).build())
                .hasMessageContaining("TLS cannot use");
    }
}
