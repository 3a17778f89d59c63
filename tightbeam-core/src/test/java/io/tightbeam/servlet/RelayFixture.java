package io.tightbeam.servlet;

import static io.tightbeam.testing.Fluxes.duplex;
import static io.tightbeam.testing.Fluxes.flow;
import static io.tightbeam.testing.Fluxes.flux;

import io.tightbeam.crypto.Identity;
import io.tightbeam.crypto.Profile;
import io.tightbeam.crypto.Security;
import io.tightbeam.crypto.SharedKey;
import io.tightbeam.frame.Beamable;
import io.tightbeam.frame.Frame;
import io.tightbeam.testing.Pki;
import io.tightbeam.transport.Client;
import io.tightbeam.transport.ClientBuilder;
import io.tightbeam.transport.FrameCall;
import io.tightbeam.transport.FrameReceiver;
import io.tightbeam.transport.FrameReply;
import io.tightbeam.transport.Status;
import io.tightbeam.transport.Verdict;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.Flow;
import java.util.function.BiFunction;
import reactor.core.publisher.Flux;

/** A bank, its customer, and relays between them. A relay is a real server, with a trusted certificate of its own. */
abstract class RelayFixture extends ServerFixture {
    @Beamable(nonRepudiable = true, confidential = true)
    record Payment(long cents) {}

    @Beamable(nonRepudiable = true)
    record Amount(long cents) {}

    @Beamable(confidential = true)
    record Secret(String text) {}

    static final Payment PAYMENT = new Payment(5);
    static final SharedKey KEY = SharedKey.generate("k");

    final Pki pki = Pki.of(Profile.DEFAULT);
    final Identity gateway = pki.ca().issue("gateway", "127.0.0.1");
    final List<Long> booked = new CopyOnWriteArrayList<>();
    final List<String> endings = new CopyOnWriteArrayList<>();
    boolean strictBank = true;

    Security.Builder keys(Identity identity) {
        return pki.trusting().identity(identity).sharedKey(KEY);
    }

    Server bank() {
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
                .servlet(Servlet.builder("raw-reply", Payment.class, Frame.class)
                        .handle((payment, exchange) ->
                                exchange.reply().message("ok").build()))
                .servlet(Servlet.builder("secrets", Long.class, Secret.class)
                        .handleDuplex(duplex((numbers, exchange) -> numbers.map(number -> new Secret("" + number)))))
                .servlet(Servlet.builder("archive", Frame.class, Long.class)
                        .handleDuplex(
                                duplex((frames, exchange) -> frames.count().flux())))
                .servlet(Servlet.builder("nothing", Payment.class, Amount.class)
                        .handleDuplex(duplex((payments, exchange) -> Flux.empty())))
                .servlet(Servlet.builder("texts", Payment.class, String.class)
                        .handleDuplex(duplex((payments, exchange) ->
                                payments.map(payment -> "" + payment.cents).startWith("hello")))));
    }

    <T> T book(Payment payment, T reply) {
        booked.add(payment.cents);
        return reply;
    }

    /** Notes how a stream ends. A refusal also ends the call, whose cancelling may overtake the error. */
    Flux<Payment> watched(Flow.Publisher<Payment> payments) {
        return flux(payments)
                .doOnComplete(() -> endings.add("complete"))
                .doOnError(e -> endings.add("broken"))
                .doOnCancel(() -> endings.add("broken"));
    }

    ClientBuilder ada(Server server, boolean strict) {
        return Client.builder(server.address())
                .security(keys(pki.ada()).strict(strict).build())
                .recipient(pki.bankRecipient());
    }

    /** Returns a relay for unary calls. {@code lie} gets each call, and the bank to deliver frames to. */
    Server relay(String servlet, BiFunction<FrameCall, FrameReceiver, FrameReply> lie) {
        FrameReceiver bank = bank().receiver();
        return start(server().security(pki.as(gateway))
                .servlet(Servlet.builder(servlet, Frame.class, Frame.class)
                        .frameInterceptor((call, chain) -> CompletableFuture.completedFuture(
                                lie.apply(FrameCall.of(servlet, call.frame(), call.peer(), call.deadline()), bank)))
                        .handle((frame, exchange) -> null)));
    }
}
