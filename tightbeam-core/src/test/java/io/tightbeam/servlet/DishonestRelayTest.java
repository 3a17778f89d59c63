package io.tightbeam.servlet;

import static io.tightbeam.testing.Calls.failure;
import static io.tightbeam.testing.Calls.result;
import static io.tightbeam.testing.Calls.until;
import static io.tightbeam.testing.Fluxes.PATIENCE;
import static io.tightbeam.testing.Fluxes.duplex;
import static io.tightbeam.testing.Fluxes.endedAs;
import static io.tightbeam.testing.Fluxes.flow;
import static io.tightbeam.testing.Fluxes.flux;
import static io.tightbeam.testing.Fluxes.just;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.tightbeam.crypto.DevCa;
import io.tightbeam.crypto.Identity;
import io.tightbeam.crypto.Profile;
import io.tightbeam.crypto.Security;
import io.tightbeam.crypto.SharedKey;
import io.tightbeam.der.Codec;
import io.tightbeam.frame.Beamable;
import io.tightbeam.frame.Frame;
import io.tightbeam.frame.FrameBuilder;
import io.tightbeam.frame.Version;
import io.tightbeam.testing.OpenSsl;
import io.tightbeam.testing.Pki;
import io.tightbeam.testing.Resigning;
import io.tightbeam.transport.CallException;
import io.tightbeam.transport.Client;
import io.tightbeam.transport.ClientBuilder;
import io.tightbeam.transport.Deadline;
import io.tightbeam.transport.FrameCall;
import io.tightbeam.transport.FrameReceiver;
import io.tightbeam.transport.FrameReply;
import io.tightbeam.transport.Peer;
import io.tightbeam.transport.RestartPolicy;
import io.tightbeam.transport.Status;
import io.tightbeam.transport.Verdict;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.Flow;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.BiFunction;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import reactor.core.publisher.Flux;

/** What a relay that holds no key of either end can try. It is a real server, with a trusted certificate of its own. */
class DishonestRelayTest extends ServerFixture {
    @Beamable(nonRepudiable = true, confidential = true)
    record Payment(long cents) {}

    @Beamable(nonRepudiable = true)
    record Amount(long cents) {}

    @Beamable(confidential = true)
    record Secret(String text) {}

    private static final Payment PAYMENT = new Payment(5);
    private static final SharedKey KEY = SharedKey.generate("k");

    private final Pki pki = Pki.of(Profile.DEFAULT);
    private final Identity gateway = pki.ca().issue("gateway", "127.0.0.1");
    private final List<Long> booked = new CopyOnWriteArrayList<>();
    private final List<String> endings = new CopyOnWriteArrayList<>();
    private boolean strictBank = true;

    private Security.Builder keys(Identity identity) {
        return pki.trusting().identity(identity).sharedKey(KEY);
    }

    private Server bank() {
        return start(server().security(keys(pki.bank()).strict(strictBank).build())
                .servlet(Servlet.builder("balance", String.class, Amount.class)
                        .handle((account, exchange) -> new Amount(1)))
                .servlet(Servlet.builder("credit-limit", String.class, Amount.class)
                        .handle((account, exchange) -> new Amount(1_000_000)))
                .servlet(Servlet.builder("pay", Payment.class, Void.class)
                        .handle((payment, exchange) -> book(payment, null)))
                .servlet(Servlet.builder("pay-ok", Payment.class, String.class)
                        .handle((payment, exchange) -> book(payment, "ok")))
                .servlet(Servlet.builder("secret", Secret.class, Secret.class).handle((secret, exchange) -> secret))
                .servlet(Servlet.builder("full", Payment.class, Void.class)
                        .gate((frame, call) -> Verdict.refuse(Status.BUSY))
                        .handle((payment, exchange) -> null))
                .servlet(Servlet.builder("batch", Payment.class, Void.class)
                        .handleStream(
                                (payments, exchange) -> watched(payments).then().toFuture()))
                .servlet(Servlet.builder("receipts", Payment.class, Amount.class)
                        .handleDuplex(duplex((payments, exchange) ->
                                watched(flow(payments)).map(payment -> new Amount(payment.cents)))))
                .servlet(Servlet.builder("texts", Payment.class, String.class)
                        .handleDuplex(duplex((payments, exchange) -> payments.map(payment -> "" + payment.cents)))));
    }

    private <T> T book(Payment payment, T reply) {
        booked.add(payment.cents);
        return reply;
    }

    /** Notes how a stream ends. A refusal also ends the call, whose cancelling may overtake the error. */
    private Flux<Payment> watched(Flow.Publisher<Payment> payments) {
        return flux(payments)
                .doOnComplete(() -> endings.add("complete"))
                .doOnError(e -> endings.add("broken"))
                .doOnCancel(() -> endings.add("broken"));
    }

    private ClientBuilder ada(Server server, boolean strict) {
        return Client.builder(server.address())
                .security(keys(pki.ada()).strict(strict).build())
                .recipient(pki.bankRecipient());
    }

    /** Returns a relay for unary calls. {@code lie} gets each call, and the bank to deliver frames to. */
    private Server relay(String servlet, BiFunction<FrameCall, FrameReceiver, FrameReply> lie) {
        FrameReceiver bank = bank().receiver();
        return start(server().security(pki.as(gateway))
                .servlet(Servlet.builder(servlet, Frame.class, Frame.class)
                        .frameInterceptor((call, chain) -> CompletableFuture.completedFuture(
                                lie.apply(FrameCall.of(servlet, call.frame(), call.peer(), call.deadline()), bank)))
                        .handle((frame, exchange) -> null)));
    }

    /** Returns a relay for duplex calls that edits the frames going each way, and then ends each direction cleanly. */
    private Server duplexRelay(
            String servlet, UnaryOperator<Flux<ByteBuffer>> up, UnaryOperator<Flux<ByteBuffer>> down) {
        var bank = closing(Client.builder(bank().address())
                        .security(pki.as(gateway))
                        .build())
                .servlet(servlet, ByteBuffer.class, ByteBuffer.class);
        return start(server().security(pki.as(gateway))
                .servlet(Servlet.builder(servlet, ByteBuffer.class, ByteBuffer.class)
                        .handleDuplex(duplex(
                                (requests, exchange) -> down.apply(flux(bank.duplex(flow(up.apply(requests)))))))));
    }

    /** Passes on the first frames. It reads the others too, since cancelling them would end the call in an honest way. */
    private static UnaryOperator<Flux<ByteBuffer>> keeping(int count) {
        return frames -> frames.index().filter(each -> each.getT1() < count).map(each -> each.getT2());
    }

    private static List<Long> receipts(Client client) {
        return flux(client.servlet("receipts", Payment.class, Amount.class)
                        .duplex(just(new Payment(1), new Payment(2), new Payment(3))))
                .map(Amount::cents)
                .collectList()
                .block(PATIENCE);
    }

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
    void wholeSignedStreamsPassAnHonestRelayAndMayBeEmpty() {
        Client client = closing(ada(bank(), true).build());

        assertThat(receipts(closing(ada(duplexRelay("receipts", up -> up, down -> down), true)
                        .build())))
                .containsExactly(1L, 2L, 3L);
        result(client.servlet("batch", Payment.class, Void.class).stream(just(PAYMENT, PAYMENT)));
        result(client.servlet("batch", Payment.class, Void.class).stream(just()));
        assertThat(flux(client.servlet("receipts", Payment.class, Amount.class).duplex(just()))
                        .collectList()
                        .block(PATIENCE))
                .isEmpty();
        assertThat(flux(client.servlet("texts", Payment.class, String.class).duplex(just(PAYMENT, PAYMENT)))
                        .collectList()
                        .block(PATIENCE))
                .containsExactly("5", "5");
        assertThat(endings).hasSize(4).containsOnly("complete");
    }

    @Test
    void signedEndNeedsNoDemandOfItsOwn() {
        var replies = closing(ada(bank(), true).build())
                .servlet("receipts", Payment.class, Amount.class)
                .duplex(just(PAYMENT));
        CompletableFuture<Void> completed = new CompletableFuture<>();

        flux(replies)
                .subscribe(
                        amount -> {},
                        completed::completeExceptionally,
                        () -> completed.complete(null),
                        subscription -> subscription.request(1));

        result(completed);
    }

    @ParameterizedTest
    @ValueSource(ints = {0, 1, 3})
    void requestsCutShortNeverCompleteAtTheServlet(int kept) {
        Client client = closing(
                ada(duplexRelay("receipts", keeping(kept), down -> down), true).build());

        assertThatThrownBy(() -> receipts(client)).isInstanceOf(CallException.class);
        until(() -> !endings.isEmpty());
        assertThat(endings).containsOnly("broken");
    }

    @ParameterizedTest
    @ValueSource(ints = {0, 1, 3})
    void repliesCutShortNeverCompleteAtTheCaller(int kept) {
        Client client = closing(
                ada(duplexRelay("receipts", up -> up, keeping(kept)), true).build());

        assertThatThrownBy(() -> receipts(client)).satisfies(endedAs(Status.INVALID, "no signed end"));
    }

    @Test
    void signedEndCannotBeMovedUpOrSentBack() {
        UnaryOperator<Flux<ByteBuffer>> withoutThird =
                frames -> frames.index().filter(each -> each.getT1() != 2).map(each -> each.getT2());

        assertThatThrownBy(() -> receipts(closing(ada(duplexRelay("receipts", withoutThird, down -> down), true)
                        .build())))
                .isInstanceOf(CallException.class);
        until(() -> !endings.isEmpty());
        assertThat(endings).containsOnly("broken");
        assertThatThrownBy(() -> receipts(closing(ada(duplexRelay("receipts", up -> up, withoutThird), true)
                        .build())))
                .satisfies(endedAs(Status.INVALID, "does not follow"));

        Server mirror = start(server().security(pki.as(gateway))
                .servlet(Servlet.builder("receipts", ByteBuffer.class, ByteBuffer.class)
                        .handleDuplex((requests, exchange) -> requests)));
        var empty = closing(ada(mirror, true).build())
                .servlet("receipts", Payment.class, Amount.class)
                .duplex(just());
        assertThatThrownBy(() -> flux(empty).blockLast(PATIENCE))
                .satisfies(endedAs(Status.FORBIDDEN, "does not answer"));
    }

    @Test
    void clientSendsNoEndUnlessSetToAndAStrictServerSaysSo() {
        Server bank = bank();
        Client sending = closing(Client.builder(bank.address())
                .security(keys(pki.ada()).sendStrict(true).build())
                .recipient(pki.bankRecipient())
                .build());

        assertThatThrownBy(() -> receipts(closing(ada(bank, false).build())))
                .satisfies(endedAs(Status.INVALID, "does not send strict"));
        assertThat(receipts(sending)).containsExactly(1L, 2L, 3L);
    }
}
