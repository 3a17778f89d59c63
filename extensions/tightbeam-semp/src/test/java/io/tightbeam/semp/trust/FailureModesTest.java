package io.tightbeam.semp.trust;

import static org.assertj.core.api.Assertions.assertThat;

import io.tightbeam.crypto.DevCa;
import io.tightbeam.crypto.Identity;
import io.tightbeam.crypto.Profile;
import io.tightbeam.semp.RawPeer;
import io.tightbeam.semp.Term;
import io.tightbeam.semp.internal.etf.EtfWriter;
import io.tightbeam.semp.internal.net.Fault;
import io.tightbeam.semp.internal.net.Fields;
import io.tightbeam.semp.internal.net.Refusal;
import io.tightbeam.transport.Deadline;
import java.io.IOException;
import java.net.InetAddress;
import java.net.Socket;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.Collections;
import java.util.HashMap;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** Each way in which a server ends a connection: what the peer sees, what is counted, and what it costs the peer. */
class FailureModesTest extends TrustFixture {
    private TrustServer server;

    private TrustServer start(TrustServerBuilder builder) {
        server = closing(builder.start());
        return server;
    }

    private void expect(RawPeer peer, String reason, String name, int suspicion) throws IOException {
        peer.expectSilentClose();
        expectOnly(server, reason);
        assertThat(standing(name).suspicion()).isEqualTo(suspicion);
    }

    @Test
    void silenceEarnsATokenThatServesLaterConnections() throws Exception {
        server = issuingTo(1, server());
        RawPeer first = dial(server, BOB);
        byte[] token = first.receive().expect("token_issue").exactly(2).bytes("token", 48, 48);
        assertThat(first.send(call("math", "add", 1, 2)).receive())
                .isEqualTo(Fields.message("result").with("value", 3));
        first.send(call("math", "add", 1, 2)).expectSilentClose();

        for (int i = 0; i < 2; i++) {
            assertThat(present(server, BOB, token)
                            .send(call("math", "add", i, 2).with("unknown", 1))
                            .receive()
                            .integer("value", 0, 9))
                    .isEqualTo(i + 2);
        }
        assertThat(server.served()).isEqualTo(3);
    }

    @Test
    void aCastRunsAndGetsNothingEvenIfItsSenderLeavesAtOnce() throws Exception {
        start(server());
        ready(server, ALICE).send(call("test", "note", 1).withAtom("t", "cast")).expectSilentClose();
        assertThat(ran).containsExactly(Term.of(1));
        // The close reaches the server at another point of its handshake each time.
        for (int i = 2; i <= 50; i++) {
            int casts = i;
            ready(server, ALICE)
                    .send(call("test", "note", i).withAtom("t", "cast"))
                    .close();
            until(() -> ran.size() == casts || !server.failures().isEmpty());
            assertThat(server.failures()).isEmpty();
        }
    }

    @Test
    void aPeerOutsideTheAllowlistGetsNoToken() throws Exception {
        expect(dial(start(server()), STRANGER), "whitelist_reject", "alice", 0);
    }

    @Test
    void aPeerRemovedFromTheAllowlistLosesItsOpenConnection() throws Exception {
        RawPeer peer = dial(server = issuingTo(1, server()), ALICE);
        peer.receive();
        allowlist.set(Allowlist.empty().with("bob", BOB.certificate(), Permissions.any()));
        expect(peer.send(call("test", "note", 1)), "whitelist_reject", "bob", 0);
        assertThat(ran).isEmpty();
    }

    @Test
    void passingTheLimitQuarantinesUntilAResetAndRevokesTheToken() throws Exception {
        byte[] token = token(start(server()), BOB);
        for (int i = 1; i <= 4; i++) {
            assertThat(standing("bob").isQuarantined()).isFalse();
            present(server, BOB, token).send(call("test", "note", i)).expectSilentClose();
        }
        assertThat(standing("bob").isQuarantined()).isTrue();
        dial(server, BOB).expectSilentClose();
        assertThat(ready(server, ALICE)
                        .send(call("math", "add", 1, 1))
                        .receive()
                        .is("result"))
                .isTrue();

        assertThat(policy.reset("nobody")).isFalse();
        assertThat(policy.reset("bob")).isTrue();
        present(server, BOB, token).expectSilentClose();
        assertThat(ready(server, BOB).send(call("math", "add", 1, 1)).receive().is("result"))
                .isTrue();
        assertThat(server.failures())
                .isEqualTo(Map.of("permission_denied", 4L, "quarantined", 1L, "token_invalid", 1L));
    }

    @Test
    void successLowersSuspicionToZeroButLiftsNoQuarantine() throws Exception {
        ready(start(server()), BOB).send(call("test", "note", 1)).expectSilentClose();
        for (int i = 0; i < 2; i++) {
            ready(server, BOB).send(call("math", "add", 1, 1)).receive();
            assertThat(standing("bob").suspicion()).isZero();
        }
        Allowlist.Entry bob = policy.admit(BOB.certificate());
        IntStream.range(0, 9).forEach(i -> policy.raise(bob));
        policy.lower(bob);
        assertThat(standing("bob").isQuarantined()).isTrue();
    }

    @Test
    void aStolenTokenIsUselessAndHarmsNeitherPeer() throws Exception {
        byte[] token = token(start(server()), ALICE);
        token(server, BOB);
        expect(present(server, BOB, token), "token_invalid", "bob", 0);
        assertThat(present(server, ALICE, token)
                        .send(call("math", "add", 1, 1))
                        .receive()
                        .is("result"))
                .isTrue();
    }

    @Test
    void aTokenExpiresHoweverOftenItIsUsed() throws Exception {
        byte[] token = token(start(server()), ALICE);
        clock.advance(Duration.ofSeconds(119));
        present(server, ALICE, token).send(call("math", "add", 1, 1)).receive();
        clock.advance(Duration.ofSeconds(1));
        expect(present(server, ALICE, token), "token_invalid", "alice", 0);
    }

    @Test
    void aNewTokenVoidsTheLast() throws Exception {
        byte[] old = token(start(server()), ALICE);
        token(server, ALICE);
        expect(present(server, ALICE, old), "token_invalid", "alice", 0);
    }

    @Test
    void aRequestBeforeTheTokenIsAViolation() throws Exception {
        expect(dial(start(server()), ALICE).send(call("test", "note", 1)), "protocol_error", "alice", 1);
        assertThat(ran).isEmpty();
    }

    static Stream<byte[]> violations() {
        Fields good = call("test", "note", 1);
        Stream<Term> missing = good.term().entries().keySet().stream().map(key -> {
            Map<Term, Term> rest = new HashMap<>(good.term().entries());
            rest.remove(key);
            return new Term.MapOf(rest);
        });
        Stream<Term> wrong = Stream.of(
                        good.with("ver", 2),
                        good.with("req_id", new byte[11]),
                        good.with("a", 2),
                        good.with("m", "test"),
                        good.withAtom("f", ""),
                        good.with("opts", List.of()),
                        good.with("opts", Map.of(atom("timeout"), -1)),
                        good.withAtom("t", "result"),
                        call("test", "note", Collections.nCopies(256, 1).toArray()))
                .map(Fields::term);
        Stream<byte[]> malformed = Stream.of(
                        "", "00", "836a", "836dffffffff", "83" + "6801".repeat(100_000), "835000100000789c")
                .map(HexFormat.of()::parseHex);
        return Stream.concat(Stream.concat(missing, wrong).map(EtfWriter::write), malformed);
    }

    @ParameterizedTest(name = "{index}")
    @MethodSource("violations")
    void aMalformedRequestIsAViolation(byte[] frame) throws Exception {
        expect(ready(start(server()), ALICE).sendFrame(frame), "protocol_error", "alice", 1);
        assertThat(ran).isEmpty();
    }

    @Test
    void anOversizedFrameIsRefusedOnItsHeader() throws Exception {
        expect(
                ready(start(server()), ALICE)
                        .sendBytes(ByteBuffer.allocate(4).putInt((8 << 20) + 1).array()),
                "payload_too_large",
                "alice",
                1);
    }

    @Test
    void theFrameBeforeTheTokenMustBeSmall() throws Exception {
        expect(
                dial(start(server()), ALICE)
                        .sendBytes(ByteBuffer.allocate(4).putInt(4097).array()),
                "payload_too_large",
                "alice",
                1);
    }

    @Test
    void argumentsMayTakeFourMebibytesAndNoMore() throws Exception {
        int largest = (4 << 20) - Request.sizeOf(List.of(Term.of(new byte[0])));
        assertThat(ready(start(server()), ALICE)
                        .send(call("test", "echo", new byte[largest]))
                        .receive()
                        .bytes("value", 0, 8 << 20))
                .hasSize(largest);
        expect(ready(server, ALICE).send(call("test", "echo", new byte[largest + 1])), "payload_too_large", "alice", 1);
    }

    @Test
    void aSmallFrameOfManyTermsCannotOutgrowTheMemoryAllowed() throws Exception {
        start(server().maxMemory(2 << 20));
        expect(
                ready(server, ALICE)
                        .send(call("test", "note", Collections.nCopies(100_000, new Term.Tuple(List.of())))),
                "busy",
                "alice",
                0);
        assertThat(ready(server, ALICE)
                        .send(call("test", "echo", new byte[200_000]))
                        .receive()
                        .is("result"))
                .isTrue();
    }

    @Test
    void theForbiddenGuardComesBeforePermissions() throws Exception {
        expect(ready(start(server()), BOB).send(call("os", "cmd", "id")), "forbidden_mfa", "bob", 1);
        ready(server, ALICE).send(call("erlang", "apply", 1, 2, 3)).expectSilentClose();
        assertThat(server.failures()).isEqualTo(Map.of("forbidden_mfa", 2L));
    }

    @Test
    void aPermissionIsForOneArity() throws Exception {
        start(server().function("math", "add", 3, (arguments, peer) -> ran.add(3)));
        expect(ready(server, BOB).send(call("math", "add", 1, 2, 3)), "permission_denied", "bob", 1);
        assertThat(ran).isEmpty();
    }

    @Test
    void anyPermitsOnlyWhatIsRegistered() throws Exception {
        expect(
                ready(start(server()), ALICE).send(call("java.lang.System", "exit", 1)),
                "permission_denied",
                "alice",
                1);
    }

    @Test
    void aFunctionThatThrowsTellsThePeerNothing() throws Exception {
        expect(ready(start(server()), ALICE).send(call("test", "fail")), "user_code_error", "alice", 1);
    }

    @Test
    void aResultTooLargeForAFrameIsTheFunctionsError() throws Exception {
        start(server().function("test", "vast", 0, (arguments, peer) -> new byte[8 << 20]));
        expect(ready(server, ALICE).send(call("test", "vast")), "user_code_error", "alice", 1);
    }

    @Test
    void aFunctionThatOverrunsIsInterrupted() throws Exception {
        start(server().callTimeout(Duration.ofMillis(700)));
        expect(
                ready(server, ALICE).send(call("test", "hang").with("opts", Map.of(atom("timeout"), 600_000))),
                "call_timeout",
                "alice",
                1);
        until(() -> ran.contains("interrupted"));
    }

    @Test
    void waitingInOurQueueIsNotHeldAgainstThePeer() throws Exception {
        start(server().maxThreads(1).callTimeout(Duration.ofMinutes(1)));
        ready(server, ALICE).send(call("test", "hang"));
        until(() -> ran.contains("hanging"));
        ready(server, BOB)
                .send(call("math", "add", 1, 1).with("opts", Map.of(atom("timeout"), 50)))
                .expectSilentClose();
        assertThat(server.failures()).isEqualTo(Map.of("busy", 1L));
        assertThat(standing("bob").suspicion()).isZero();
        server.shared.runner().close();
    }

    @Test
    void anOverrunAfterWaitingInOurQueueIsNotHeldAgainstThePeer() throws Exception {
        Runner runner = new Runner(1, 1);
        closing(runner::close);
        Mfa mfa = new Mfa("m", "f", 0);
        CompletableFuture<byte[]> ahead = new CompletableFuture<>();
        runner.run(mfa, Deadline.after(Duration.ofMinutes(1)), ahead::get);

        var queued = runner.run(mfa, Deadline.after(Duration.ofMillis(500)), new CompletableFuture<byte[]>()::get);
        ahead.complete(new byte[0]);

        assertThat(queued.handle((result, failure) -> Refusal.of(failure).fault())
                        .join())
                .isEqualTo(Fault.BUSY);
    }

    @Test
    void aFunctionThatOurClosingInterruptsIsNotHeldAgainstThePeer() throws Exception {
        RawPeer peer =
                ready(start(server().callTimeout(Duration.ofMinutes(1))), ALICE).send(call("test", "hang"));
        until(() -> ran.contains("hanging"));

        server.shared.runner().close();

        expect(peer, "busy", "alice", 0);
    }

    @Test
    void aTokenThatCrossesANewOneIsOnlyStale() throws Exception {
        byte[] old = token(server = issuingTo(1, server()), ALICE);
        RawPeer slow = dial(server, ALICE);
        slow.receive().expect("token_issue");

        expect(slow.send(Fields.message("token_present").with("token", old)), "token_invalid", "alice", 0);
    }

    @Test
    void aRequestThatNeverComesTimesOut() throws Exception {
        expect(ready(start(server().callTimeout(Duration.ofMillis(200))), ALICE), "first_frame_timeout", "alice", 1);
    }

    @Test
    void halfAFirstFrameIsNotSilence() throws Exception {
        CompletableFuture<Boolean> sent = new CompletableFuture<>();
        TrustServerBuilder builder = server().firstFrameTimeout(Duration.ofMillis(600));
        // The timeout starts only once the bytes are there.
        builder.firstFrameWait = usual -> sent.thenApply(done -> usual).join();
        closing(() -> sent.complete(true));
        RawPeer peer = dial(start(builder), ALICE).sendBytes(new byte[] {0, 0, 0, 9, -125});
        sent.complete(true);
        expect(peer, "first_frame_timeout", "alice", 1);
    }

    @Test
    void aHandshakeThatNeverEndsTimesOut() throws Exception {
        Socket silent = closing(new Socket(
                "127.0.0.1",
                start(server().handshakeTimeout(Duration.ofMillis(200))).port()));
        expectOnly(server, "tls_timeout");
        silent.setSoTimeout(30_000);
        assertThat(silent.getInputStream().readAllBytes()).hasSizeLessThan(30);
    }

    @Test
    void anotherApplicationProtocolIsRefused() throws Exception {
        expect(closing(RawPeer.dial(start(server()).port(), ALICE, "h2")), "alpn_mismatch", "alice", 0);
    }

    @Test
    void noApplicationProtocolIsRefused() throws Exception {
        expect(closing(RawPeer.dial(start(server()).port(), ALICE)), "alpn_mismatch", "alice", 0);
    }

    @Test
    void tls12IsRefused() throws Exception {
        expect(
                closing(RawPeer.dial("TLSv1.2", start(server()).port(), ALICE, "trust/1")),
                "tls_verify_failed",
                "alice",
                0);
    }

    @Test
    void aClientWithoutACertificateIsRefused() throws Exception {
        expect(dial(start(server()), null), "tls_verify_failed", "alice", 0);
    }

    @Test
    void aListedCertificateMustStillPassTheTrustStore() throws Exception {
        Identity foreign = DevCa.create("nodes", Profile.STANDARD).issue("alice");
        allowlist.set(Allowlist.empty().with("alice", foreign.certificate(), Permissions.any()));
        expect(dial(start(server()), foreign), "tls_verify_failed", "alice", 0);
    }

    @Test
    void anExpiredCertificateIsRefused() throws Exception {
        clock.advance(Duration.ofDays(366));
        expect(dial(start(server()), ALICE), "tls_verify_failed", "alice", 0);
    }

    @Test
    void oneAddressMayHoldHalfOfTheConnections() throws Exception {
        start(server().maxConnections(2).handshakeTimeout(Duration.ofMinutes(1)));
        Socket hog = closing(new Socket("127.0.0.1", server.port(), InetAddress.getByName("127.0.0.2"), 0));
        Socket second = closing(new Socket("127.0.0.1", server.port(), InetAddress.getByName("127.0.0.2"), 0));
        second.setSoTimeout(30_000);
        assertThat(second.getInputStream().read()).isEqualTo(-1);
        expectOnly(server, "busy");
        assertThat(ready(server, ALICE)
                        .send(call("math", "add", 1, 1))
                        .receive()
                        .is("result"))
                .isTrue();
        hog.close();
    }
}
