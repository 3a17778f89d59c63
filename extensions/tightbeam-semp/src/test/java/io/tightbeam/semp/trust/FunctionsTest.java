package io.tightbeam.semp.trust;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.tightbeam.cluster.Cluster;
import io.tightbeam.crypto.DigestAlgorithm;
import io.tightbeam.crypto.Identity;
import io.tightbeam.crypto.Security;
import io.tightbeam.crypto.internal.Certificates;
import io.tightbeam.frame.Beamable;
import io.tightbeam.hive.Hive;
import io.tightbeam.servlet.Server;
import io.tightbeam.servlet.ServerBuilder;
import io.tightbeam.servlet.Servlet;
import io.tightbeam.servlet.StatusException;
import io.tightbeam.transport.CallException;
import io.tightbeam.transport.Client;
import io.tightbeam.transport.ClientAuth;
import io.tightbeam.transport.Peer;
import io.tightbeam.transport.Status;
import io.tightbeam.transport.Verdict;
import java.time.Duration;
import java.util.HexFormat;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.function.BiFunction;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class FunctionsTest extends TrustFixture {
    record Payment(String to, long cents) {}

    record Receipt(long cents, String payer) {}

    @Beamable(nonRepudiable = true)
    record Signed(String text) {}

    private static String nameOf(Peer peer) {
        return peer.certificate().orElseThrow().getSubjectX500Principal().getName();
    }

    class Ledger {
        @TrustFunction(module = "ledger")
        CompletableFuture<Receipt> book(Peer caller, List<Payment> payments) {
            return CompletableFuture.supplyAsync(() ->
                    new Receipt(payments.stream().mapToLong(Payment::cents).sum(), nameOf(caller)));
        }

        @TrustFunction(module = "ledger", name = "wipe_all")
        void wipeAll() {
            ran.add("wiped");
        }
    }

    private Servlet payments() {
        return Servlet.builder("payments", Payment.class, Receipt.class).handle((payment, exchange) -> {
            if (payment.cents() <= 0) {
                throw new StatusException(payment.cents() == 0 ? Status.BUSY : Status.INVALID, "No");
            }
            return new Receipt(payment.cents(), nameOf(exchange.peer()));
        });
    }

    private Server tightbeam(Servlet... servlets) {
        ServerBuilder builder = Server.builder("127.0.0.1:0")
                .security(keys(SERVER))
                .clientAuth(ClientAuth.WANT)
                .gate(policy.gate());
        List.of(servlets).forEach(builder::servlet);
        return closing(builder.start());
    }

    @Test
    void annotatedMethodsTakeJavaTypesAndTheCaller() {
        TrustServer server = closing(TrustServer.builder("127.0.0.1:0", keys(SERVER), policy)
                .functions(new Ledger() {})
                .start());
        TrustClient client = client(server, ALICE);
        assertThat(server.functions()).containsExactly("ledger:book/1", "ledger:wipe_all/0");
        assertThat(client.call("ledger", "book", List.of(new Payment("a", 2), new Payment("b", 3)))
                        .as(Receipt.class))
                .isEqualTo(new Receipt(5, "CN=alice"));
        assertThat(client.call("ledger", "wipe_all")).isEqualTo(atom("ok"));
        assertThat(failure(() -> client.call("ledger", "book", 5))).isNotNull();
        expectOnly(server, "user_code_error");
    }

    @Test
    void aServletSeesTheTrustPeerBehindItsOwnGates() {
        Servlet guarded = payments()
                .with(builder -> builder.gate((frame, call) ->
                        nameOf(call.peer()).equals("CN=bob") ? Verdict.accept() : Verdict.refuse(Status.FORBIDDEN)));
        TrustServer server =
                closing(server().servlet(tightbeam(guarded), "payments").start());
        assertThat(client(server, BOB)
                        .call("payments", "call", new Payment("a", 7))
                        .as(Receipt.class))
                .isEqualTo(new Receipt(7, "CN=bob"));

        for (long cents : new long[] {0, -1}) {
            assertThat(failure(() -> client(server, BOB).call("payments", "call", new Payment("a", cents))))
                    .isNotNull();
        }
        assertThat(failure(() -> client(server, ALICE).call("payments", "call", new Payment("a", 7))))
                .isNotNull();
        assertThat(server.failures()).isEqualTo(Map.of("busy", 1L, "user_code_error", 1L, "permission_denied", 1L));
        assertThat(policy.peers()).extracting(PeerStanding::suspicion).containsExactly(1, 1);
    }

    @Test
    void aServletThatOverrunsIsCancelled() {
        Servlet slow = Servlet.builder("payments", Payment.class, Void.class).handleAsync((payment, exchange) -> {
            exchange.onCancel(() -> ran.add("cancelled"));
            return new CompletableFuture<>();
        });
        Server server = tightbeam(slow);
        TrustServer trust = closing(server().callTimeout(Duration.ofMillis(700))
                .servlet(server, "payments")
                .start());
        assertThat(failure(() -> client(trust, BOB).call("payments", "call", new Payment("a", 7))))
                .isNotNull();
        expectOnly(trust, "call_timeout");
        until(() -> ran.contains("cancelled") && server.activeCalls() == 0);
    }

    @Test
    void whatCannotBeServedIsRefusedOnRegistering() {
        Server server = tightbeam(
                Servlet.builder("signed", Signed.class, Void.class).handle((text, exchange) -> null), Servlet.echo());
        assertThatThrownBy(() -> server().servlet(server, "signed")).hasMessageContaining("demands a signature");
        assertThatThrownBy(() -> server().servlet(server, "echo")).hasMessageContaining("Frame has no Erlang term");
        assertThatThrownBy(() -> server().servlet(server, "other")).hasMessageContaining("[signed, echo]");
        assertThatThrownBy(() -> server().function("math", "add", 2, (arguments, peer) -> 0))
                .hasMessageContaining("Two functions");
        assertThatThrownBy(() -> server().function("semp_x", "f", 0, (arguments, peer) -> 0))
                .hasMessageContaining("forbids");
        assertThatThrownBy(() -> server().functions("text")).hasMessageContaining("No method of java.lang.String");
        assertThatThrownBy(() -> server().functions(new Object() {
                    @TrustFunction(module = "m")
                    void take(Thread thread) {}
                }))
                .hasMessageContaining("take: java.lang.Thread has no Erlang term");
    }

    @Test
    void theGateSharesPermissionsAndQuarantinesWithTrust() throws Exception {
        Server server = tightbeam(
                payments(), Servlet.builder("audit", Payment.class, Void.class).handle((payment, exchange) -> null));
        Payment payment = new Payment("a", 1);
        BiFunction<Security, String, Status> status = (keys, servlet) -> {
            try (Client client = Client.builder(server.address()).security(keys).build()) {
                CallException refused = failure(
                        () -> client.servlet(servlet, Payment.class, Void.class).call(payment));
                assertThat(refused == null ? "" : refused.reason()).isEmpty();
                return refused == null ? Status.ACCEPTED : refused.status();
            }
        };
        assertThat(status.apply(Security.builder().trustStore(CA.trustStore()).build(), "payments"))
                .isEqualTo(Status.UNAUTHORIZED);
        assertThat(status.apply(keys(STRANGER), "payments")).isEqualTo(Status.FORBIDDEN);
        assertThat(status.apply(keys(BOB), "audit")).isEqualTo(Status.FORBIDDEN);
        assertThat(status.apply(keys(BOB), "payments")).isEqualTo(Status.ACCEPTED);
        assertThat(standing("bob").suspicion()).isZero();

        IntStream.range(0, 4).forEach(i -> status.apply(keys(BOB), "audit"));
        assertThat(status.apply(keys(BOB), "payments")).isEqualTo(Status.FORBIDDEN);
        assertThat(status.apply(keys(ALICE), "audit")).isEqualTo(Status.ACCEPTED);
        TrustServer trust = closing(server().start());
        dial(trust, BOB).expectSilentClose();
        expectOnly(trust, "quarantined");
        assertThat(policy.gateFailures())
                .isEqualTo(Map.of("whitelist_reject", 2L, "permission_denied", 5L, "quarantined", 1L));

        policy.reset(standing("bob").fingerprint().toUpperCase(Locale.ROOT));
        assertThat(status.apply(keys(BOB), "payments")).isEqualTo(Status.ACCEPTED);
    }

    @Test
    void aGatewayBehindTheGateStillTakesUnlistedHives() {
        Cluster gateway = closing(Cluster.builder(
                        Server.builder("127.0.0.1:0").security(keys(SERVER)).gate(policy.gate()))
                .trustStore(CA.trustStore())
                .start());
        closing(Hive.builder(
                        Server.builder("127.0.0.1:0").security(keys(STRANGER)).servlet(payments()))
                .cluster(gateway.server().address())
                .trustStore(CA.trustStore())
                .start());
        until(() -> gateway.routes().containsKey("payments"));
        Function<Identity, CallException> pay =
                caller -> failure(() -> closing(Client.builder(gateway.server().address())
                                .security(keys(caller))
                                .build())
                        .servlet("payments", Payment.class, Receipt.class)
                        .call(new Payment("a", 1)));
        assertThat(pay.apply(BOB)).isNull();
        assertThat(pay.apply(STRANGER).status()).isEqualTo(Status.FORBIDDEN);
    }

    @Test
    void permissionsAndFingerprintsAreCheckedAsTheyAreGiven() {
        for (String rule : List.of("all", "math", "math:add", "math:add/02", "*:*", "math:*/2", "")) {
            assertThatThrownBy(() -> Permissions.of(rule)).hasMessageContaining("module:function/arity");
        }
        assertThat(Permissions.of("none")).isEqualTo(Permissions.none());
        assertThat(Permissions.of("a:*").permit(new Mfa("ab", "f", 0))).isFalse();
        assertThat(Permissions.of("a:f/1").permit(new Mfa("a:f/1", "*", 1))).isFalse();
        String openssl = "sha512 Fingerprint="
                + HexFormat.ofDelimiter(":")
                        .withUpperCase()
                        .formatHex(DigestAlgorithm.SHA_512.digest(Certificates.encode(BOB.certificate())))
                + "\r\n";
        assertThatThrownBy(() -> allowlist.get().with("twin", openssl, Permissions.any()))
                .hasMessageContaining("'bob' and 'twin'");
        assertThatThrownBy(() -> allowlist.get().with("short", "ab", Permissions.any()))
                .hasMessageContaining("128 hex");
    }
}
