package io.tightbeam.servlet;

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

import io.tightbeam.frame.Frame;
import io.tightbeam.frame.OpenedFrame;
import io.tightbeam.transport.CallException;
import io.tightbeam.transport.Client;
import io.tightbeam.transport.Status;
import java.nio.ByteBuffer;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Flow;
import java.util.function.UnaryOperator;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import reactor.core.publisher.Flux;

/** What a relay that holds no key of either end can try on a stream. */
class DishonestStreamRelayTest extends RelayFixture {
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

    private static UnaryOperator<Flux<ByteBuffer>> without(int index) {
        return frames -> frames.index().filter(each -> each.getT1() != index).map(each -> each.getT2());
    }

    private Client through(String servlet, UnaryOperator<Flux<ByteBuffer>> up, UnaryOperator<Flux<ByteBuffer>> down) {
        return closing(ada(duplexRelay(servlet, up, down), true).build());
    }

    private static <T> List<T> all(Flow.Publisher<T> replies) {
        return flux(replies).collectList().block(PATIENCE);
    }

    private static List<Long> receipts(Client client) {
        return flux(client.servlet("receipts", Payment.class, Amount.class)
                        .duplex(just(new Payment(1), new Payment(2), new Payment(3))))
                .map(Amount::cents)
                .collectList()
                .block(PATIENCE);
    }

    @Test
    void wholeSignedStreamsPassAnHonestRelayAndMayBeEmpty() {
        Client client = closing(ada(bank(), true).build());

        assertThat(receipts(through("receipts", up -> up, down -> down))).containsExactly(1L, 2L, 3L);
        result(client.servlet("batch", Payment.class, Void.class).stream(just(PAYMENT, PAYMENT)));
        result(client.servlet("batch", Payment.class, Void.class).stream(just()));
        assertThat(flux(client.servlet("receipts", Payment.class, Amount.class).duplex(just()))
                        .collectList()
                        .block(PATIENCE))
                .isEmpty();
        assertThat(flux(client.servlet("texts", Payment.class, String.class).duplex(just(PAYMENT, PAYMENT)))
                        .collectList()
                        .block(PATIENCE))
                .containsExactly("hello", "5", "5");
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
    @ValueSource(ints = {1, 3})
    void requestsCutShortNeverCompleteAtTheServlet(int kept) {
        Client client = closing(
                ada(duplexRelay("receipts", keeping(kept), down -> down), true).build());

        assertThatThrownBy(() -> receipts(client)).isInstanceOf(CallException.class);
        until(() -> !endings.isEmpty());
        assertThat(endings).containsOnly("broken");
    }

    @Test
    void streamCutToNothingNeverReachesTheHandler() {
        assertThatThrownBy(() -> receipts(through("receipts", keeping(0), down -> down)))
                .isInstanceOf(CallException.class);
        assertThat(endings).isEmpty();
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
        assertThatThrownBy(() -> receipts(through("receipts", without(2), down -> down)))
                .isInstanceOf(CallException.class);
        until(() -> !endings.isEmpty());
        assertThat(endings).containsOnly("broken");
        assertThatThrownBy(() -> receipts(through("receipts", up -> up, without(2))))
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

    @Test
    void streamsThatAreSignedThoughNoTypeAtOneEndDemandsItCannotBeThinnedOrCut() {
        for (UnaryOperator<Flux<ByteBuffer>> lie : List.of(without(1), keeping(1))) {
            assertThatThrownBy(() -> all(through("secrets", lie, down -> down)
                            .servlet("secrets", Long.class, Secret.class)
                            .duplex(just(1L, 2L, 3L))))
                    .isInstanceOf(CallException.class);
            assertThatThrownBy(() -> all(through("archive", lie, down -> down)
                            .servlet("archive", Payment.class, Long.class)
                            .duplex(just(PAYMENT, PAYMENT, PAYMENT))))
                    .isInstanceOf(CallException.class);
            for (Class<?> reply : List.of(OpenedFrame.class, Frame.class)) {
                assertThatThrownBy(() -> all(through("receipts", up -> up, lie)
                                .servlet("receipts", Payment.class, reply)
                                .duplex(just(PAYMENT, PAYMENT, PAYMENT))))
                        .satisfies(endedAs(Status.INVALID, "stream"));
            }
        }
        Client honest = closing(ada(bank(), true).build());
        assertThat(all(honest.servlet("secrets", Long.class, Secret.class).duplex(just(1L, 2L, 3L))))
                .hasSize(3);
        assertThat(all(honest.servlet("archive", Payment.class, Long.class).duplex(just(PAYMENT, PAYMENT))))
                .containsExactly(2L);
        assertThat(all(honest.servlet("receipts", Payment.class, Frame.class).duplex(just(PAYMENT, PAYMENT))))
                .hasSize(2);
    }

    @Test
    void strictClientsStreamCannotBeCutAtAServerThatIsNotStrictYet() {
        strictBank = false;

        assertThatThrownBy(() -> receipts(through("receipts", keeping(1), down -> down)))
                .isInstanceOf(CallException.class);
    }

    @Test
    void servletMayEndWithoutReadingARequest() {
        assertThat(all(closing(ada(bank(), true).build())
                        .servlet("nothing", Payment.class, Amount.class)
                        .duplex(just(PAYMENT))))
                .isEmpty();
    }

    @Test
    void framesThatTheCallerBuiltAreEndedAndCannotBeAcceptedUnseen() {
        Server eager = start(server().security(pki.as(gateway))
                .servlet(Servlet.builder("batch", ByteBuffer.class, Void.class)
                        .handleStream((bytes, exchange) -> CompletableFuture.completedFuture(null))));
        Client honest = closing(ada(bank(), true).build());

        result(honest.servlet("batch", Frame.class, Void.class).stream(
                just(honest.frame().message(PAYMENT).forServlet("batch").build())));
        assertThat(endings).containsExactly("complete");
        assertFails(
                closing(ada(eager, true).build()).servlet("batch", Frame.class, Void.class).stream(flow(Flux.never())),
                Status.UNAUTHORIZED,
                false);
    }

    @Test
    void bytesAreNoAnswerToSignedRequests() {
        var download = closing(ada(bank(), true).build()).servlet("receipts", Payment.class, ByteBuffer.class);

        assertThatThrownBy(() -> download.duplex(just(PAYMENT))).hasMessageContaining("stream messages instead");
    }
}
