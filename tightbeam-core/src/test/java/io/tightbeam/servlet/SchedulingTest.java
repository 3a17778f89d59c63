package io.tightbeam.servlet;

import static io.tightbeam.testing.Calls.result;
import static io.tightbeam.testing.Calls.take;
import static io.tightbeam.testing.Calls.until;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowableOfType;

import io.tightbeam.frame.Compression;
import io.tightbeam.frame.Priority;
import io.tightbeam.testing.Calls;
import io.tightbeam.testing.Logs;
import io.tightbeam.transport.CallException;
import io.tightbeam.transport.Client;
import io.tightbeam.transport.Deadline;
import io.tightbeam.transport.RateLimitGate;
import io.tightbeam.transport.Status;
import io.tightbeam.transport.Verdict;
import java.io.IOException;
import java.net.BindException;
import java.net.ServerSocket;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Function;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class SchedulingTest extends ServerFixture {
    private static final ServletHandler<String, String> THREAD =
            (text, exchange) -> Thread.currentThread().getName();

    private final CompletableFuture<Void> release = new CompletableFuture<>();
    private final BlockingQueue<String> started = new LinkedBlockingQueue<>();
    private final Servlet blocking = text("t").handle((text, exchange) -> {
        started.add(text);
        release.get(30, TimeUnit.SECONDS);
        return text;
    });

    @Test
    void onlyWhatPromisesNotToBlockRunsOnTheEventLoop() {
        var inline = serve(text("t")
                .nonBlocking()
                .gate(RateLimitGate.of(9, Duration.ofSeconds(1)))
                .handle(THREAD));

        assertThat(inline.call("")).startsWith("tightbeam-io");
        assertThat(List.of(
                        inline.withFrame(frame -> frame.compress(Compression.ZLIB)),
                        serve(text("t").handle(THREAD)),
                        serve(text("t")
                                .nonBlocking()
                                .gate((frame, call) -> Verdict.accept())
                                .handle(THREAD)),
                        serve(text("t")
                                .nonBlocking()
                                .receptor(text -> Verdict.accept())
                                .handle(THREAD)),
                        serve(text("t")
                                .nonBlocking()
                                .interceptor((request, exchange, chain) -> chain.proceed(request))
                                .handle(THREAD))))
                .allSatisfy(ref -> assertThat(ref.call("")).startsWith("tightbeam-handler"));
    }

    @Test
    void blockingCallFromAnEventLoopFailsInsteadOfHanging() {
        var inner = serve(text("inner").handle(THREAD));
        Logs logs = closing(new Logs());

        assertFails(
                serve(text("t").nonBlocking().handle((text, exchange) -> inner.call(text)))
                        .callAsync(""),
                Status.FAILED,
                false);
        assertThat(logs.text()).contains("must not wait; use callAsync");
    }

    @ParameterizedTest
    @CsvSource({"false,tightbeam-callback", "true,tightbeam-io"})
    void futuresCompleteOffTheEventLoopUnlessTheClientPromises(boolean nonBlocking, String thread) {
        Server server = start(server().servlet(blocking));
        var ref = closing(Client.builder(server.address())
                        .nonBlocking(nonBlocking)
                        .build())
                .defaultServlet(String.class, String.class);

        var completer =
                ref.callAsync("").thenApply(reply -> Thread.currentThread().getName());
        release.complete(null);

        assertThat(result(completer)).startsWith(thread);
    }

    @Test
    void underLoadHigherPriorityGoesFirstAndAFullQueueIsBusy() {
        Server server = start(server().servlet(blocking).maxThreads(1).queueCapacity(3));
        var ref = connect(server).defaultServlet(String.class, String.class);
        Function<Priority, CompletableFuture<String>> call =
                priority -> ref.withFrame(frame -> frame.priority(priority)).callAsync(priority.name());
        ref.callAsync("first");
        take(started);

        var queued = Stream.of(Priority.BULK, Priority.NORMAL, Priority.TOP)
                .map(call)
                .toList();
        assertFails(call.apply(Priority.CRITICAL), Status.BUSY, true);
        assertThat(server.queuedCalls()).isEqualTo(3);
        release.complete(null);

        queued.forEach(Calls::result);
        assertThat(started).containsExactly("TOP", "NORMAL", "BULK");
    }

    @Test
    void callThatExpiresInTheQueueNeverRuns() {
        Server server = start(server().servlet(blocking).servlet(Servlet.echo()).maxThreads(1));
        Client client = connect(server);
        var ref = client.servlet("t", String.class, String.class);
        ref.callAsync("first");
        take(started);

        assertFails(ref.withDeadline(Duration.ofMillis(200)).callAsync("second"), Status.TIMEOUT, false);
        client.servlet("echo", String.class, String.class).call("the cancellation is ahead of this on the wire");
        release.complete(null);

        until(() -> server.activeCalls() == 0);
        assertThat(started).isEmpty();
    }

    @Test
    void cancellingTheFutureReachesTheHandlerAndFreesTheCall() {
        var exchanges = new LinkedBlockingQueue<Exchange>();
        Server server = start(server().servlet(text("t").handleAsync((text, exchange) -> {
            exchange.onCancel(() -> release.complete(null));
            exchanges.add(exchange);
            return new CompletableFuture<String>();
        })));
        var call = connect(server)
                .defaultServlet(String.class, String.class)
                .callAsync("", Deadline.after(Duration.ofHours(1)));
        Exchange exchange = take(exchanges);
        assertThat(exchange.deadline().remaining()).isBetween(Duration.ofMinutes(58), Duration.ofMinutes(61));

        call.cancel(true);

        result(release);
        assertThat(exchange.isCancelled()).isTrue();
        until(() -> server.activeCalls() == 0 && server.heldBytes() == 0);
    }

    @Test
    void interruptCancelsABlockingCallAndStaysSet() {
        var ref = serve(blocking);

        Thread.currentThread().interrupt();
        CallException failure = catchThrowableOfType(CallException.class, () -> ref.call(""));

        assertThat(Thread.interrupted()).isTrue();
        assertThat(failure.status()).isEqualTo(Status.CANCELLED);
        release.complete(null);
    }

    @ParameterizedTest
    @ValueSource(booleans = {true, false})
    void closeWaitsForAHandlerWhetherOrNotItsCallerDoes(boolean callerWaits) {
        Server server = start(server().servlet(blocking));
        var call = connect(server).defaultServlet(String.class, String.class).callAsync("kept");
        take(started);
        if (!callerWaits) {
            call.cancel(true);
        }

        var closed = CompletableFuture.runAsync(server::close);
        until(() -> !server.isServing() && (callerWaits || server.connections() == 0));
        assertThat(closed).isNotDone();
        release.complete(null);

        result(closed);
        assertThat(server.activeCalls()).isZero();
        assertThat(callerWaits ? result(call) : "kept").isEqualTo("kept");
    }

    @Test
    void closeInterruptsHandlersThatOutlastTheDrainAndLeavesNoThread() {
        Server server = start(server().servlet(blocking).drainTimeout(Duration.ofMillis(50)));
        Client client = connect(server);
        var call = client.defaultServlet(String.class, String.class).callAsync("");
        take(started);

        server.close();
        client.close();

        assertFails(call, Status.UNAVAILABLE, false);
        until(() -> Thread.getAllStackTraces().keySet().stream()
                .noneMatch(thread -> thread.getName().matches("tightbeam-(io|handler|server).*")));
    }

    @Test
    void failedStartFreesThePortsAlreadyBound() throws IOException {
        int taken = start(server().servlet(blocking)).port();
        int free;
        try (ServerSocket probe = new ServerSocket(0)) {
            free = probe.getLocalPort();
        }

        assertThatThrownBy(Server.builder("127.0.0.1:" + free)
                        .servlet(text("t").port(taken).handle(THREAD))::start)
                .hasCauseInstanceOf(BindException.class);

        assertThat(start(Server.builder("127.0.0.1:" + free)).port()).isEqualTo(free);
    }

    @Test
    void callbacksThatWaitForOtherCallsCannotExhaustTheirPool() {
        var ref = serve(text("t").nonBlocking().handleAsync((text, exchange) -> release.thenApply(done -> text)));
        AtomicInteger waiting = new AtomicInteger();
        var allWaiting = new CompletableFuture<Void>();

        var calls = Stream.generate(() -> ref.callAsync("a").thenApply(first -> {
                    if (waiting.incrementAndGet() == 600) {
                        allWaiting.complete(null);
                    }
                    allWaiting.join();
                    return ref.callAsync("b").join();
                }))
                .limit(600)
                .toList();
        release.complete(null);

        assertThat(calls.stream().map(Calls::result)).containsOnly("b");
    }
}
