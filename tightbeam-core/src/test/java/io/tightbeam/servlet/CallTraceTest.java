package io.tightbeam.servlet;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.tightbeam.crypto.DevCa;
import io.tightbeam.crypto.Identity;
import io.tightbeam.crypto.Profile;
import io.tightbeam.frame.Beamable;
import io.tightbeam.testing.Fluxes;
import io.tightbeam.testing.Pki;
import io.tightbeam.trace.TraceCollector;
import io.tightbeam.trace.TraceSettings;
import io.tightbeam.transport.Client;
import io.tightbeam.transport.ClientAuth;
import io.tightbeam.transport.ServletRef;
import io.tightbeam.transport.Status;
import io.tightbeam.transport.Verdict;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class CallTraceTest extends ServerFixture {
    private static final Pki PKI = Pki.of(Profile.DEFAULT);

    private final TraceCollector trace =
            TraceCollector.create(TraceSettings.defaults().withInternalDetail(true));

    @Beamable(nonRepudiable = true, confidential = true, compressed = true, messageIntegrity = true)
    record Secret(String text) {}

    /** Returns one side's call events, each with the tags that are its own. */
    private List<String> steps(String side) {
        return trace.snapshot().tagged("side:" + side).events().stream()
                .filter(event -> event.tag("call").isPresent())
                .map(event -> Stream.concat(
                                Stream.of(event.name()),
                                event.tags().stream().filter(tag -> !tag.matches("(call|side|servlet|worker):.*")))
                        .collect(Collectors.joining(" ")))
                .toList();
    }

    private ServletRef<Secret, Secret> secrets(ServerBuilder builder, Servlet servlet, Identity caller) {
        Server server = start(builder.trace(trace)
                .handshake("none")
                .security(PKI.as(PKI.bank()))
                .clientAuth(ClientAuth.NONE)
                .servlet(servlet));
        return closing(Client.builder(server.address())
                        .trace(trace)
                        .handshake("none")
                        .security(PKI.as(caller))
                        .recipient(PKI.bankRecipient())
                        .build())
                .defaultServlet(Secret.class, Secret.class);
    }

    private static ServletBuilder<Secret, Secret> vault() {
        return Servlet.builder("vault", Secret.class, Secret.class);
    }

    @Test
    void aProtectedCallLeavesEveryStepInOrderAndNothingOfItsMessage() {
        secrets(
                        server().gate((frame, call) -> Verdict.accept()),
                        vault().receptor(secret -> Verdict.accept()).handle((secret, exchange) -> secret),
                        PKI.ada())
                .call(new Secret("hunter2"));

        List<String> building = List.of(
                "crypto_step step:digest",
                "compress_step step:compress",
                "crypto_step step:encrypt",
                "crypto_step step:sign");
        List<String> opening = List.of(
                "crypto_step step:verify",
                "crypto_step step:decrypt",
                "compress_step step:inflate",
                "crypto_step step:check-digest");
        assertThat(steps("client"))
                .isEqualTo(Stream.of(building, opening).flatMap(List::stream).toList());
        assertThat(steps("server"))
                .isEqualTo(Stream.of(
                                List.of(
                                        "request_recv",
                                        "policy_eval policy:gate status:accepted",
                                        "route_step to:servlet"),
                                opening,
                                List.of(
                                        "policy_eval policy:receptor status:accepted",
                                        "gate_accept",
                                        "handler_enter",
                                        "handler_exit"),
                                building,
                                List.of("response_send reply status:accepted"))
                        .flatMap(List::stream)
                        .toList());
        assertThat(trace.snapshot().events())
                .allMatch(event -> event.payload().isEmpty() && event.extras().isEmpty());
    }

    @Test
    void aFrameThatWillNotOpenIsRefusedWithItsFault() {
        Identity stranger = DevCa.create("other", Profile.DEFAULT).issue("eve");

        assertFails(
                secrets(server(), vault().handle((secret, exchange) -> secret), stranger)
                        .callAsync(new Secret("")),
                Status.UNAUTHORIZED,
                false);
        assertThat(steps("server"))
                .containsExactly(
                        "request_recv",
                        "route_step to:servlet",
                        "gate_reject fault:untrusted-signer status:unauthorized",
                        "response_send status:unauthorized");
    }

    @Test
    void theNameOfAnUnknownServletStaysOut() {
        Client client = connect(start(server().trace(trace).servlet(Servlet.echo())));

        assertFails(client.servlet("hunter2", String.class, String.class).callAsync(""), Status.NOT_FOUND, true);
        assertThat(steps("server")).contains("route_step to:nowhere", "gate_reject status:not-found");
        assertThat(trace.snapshot().toString()).doesNotContain("hunter2");
    }

    @Test
    void aRestartedHandlerIsEnteredAgainButAdmittedOnce() {
        AtomicInteger runs = new AtomicInteger();
        Servlet flaky = text("flaky")
                .idempotent()
                .restart((frame, status, attempt) -> Optional.of(Duration.ZERO))
                .handle((text, exchange) -> {
                    if (runs.incrementAndGet() == 1) {
                        throw new StatusException(Status.BUSY, "");
                    }
                    return text;
                });

        serve(server().trace(trace).servlet(flaky)).call("");

        assertThat(steps("server"))
                .endsWith(
                        "gate_accept",
                        "handler_enter",
                        "handler_exit threw",
                        "handler_enter",
                        "handler_exit",
                        "response_send reply status:accepted");
    }

    @Test
    void aHandlerThatNeverAnswersIsStillLeft() {
        ServletRef<String, String> silent = serve(server().trace(trace)
                .servlet(text("silent").handleAsync((text, exchange) -> new CompletableFuture<>())));
        CompletableFuture<String> call = silent.callAsync("");
        await().until(() -> steps("server").contains("handler_enter"));

        call.cancel(false);

        await().untilAsserted(
                        () -> assertThat(steps("server")).endsWith("handler_exit", "response_send status:cancelled"));
    }

    @Test
    void eachFrameOfAStreamIsOpenedAndJudged() {
        Servlet last = vault().receptor(
                        secret -> secret.text().isEmpty() ? Verdict.refuse(Status.INVALID) : Verdict.accept())
                .handleStream(
                        (requests, exchange) -> Fluxes.flux(requests).last().toFuture());

        assertFails(
                secrets(server(), last, PKI.ada()).stream(Fluxes.just(new Secret("a"), new Secret(""))),
                Status.INVALID,
                false);
        assertThat(steps("server"))
                .filteredOn("crypto_step step:decrypt"::equals)
                .hasSize(2);
        assertThat(steps("server"))
                .containsSubsequence("gate_accept", "gate_reject status:invalid", "response_send status:invalid");
    }

    @Test
    void aClientsOwnRefusalIsADecision() {
        Client client = closing(Client.builder("inprocess:unused")
                .trace(trace)
                .gate((frame, call) -> Verdict.refuse(Status.BUSY))
                .build());

        assertFails(client.defaultServlet(String.class, String.class).callAsync(""), Status.BUSY, true);
        assertThat(steps("client")).containsExactly("policy_eval policy:gate status:busy", "gate_reject status:busy");
    }

    @Test
    void tlsHandshakesAreTracedAtBothEnds() {
        Pki tls = Pki.of(Profile.named("standard"));
        Server server = start(server().trace(trace)
                .handshake("tls")
                .security(tls.as(tls.bank()))
                .servlet(Servlet.echo()));

        closing(Client.builder(server.address())
                        .trace(trace)
                        .handshake("tls")
                        .security(tls.as(tls.ada()))
                        .build())
                .defaultServlet(String.class, String.class)
                .call("");

        for (String side : List.of("side:client", "side:server")) {
            assertThat(trace.snapshot().tagged(side).names())
                    .containsSubsequence("handshake_started", "handshake_established");
        }
    }
}
