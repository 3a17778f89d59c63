package io.tightbeam.servlet;

import static io.tightbeam.testing.Calls.failure;
import static io.tightbeam.testing.Calls.result;
import static io.tightbeam.testing.Fluxes.PATIENCE;
import static io.tightbeam.testing.Fluxes.just;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.tightbeam.crypto.DevCa;
import io.tightbeam.crypto.Profile;
import io.tightbeam.crypto.Security;
import io.tightbeam.der.Codec;
import io.tightbeam.frame.Frame;
import io.tightbeam.frame.FrameBuilder;
import io.tightbeam.frame.Version;
import io.tightbeam.testing.OpenSsl;
import io.tightbeam.testing.Resigning;
import io.tightbeam.transport.CallException;
import io.tightbeam.transport.Client;
import io.tightbeam.transport.Deadline;
import io.tightbeam.transport.FrameCall;
import io.tightbeam.transport.FrameReceiver;
import io.tightbeam.transport.FrameReply;
import io.tightbeam.transport.Peer;
import io.tightbeam.transport.RestartPolicy;
import io.tightbeam.transport.Status;
import io.tightbeam.transport.Verdict;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.BiFunction;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** What a relay that holds no key of either end can try on a unary call. */
class DishonestRelayTest extends RelayFixture {
    @ParameterizedTest
    @ValueSource(booleans = {true, false})
    void anotherServletsSignedReplyIsNoAnswer(boolean strict) {
        Server relay = relay(
                "balance",
                (call, bank) ->
                        result(bank.receive(FrameCall.of("credit-limit", call.frame(), call.peer(), call.deadline()))));

        assertFails(
                closing(ada(relay, strict).build())
                        .servlet("balance", String.class, Amount.class)
                        .callAsync("ada"),
                Status.FORBIDDEN,
                false);
    }

    @Test
    void strictClientMustNameTheServletOfAProtectedCall() {
        Client client = closing(ada(bank(), true).build());

        assertThatThrownBy(() -> client.defaultServlet(String.class, Amount.class))
                .hasMessageContaining("name the servlet");
    }

    @Test
    void relaysWordThatAPaymentWasNotProcessedIsNotBelievedButTheSameFrameIsStillRetried() {
        AtomicInteger attempts = new AtomicInteger();
        Server relay = relay("pay", (call, bank) -> {
            attempts.incrementAndGet();
            result(bank.receive(call));
            return FrameReply.refused(Status.BUSY, "", true);
        });
        Client named = closing(ada(relay, false)
                .restart(RestartPolicy.linear(2, Duration.ofMillis(1)))
                .build());
        Client strict = closing(Client.builder(relay.address())
                .security(keys(pki.ada()).strict(true).build())
                .sharedKey("k")
                .build());

        assertFails(named.servlet("pay", Payment.class, Void.class).callAsync(PAYMENT), Status.BUSY, false);
        assertThat(attempts).hasValue(3);
        assertThat(booked).hasSize(1);
        assertFails(strict.servlet("pay", Payment.class, Void.class).callAsync(PAYMENT), Status.BUSY, false);
    }

    @Test
    void recipientsOwnWordIsBelievedAndSoIsAFrameThatNeverLeft() {
        Server bank = bank();
        var full = closing(ada(bank, true).build()).servlet("full", Payment.class, Void.class);
        var overSender = closing(Client.builder(bank.receiver()::receive)
                .security(keys(pki.ada()).build())
                .recipient(pki.bankRecipient())
                .build());
        assertFails(full.callAsync(PAYMENT), Status.BUSY, true);
        assertFails(overSender.servlet("full", Payment.class, Void.class).callAsync(PAYMENT), Status.BUSY, false);

        bank.close();

        assertFails(
                closing(ada(bank, true).build())
                        .servlet("pay", Payment.class, Void.class)
                        .callAsync(PAYMENT),
                Status.UNAVAILABLE,
                true);
    }

    @Test
    void streamThatARelayCallsUnprocessedMayHaveRun() {
        Server relay = start(server().security(pki.as(gateway)).gate((frame, call) -> Verdict.refuse(Status.BUSY)));

        assertFails(
                closing(ada(relay, false).build()).servlet("batch", Payment.class, Void.class).stream(just(PAYMENT)),
                Status.BUSY,
                false);
    }

    @Test
    void honestRelayCarriesSignedAcknowledgementsAndSignedPlainReplies() {
        BiFunction<FrameCall, FrameReceiver, FrameReply> honest = (call, bank) -> result(bank.receive(call));

        closing(ada(relay("pay", honest), true).build())
                .servlet("pay", Payment.class, Void.class)
                .call(PAYMENT);
        Client client = closing(ada(relay("pay-ok", honest), true).build());

        assertThat(client.servlet("pay-ok", Payment.class, String.class).call(PAYMENT))
                .isEqualTo("ok");
        assertThat(client.servlet("pay-ok", Payment.class, Void.class).call(PAYMENT))
                .isNull();
        assertThat(booked).hasSize(3);
    }

    @Test
    void droppedCommandCannotBeCalledAccepted() {
        AtomicReference<FrameReply> earlier = new AtomicReference<>();
        List<BiFunction<FrameCall, FrameReceiver, FrameReply>> lies = List.of(
                (call, bank) -> FrameReply.accepted(),
                (call, bank) ->
                        FrameReply.accepted(Frame.builder().message("ok").build()),
                (call, bank) -> FrameReply.accepted(call.frame()),
                (call, bank) -> FrameReply.accepted(Frame.builder()
                        .message("ok")
                        .forServlet("pay")
                        .inReplyTo(call.frame())
                        .sign(gateway)
                        .build()),
                (call, bank) -> earlier.get());
        closing(ada(relay("pay", (call, bank) -> earlier.updateAndGet(none -> result(bank.receive(call)))), true)
                        .build())
                .servlet("pay", Payment.class, Void.class)
                .call(PAYMENT);

        for (var lie : lies) {
            Client client = closing(ada(relay("pay", lie), true).build());
            for (Class<?> reply : List.of(Void.class, String.class)) {
                CallException refused =
                        failure(client.servlet("pay", Payment.class, reply).callAsync(PAYMENT));
                assertThat(refused.getMessage()).contains("The reply was refused");
                assertThat(refused.isUnprocessed()).isFalse();
            }
        }
        assertThat(booked).hasSize(1);
    }

    @Test
    void serverThatCannotSignRefusesAStrictCallerBeforeRunningAnything() {
        Server server = start(server().handshake("none")
                .security(pki.trusting().build())
                .servlet(Servlet.builder("pay", Amount.class, Void.class)
                        .handle((amount, exchange) -> book(PAYMENT, null))));
        Client client = closing(ada(server, true).handshake("none").build());

        assertThat(failure(client.servlet("pay", Amount.class, Void.class).callAsync(new Amount(1)))
                        .reason())
                .contains("has no identity");
        assertThat(booked).isEmpty();
    }

    @Test
    void alteredPaymentIsRefusedBeforeItRuns() {
        strictBank = false;
        Server relay = relay(
                "pay",
                (call, bank) -> result(bank.receive(
                        FrameCall.of("pay", Resigning.disguised(call.frame()), call.peer(), call.deadline()))));

        assertFails(
                closing(ada(relay, false).build())
                        .servlet("pay", Payment.class, Void.class)
                        .callAsync(PAYMENT),
                Status.UNAUTHORIZED,
                false);
        assertThat(booked).isEmpty();
    }

    @Test
    void strictServerDemandsTheStrictCipherAndAnswersInIt() {
        Server bank = bank();
        Function<Security.Builder, CompletableFuture<Secret>> call = keys -> closing(Client.builder(bank.address())
                        .security(keys.build())
                        .sharedKey("k")
                        .build())
                .servlet("secret", Secret.class, Secret.class)
                .callAsync(new Secret("x"));

        assertFails(call.apply(keys(pki.ada())), Status.INVALID, true);
        assertThat(List.of(
                        result(call.apply(keys(pki.ada()).sendStrict(true))),
                        result(call.apply(keys(pki.ada()).strict(true)))))
                .containsOnly(new Secret("x"));
    }

    @Test
    void signatureThatNamesNoServletIsNoRequestToAStrictServer() {
        FrameReceiver bank = bank().receiver();
        Supplier<FrameBuilder> payment =
                () -> Frame.builder().message(PAYMENT).sign(pki.ada()).encryptTo(pki.bankRecipient());
        Function<Frame, Status> send =
                frame -> result(bank.receive(FrameCall.of("pay", frame, Peer.of("relay"), Deadline.after(PATIENCE))))
                        .status();

        assertThat(Stream.of(
                                payment.get().build(),
                                Resigning.released(payment.get().build(), pki.ada()),
                                payment.get().forServlet("pay").build())
                        .map(send))
                .containsExactly(Status.FORBIDDEN, Status.UNAUTHORIZED, Status.ACCEPTED);
    }

    @Test
    void whatOpenSslSignedAsAnEmailIsAPaymentOnlyToAServerThatIsNotStrict(@TempDir Path directory) throws Exception {
        OpenSsl openssl = new OpenSsl(directory);
        DevCa ca = DevCa.create("mail", Profile.STANDARD);
        ca.write(directory);
        Files.writeString(directory.resolve("usage"), "extendedKeyUsage=emailProtection\n");
        openssl.run("req -newkey ec -pkeyopt ec_paramgen_curve:P-256 -noenc -keyout key -subj /CN=ada -out csr");
        openssl.run("x509 -req -in csr -CA ca.pem -CAkey ca.key -extfile usage -out ada.pem");
        Frame content = Frame.builder()
                .version(Version.V1)
                .messageBytes(Codec.of(Amount.class).encode(new Amount(5)))
                .build();
        Files.write(directory.resolve("content"), content.encode());
        openssl.run("cms -sign -binary -in content -signer ada.pem -inkey key -outform DER -out signed");
        Frame forged = Resigning.signedAs(content, Files.readAllBytes(directory.resolve("signed")));
        Function<Boolean, Status> send = strict -> result(start(server().handshake("none")
                                .security(Security.builder()
                                        .trustStore(ca.trustStore())
                                        .strict(strict)
                                        .build())
                                .servlet(Servlet.builder("pay", Amount.class, Void.class)
                                        .handle((amount, exchange) -> null)))
                        .receiver()
                        .receive(FrameCall.of("pay", forged, Peer.of("relay"), Deadline.after(PATIENCE))))
                .status();

        assertThat(send.apply(false)).isEqualTo(Status.ACCEPTED);
        assertThat(send.apply(true)).isEqualTo(Status.UNAUTHORIZED);
    }

    @Test
    void replyThatIsTakenAsAFrameMustBeSignedToo() {
        Server forging = relay(
                "pay-ok",
                (call, bank) ->
                        FrameReply.accepted(Frame.builder().message("ok").build()));

        assertFails(
                closing(ada(forging, true).build())
                        .servlet("pay-ok", Payment.class, Frame.class)
                        .callAsync(PAYMENT),
                Status.UNAUTHORIZED,
                false);
        assertThat(closing(ada(bank(), true).build())
                        .servlet("raw-reply", Payment.class, Frame.class)
                        .call(PAYMENT)
                        .isSigned())
                .isTrue();
    }

    @Test
    void strictClientDoesNotSendAFrameWhoseAnswerItWouldRefuse() {
        Client client = closing(ada(bank(), true).build());
        var pay = client.servlet("pay", Frame.class, Void.class);

        assertFails(
                pay.callAsync(Frame.builder()
                        .message(PAYMENT)
                        .sign(pki.ada())
                        .encryptTo(pki.bankRecipient())
                        .forServlet("pay")
                        .build()),
                Status.INVALID,
                true);
        assertThat(booked).isEmpty();
        pay.call(client.frame().message(PAYMENT).forServlet("pay").build());
        assertThat(booked).hasSize(1);
    }

    @Test
    void replyToASharedKeyCannotBeForgedWithTheCallersCertificate() {
        Server relay = relay(
                "secret",
                (call, bank) -> FrameReply.accepted(Frame.builder()
                        .security(pki.trusting().sendStrict(true).build())
                        .message(new Secret("forged"))
                        .forServlet("secret")
                        .inReplyTo(call.frame())
                        .encryptTo(pki.ada().keyAgreementChain().get(0))
                        .build()));

        assertFails(
                closing(ada(relay, true).sharedKey("k").build())
                        .servlet("secret", Secret.class, Secret.class)
                        .callAsync(new Secret("x")),
                Status.UNAUTHORIZED,
                false);
    }

    @Test
    void encryptionThatNamesNoServletIsNoRequestToAStrictServer() {
        Frame unbound = Frame.builder()
                .security(keys(pki.ada()).strict(true).build())
                .message(new Secret("x"))
                .encryptWith(KEY)
                .build();

        assertThat(result(bank().receiver()
                                .receive(FrameCall.of("secret", unbound, Peer.of("relay"), Deadline.after(PATIENCE))))
                        .status())
                .isEqualTo(Status.FORBIDDEN);
    }
}
