package io.tightbeam.servlet;

import static io.tightbeam.testing.Calls.failure;
import static io.tightbeam.testing.Calls.result;
import static io.tightbeam.testing.Calls.take;
import static io.tightbeam.testing.Calls.until;
import static io.tightbeam.testing.Fluxes.PATIENCE;
import static io.tightbeam.testing.Fluxes.just;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.tightbeam.crypto.Profile;
import io.tightbeam.frame.Beamable;
import io.tightbeam.frame.Frame;
import io.tightbeam.hive.Hive;
import io.tightbeam.testing.Pki;
import io.tightbeam.testing.TestClock;
import io.tightbeam.transport.Client;
import io.tightbeam.transport.ClientAuth;
import io.tightbeam.transport.Deadline;
import io.tightbeam.transport.FrameCall;
import io.tightbeam.transport.FrameReceiver;
import io.tightbeam.transport.FrameReply;
import io.tightbeam.transport.FrameSender;
import io.tightbeam.transport.Limits;
import io.tightbeam.transport.Peer;
import io.tightbeam.transport.ServletRef;
import io.tightbeam.transport.Status;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.atomic.AtomicReference;
import org.junit.jupiter.api.Test;

/** Servers without a socket, and clients on a sender of the application's own. */
class ReceiverTest extends ServerFixture {
    @Beamable(nonRepudiable = true)
    record Order(String text) {}

    private static final Peer PEER = Peer.of("queue");

    private final Pki pki = Pki.of(Profile.DEFAULT);
    private final TestClock clock = new TestClock(Instant.now());
    private final BlockingQueue<Exchange> held = new LinkedBlockingQueue<>();
    private final CompletableFuture<String> release = new CompletableFuture<>();

    private final Servlet holding = text("hold").handleAsync((text, exchange) -> {
        held.add(exchange);
        return release;
    });

    private static FrameCall call(String servlet, Frame frame) {
        return FrameCall.of(servlet, frame, PEER, Deadline.after(PATIENCE));
    }

    private static FrameCall call(String servlet) {
        return call(servlet, Frame.builder().message("x").build());
    }

    private Server orders() {
        return start(Server.builder()
                .clock(clock)
                .security(pki.as(pki.bank()))
                .servlet(Servlet.builder("place", Order.class, Void.class).handle((order, exchange) -> null))
                .servlet(Servlet.builder("quote", Order.class, Void.class)
                        .idempotent()
                        .handle((order, exchange) -> null)));
    }

    private Frame signed(Duration age) {
        return Frame.builder()
                .message(new Order("x"))
                .order(clock.millis() - age.toMillis())
                .sign(pki.ada())
                .build();
    }

    @Test
    void typedClientCallsAServerThatOpensNoSocket() {
        Server server = start(Server.builder()
                .servlet(text("who").handle((text, exchange) -> exchange.peer().address())));
        FrameSender sender = call ->
                server.receiver().receive(FrameCall.of(call.servlet(), call.frame(), Peer.of("a\nb"), call.deadline()));

        assertThat(closing(Client.builder(sender).build())
                        .defaultServlet(String.class, String.class)
                        .call("x"))
                .isEqualTo("a b");
        assertThat(server.address()).isEmpty();
        assertThat(server.port()).isZero();
        until(() -> server.heldBytes() == 0);
    }

    @Test
    void frameHandledBySocketIsARepeatAtTheReceiver() {
        Server server = start(server().handshake("none")
                .security(pki.as(pki.bank()))
                .servlet(Servlet.builder("place", Order.class, Void.class).handle((order, exchange) -> null)));
        Frame frame = signed(Duration.ZERO);
        connect(server).servlet("place", Frame.class, Void.class).call(frame);

        assertThat(result(server.receiver().receive(call("place", frame))).status())
                .isEqualTo(Status.FORBIDDEN);
    }

    @Test
    void sourceStatesHowOldAFrameMayBe() {
        Server server = orders();
        FrameReceiver queue = server.receiver(Duration.ofHours(1));

        assertThat(result(server.receiver().receive(call("quote", signed(Duration.ofMinutes(59)))))
                        .status())
                .isEqualTo(Status.TIMEOUT);
        assertThat(result(queue.receive(call("quote", signed(Duration.ofMinutes(59)))))
                        .isAccepted())
                .isTrue();
        assertThat(result(queue.receive(call("quote", signed(Duration.ofMinutes(61)))))
                        .status())
                .isEqualTo(Status.TIMEOUT);
        assertThat(result(server.receiver(Duration.ofSeconds(5)).receive(call("quote", signed(Duration.ofSeconds(6)))))
                        .status())
                .isEqualTo(Status.TIMEOUT);
    }

    @Test
    void longAgeDoesNotLetAForgottenFrameRunAgain() {
        FrameReceiver queue = orders().receiver(Duration.ofHours(1));
        Frame frame = signed(Duration.ZERO);
        assertThat(result(queue.receive(call("place", frame))).isAccepted()).isTrue();

        clock.advance(Duration.ofMinutes(30));

        FrameReply again = result(queue.receive(call("place", frame)));
        assertThat(again.status()).isEqualTo(Status.TIMEOUT);
        assertThat(again.isUnprocessed()).isFalse();
    }

    @Test
    void strangersTextGoesNoFurther() {
        FrameReply reply = result(orders().receiver().receive(call("../x\nforged")));

        assertThat(reply.status()).isEqualTo(Status.NOT_FOUND);
        assertThat(reply.reason()).isEqualTo("No servlet is named '?'");
    }

    @Test
    void handlersExceptionIsNotHandedToTheTransport() {
        Server server = start(Server.builder().servlet(text("t").handle((text, exchange) -> {
            throw new IllegalStateException("secret");
        })));

        FrameReply reply = result(server.receiver().receive(call("t")));

        assertThat(reply.status()).isEqualTo(Status.FAILED);
        assertThat(reply.reason()).isEmpty();
        assertThat(reply.cause()).isEmpty();
    }

    @Test
    void framesAreHeldToTheSizeAndMemoryLimits() {
        Limits limits = Limits.defaults().withMaxMessageSize(1 << 20);
        Server server = start(Server.builder().limits(limits).maxMemory(1).servlet(holding));
        FrameCall large =
                call("hold", Frame.builder().message("x".repeat(1_000_000)).build());
        var first = server.receiver().receive(large);
        var second = server.receiver().receive(large);

        assertThat(result(server.receiver().receive(large)).status()).isEqualTo(Status.BUSY);
        assertThat(result(server.receiver()
                                .receive(call(
                                        "hold",
                                        Frame.builder()
                                                .messageBytes(new byte[2 << 20])
                                                .build())))
                        .reason())
                .contains("max-message-size");
        release.complete("done");
        assertThat(List.of(result(first), result(second))).allMatch(FrameReply::isAccepted);
        assertThat(server.heldBytes()).isZero();
    }

    @Test
    void cancellingTheFutureFreesTheCall() {
        Server server = start(Server.builder().servlet(holding));
        var reply = server.receiver().receive(call("hold"));
        Exchange exchange = take(held);

        reply.cancel(false);

        assertThat(exchange.isCancelled()).isTrue();
        until(() -> server.activeCalls() == 0 && server.heldBytes() == 0);
    }

    @Test
    void closingWaitsForCallsUnderWayAndRefusesNewOnes() {
        Server server = start(Server.builder().servlet(holding).servlet(Servlet.echo()));
        var reply = server.receiver().receive(call("hold"));
        take(held);

        var closed = CompletableFuture.runAsync(server::close);
        until(() -> result(server.receiver().receive(call("echo"))).isUnprocessed());
        assertThat(closed).isNotDone();
        release.complete("done");

        assertThat(result(reply).isAccepted()).isTrue();
        result(closed);
    }

    @Test
    void senderThatFailsOrHangsEndsTheCallWithoutPromises() {
        CompletableFuture<FrameReply> never = new CompletableFuture<>();
        FrameSender broken = call -> {
            throw new IllegalStateException("down");
        };

        assertFails(over(broken).callAsync("x"), Status.UNAVAILABLE, false);
        assertFails(over(call -> null).callAsync("x"), Status.UNAVAILABLE, false);
        assertFails(over(call -> CompletableFuture.completedFuture(null)).callAsync("x"), Status.UNAVAILABLE, false);
        assertThat(failure(over(call -> never).callAsync("x", Deadline.after(Duration.ofMillis(50))))
                        .status())
                .isEqualTo(Status.TIMEOUT);
        assertFails(over(broken).stream(just("x")), Status.INVALID, true);
    }

    @Test
    void dishonestSenderCannotPassOffAnotherCallsReply() {
        Server server = start(Server.builder()
                .security(pki.as(pki.bank()))
                .servlet(Servlet.builder("quote", Order.class, Order.class).handle((order, exchange) -> order)));
        AtomicReference<CompletableFuture<FrameReply>> first = new AtomicReference<>();
        FrameSender replaying = call -> first.updateAndGet(
                known -> known != null ? known : server.receiver().receive(call));
        var quote = closing(
                        Client.builder(replaying).security(pki.as(pki.ada())).build())
                .servlet("quote", Order.class, Order.class);

        assertThat(quote.call(new Order("one")).text).isEqualTo("one");
        assertFails(quote.callAsync(new Order("two")), Status.FORBIDDEN, false);
    }

    @Test
    void settingsThatNeedASocketAreRefused() {
        FrameSender sender = call -> new CompletableFuture<>();

        assertThatThrownBy(Server.builder().handshake("ecies").security(pki.as(pki.bank()))::start)
                .hasMessageContaining("has no address");
        assertThatThrownBy(Server.builder().clientAuth(ClientAuth.NEED).security(pki.as(pki.bank()))::start)
                .hasMessageContaining("client-auth");
        assertThatThrownBy(Hive.builder(Server.builder())::start).hasMessageContaining("needs an address");
        assertThatThrownBy(Client.builder(sender).handshake("tls")::build).hasMessageContaining("FrameSender");
    }

    private ServletRef<String, String> over(FrameSender sender) {
        return closing(Client.builder(sender).build()).defaultServlet(String.class, String.class);
    }
}
