package io.tightbeam.servlet;

import static io.tightbeam.testing.Calls.failure;
import static io.tightbeam.testing.Calls.result;
import static io.tightbeam.testing.Calls.take;
import static io.tightbeam.testing.Calls.until;
import static io.tightbeam.testing.Fluxes.flux;
import static io.tightbeam.testing.Fluxes.just;
import static org.assertj.core.api.Assertions.assertThat;

import io.tightbeam.crypto.DevCa;
import io.tightbeam.crypto.Identity;
import io.tightbeam.crypto.Profile;
import io.tightbeam.der.internal.Slice;
import io.tightbeam.frame.Beamable;
import io.tightbeam.frame.Frame;
import io.tightbeam.frame.FrameBuilder;
import io.tightbeam.frame.FrameException;
import io.tightbeam.frame.Priority;
import io.tightbeam.testing.Pki;
import io.tightbeam.testing.RawPeer;
import io.tightbeam.transport.CallException;
import io.tightbeam.transport.Client;
import io.tightbeam.transport.Limits;
import io.tightbeam.transport.Refusal;
import io.tightbeam.transport.Status;
import io.tightbeam.transport.Verdict;
import io.tightbeam.transport.internal.call.CallHeader;
import io.tightbeam.transport.internal.call.CallKind;
import io.tightbeam.transport.internal.wire.Envelope;
import java.io.IOException;
import java.net.Socket;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.LinkedBlockingQueue;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

class RefusalObserverTest extends ServerFixture {
    @Beamable(nonRepudiable = true)
    record Order(String text) {}

    private final Pki pki = Pki.of(Profile.DEFAULT);
    private final BlockingQueue<Refusal> atServer = new LinkedBlockingQueue<>();
    private final BlockingQueue<Refusal> atClient = new LinkedBlockingQueue<>();
    private final BlockingQueue<Exchange> held = new LinkedBlockingQueue<>();
    private final CompletableFuture<Void> release = new CompletableFuture<>();

    private final Server server = start(server().handshake("none")
            .security(pki.as(pki.bank()))
            .limits(Limits.defaults().withMaxMessageSize(1024))
            .maxThreads(1)
            .queueCapacity(1)
            .refusalObserver(refusal -> {
                throw new IllegalStateException("One broken observer silences no other");
            })
            .refusalObserver(atServer::add)
            .servlet(orders("orders").handle((order, exchange) -> {
                if (order.text.equals("throw")) {
                    throw new IllegalStateException("secret");
                }
                return null;
            }))
            .servlet(orders("stream")
                    .handleStream((orders, exchange) -> flux(orders).then().toFuture()))
            .servlet(text("block").handle((text, exchange) -> {
                held.add(exchange);
                release.join();
                return text;
            })));

    private final Client client = closing(Client.builder(server.address())
            .handshake("none")
            .security(pki.as(pki.ada()))
            .gate((frame, call) ->
                    call.servlet().equals("private") ? Verdict.refuse(Status.FORBIDDEN) : Verdict.accept())
            .refusalObserver(atClient::add)
            .build());

    private static ServletBuilder<Order, Void> orders(String name) {
        return Servlet.builder(name, Order.class, Void.class)
                .gate((frame, call) ->
                        frame.priority().isPresent() ? Verdict.refuse(Status.FORBIDDEN, "gate") : Verdict.accept())
                .receptor(
                        order -> order.text.isEmpty() ? Verdict.refuse(Status.INVALID, "receptor") : Verdict.accept());
    }

    @AfterEach
    void eachRefusalWasToldOnce() {
        release.complete(null);
        until(() -> server.activeCalls() == 0);
        assertThat(atServer).isEmpty();
        assertThat(atClient).isEmpty();
    }

    private FrameBuilder order(String text) {
        return Frame.builder().message(new Order(text)).sign(pki.ada());
    }

    /** Sends a frame, checks that both observers saw what the caller did, and returns the server's view. */
    private Refusal refusal(String servlet, Frame frame, Status status) {
        CallException told =
                failure(client.servlet(servlet, Frame.class, Void.class).callAsync(frame));
        Refusal seen = take(atServer);
        assertThat(List.of(seen, take(atClient))).allSatisfy(refusal -> {
            assertThat(refusal.status()).isEqualTo(status).isEqualTo(told.status());
            assertThat(refusal.reason()).isEqualTo(told.reason());
            assertThat(refusal.isUnprocessed()).isEqualTo(told.isUnprocessed());
            assertThat(refusal.servlet()).isEqualTo(servlet);
            assertThat(refusal.peer().address()).startsWith("127.0.0.1:");
        });
        return seen;
    }

    @Test
    void everyStagesRefusalIsSeenAndNamesTheSignerOnlyOnceThatIsVerified() {
        Frame good = order("x").build();
        client.servlet("orders", Frame.class, Void.class).call(good);
        Identity stranger = DevCa.create("other", Profile.DEFAULT).issue("ada");

        assertThat(List.of(
                        refusal("orders", order("x").priority(Priority.LOW).build(), Status.FORBIDDEN),
                        refusal("missing", good, Status.NOT_FOUND),
                        refusal("orders", order("x").sign(stranger).build(), Status.UNAUTHORIZED)))
                .allMatch(
                        refusal -> refusal.signer().isEmpty() && refusal.frame().isPresent());
        assertThat(List.of(
                        refusal("orders", order("x").order(1).build(), Status.TIMEOUT),
                        refusal("orders", order("x").messageBytes(new byte[3]).build(), Status.INVALID),
                        refusal("orders", order("").build(), Status.INVALID),
                        refusal("orders", good, Status.FORBIDDEN),
                        refusal("orders", order("throw").build(), Status.FAILED)))
                .allMatch(
                        refusal -> refusal.signer().equals(Optional.of(pki.ada().certificate())));
    }

    @Test
    void refusalsOfTheTransportAndTheQueueAreSeenToo() {
        assertThat(refusal(
                                "orders",
                                Frame.builder().messageBytes(new byte[1 << 20]).build(),
                                Status.INVALID)
                        .frame())
                .isEmpty();

        var block = client.servlet("block", String.class, String.class);
        var running = block.callAsync("a");
        take(held);
        var queued = block.callAsync("b");
        until(() -> server.queuedCalls() == 1);
        refusal("orders", order("x").build(), Status.BUSY);
        release.complete(null);
        result(CompletableFuture.allOf(running, queued));
    }

    @Test
    void cancelledCallIsSeenAtBothEnds() {
        var call = client.servlet("block", String.class, String.class).callAsync("a");
        Exchange exchange = take(held);
        call.cancel(false);
        until(exchange::isCancelled);
        release.complete(null);

        assertThat(List.of(take(atServer), take(atClient)))
                .allMatch(refusal -> refusal.status() == Status.CANCELLED && !refusal.isUnprocessed());
    }

    @Test
    void streamIsOneRefusalThatNamesTheRequestAtFault() {
        Frame bad = order("").build();

        assertFails(client.servlet("stream", Frame.class, Void.class).stream(just(bad)), Status.INVALID, false);

        Refusal seen = take(atServer);
        assertThat(seen.frame()).contains(bad);
        assertThat(seen.signer()).contains(pki.ada().certificate());
        assertThat(take(atClient).reason()).isEqualTo("receptor");
    }

    @Test
    void frameFaultFromAStreamsGateIsTheSenders() {
        Server strict = start(server().servlet(text("first")
                .gate((frame, call) -> {
                    if (frame.id().length > 0) {
                        throw new FrameException(FrameException.Fault.BAD_SIGNATURE, "forged");
                    }
                    return Verdict.accept();
                })
                .handleStream((texts, exchange) -> flux(texts).next().toFuture())));

        assertFails(
                connect(strict).defaultServlet(String.class, String.class).stream(just("a")),
                Status.UNAUTHORIZED,
                false);
    }

    @Test
    void callerWhoLeavesInTheMiddleOfItsRequestIsSeen() throws IOException {
        byte[] half = Arrays.copyOf(order("x").build().encode(), 100);
        try (Socket socket = new Socket("127.0.0.1", server.port())) {
            socket.getOutputStream()
                    .write(RawPeer.record(new Envelope.Open(
                            1, false, CallKind.UNARY, Slice.of(half), new CallHeader("orders", 0, Map.of()))));
        }

        Refusal seen = take(atServer);
        assertThat(seen.status()).isEqualTo(Status.CANCELLED);
        assertThat(seen.isUnprocessed()).isTrue();
    }

    @Test
    void clientSeesWhatItRefusesItself() {
        assertFails(client.servlet("private", String.class, String.class).callAsync("a"), Status.FORBIDDEN, true);
        assertFails(
                client.servlet("orders", Order.class, String.class).callAsync(new Order("x")), Status.INVALID, false);

        assertThat(List.of(take(atClient), take(atClient)))
                .extracting(Refusal::status)
                .containsExactly(Status.FORBIDDEN, Status.INVALID);
    }
}
