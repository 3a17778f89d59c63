package io.tightbeam.servlet;

import static io.tightbeam.testing.Calls.failure;
import static io.tightbeam.testing.Calls.result;
import static io.tightbeam.testing.Calls.until;
import static io.tightbeam.testing.Fluxes.PATIENCE;
import static io.tightbeam.testing.Fluxes.duplex;
import static io.tightbeam.testing.Fluxes.endedAs;
import static io.tightbeam.testing.Fluxes.endless;
import static io.tightbeam.testing.Fluxes.flow;
import static io.tightbeam.testing.Fluxes.flux;
import static io.tightbeam.testing.Fluxes.just;
import static io.tightbeam.testing.Fluxes.openAfter;
import static org.assertj.core.api.Assertions.assertThat;

import io.tightbeam.frame.Frame;
import io.tightbeam.frame.FrameOpener;
import io.tightbeam.transport.CallException;
import io.tightbeam.transport.Client;
import io.tightbeam.transport.GatePolicy;
import io.tightbeam.transport.Limits;
import io.tightbeam.transport.Status;
import io.tightbeam.transport.Verdict;
import java.io.ByteArrayOutputStream;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.List;
import java.util.Random;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.Flow;
import java.util.concurrent.SubmissionPublisher;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicLong;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.reactivestreams.Subscription;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Sinks;
import reactor.test.StepVerifier;

class StreamingTest extends ServerFixture {
    private static final Servlet JOIN = text("join")
            .handleStream(
                    (words, exchange) -> flux(words).reduce("", String::concat).toFuture());
    private static final Servlet SHOUT =
            text("shout").handleDuplex(duplex((words, exchange) -> words.map(String::toUpperCase)));

    private final AtomicBoolean requestsCancelled = new AtomicBoolean();

    private static ServletBuilder<ByteBuffer, ByteBuffer> bytes(String name) {
        return Servlet.builder(name, ByteBuffer.class, ByteBuffer.class);
    }

    private Flow.Publisher<String> watched(String... first) {
        return flow(flux(openAfter(first)).doOnCancel(() -> requestsCancelled.set(true)));
    }

    private static void assertFreed(Server server) {
        until(() -> server.activeCalls() == 0 && server.heldBytes() == 0);
    }

    @Test
    void aStreamOfMessagesGetsOneReply() {
        var join = serve(JOIN);

        assertThat(result(join.stream(just("a", "", "b", "c".repeat(300_000))))).isEqualTo("ab" + "c".repeat(300_000));
        assertThat(result(join.stream(flow(Flux.empty())))).isEmpty();
    }

    @Test
    void theJdksOwnPublisherServes() {
        var join = serve(JOIN);
        CompletableFuture<String> reply;
        try (var words = new SubmissionPublisher<String>()) {
            reply = join.stream(words);
            until(words::hasSubscribers);
            for (int i = 0; i < 1000; i++) {
                words.submit("x");
            }
        }

        assertThat(result(reply)).hasSize(1000);
    }

    @Test
    void aHandlerMayWaitForItsStreamOnTheOnlyHandlerThread() {
        var join = serve(server().maxThreads(1)
                .servlet(text("join")
                        .handleStream((words, exchange) -> CompletableFuture.completedFuture(
                                flux(words).reduce("", String::concat).block()))));

        assertThat(result(join.stream(just("a", "b")))).isEqualTo("ab");
    }

    @Test
    void duplexRepliesArriveWhileRequestsAreStillToCome() {
        Sinks.Many<String> words = Sinks.many().unicast().onBackpressureBuffer();

        StepVerifier.create(flux(serve(SHOUT).duplex(flow(words.asFlux()))))
                .then(() -> words.tryEmitNext("one"))
                .expectNext("ONE")
                .then(() -> words.tryEmitNext("two"))
                .expectNext("TWO")
                .then(words::tryEmitComplete)
                .expectComplete()
                .verify(PATIENCE);
    }

    @Test
    void theServerMaySpeakFirstAndItsEndStopsTheRequests() {
        var greet = serve(text("greet").handleDuplex((words, exchange) -> just("hello", "bye")));

        StepVerifier.create(flux(greet.duplex(watched())))
                .expectNext("hello", "bye")
                .expectComplete()
                .verify(PATIENCE);
        until(requestsCancelled::get);
    }

    @Test
    void manyStreamsOnOneConnectionEachKeepTheirOrder() {
        Server server = start(server().servlet(SHOUT));
        var shout = connect(server).servlet("shout", String.class, String.class);
        Flux<String> words = Flux.range(0, 500).map(i -> "w" + i);

        var all = Flux.range(0, 40)
                .flatMap(i -> flux(shout.duplex(flow(words))).collectList())
                .collectList()
                .block(PATIENCE);

        assertThat(all)
                .hasSize(40)
                .containsOnly(words.map(String::toUpperCase).collectList().block());
        assertThat(server.connections()).isOne();
        assertFreed(server);
    }

    @ParameterizedTest
    @ValueSource(ints = {0, 1, 16_384, 16_385, 3_000_000})
    void echoGivesBackTheBytesOfEitherKindOfStream(int size) {
        byte[] body = new byte[size];
        new Random(size).nextBytes(body);
        var chunks = flow(Flux.range(0, size / 70_000 + 1)
                .map(i -> ByteBuffer.wrap(body, i * 70_000, Math.min(70_000, size - i * 70_000))));
        Server server = start(server().servlet(Servlet.echo()));
        Client client = connect(server);
        var back = new ByteArrayOutputStream();

        Frame whole = result(client.servlet("echo", ByteBuffer.class, Frame.class).stream(chunks));
        flux(client.servlet("echo", ByteBuffer.class, ByteBuffer.class).duplex(chunks))
                .doOnNext(chunk -> back.write(chunk.array(), chunk.position(), chunk.remaining()))
                .blockLast(PATIENCE);

        assertThat(FrameOpener.defaults().open(whole).messageBytes()).isEqualTo(body);
        assertThat(back.toByteArray()).isEqualTo(body);
        assertFreed(server);
    }

    @Test
    void echoGathersNoMoreThanAMessageMayHold() {
        Server server = start(
                server().limits(Limits.defaults().withMaxMessageSize(100_000)).servlet(Servlet.echo()));

        var call = connect(server).servlet("echo", ByteBuffer.class, Frame.class).stream(flow(endless(8192)));

        assertFails(call, Status.INVALID, false);
        assertFreed(server);
    }

    @Test
    void aConsumerThatWaitsHoldsBackItsOwnStreamAlone() {
        Server server = start(server().servlet(Servlet.echo()).servlet(JOIN));
        Client client = connect(server);
        AtomicLong drawn = new AtomicLong();
        var source = endless(16_384)
                .doOnNext(chunk -> drawn.addAndGet(chunk.remaining()))
                .take(2048, true);

        StepVerifier.create(
                        flux(client.servlet("echo", ByteBuffer.class, ByteBuffer.class)
                                .duplex(flow(source))),
                        0)
                .then(() -> {
                    until(() -> drawn.get() > 0);
                    // Had the 32 MiB been free to flow, they would have done so beside these.
                    for (int i = 0; i < 40; i++) {
                        assertThat(result(client.servlet("join", String.class, String.class).stream(
                                        just("x".repeat(1 << 20)))))
                                .hasSize(1 << 20);
                    }
                    assertThat(drawn.get()).isLessThan(4 << 20);
                    assertThat(server.connections()).isOne();
                })
                .thenRequest(Long.MAX_VALUE)
                .expectNextCount(2048)
                .expectComplete()
                .verify(PATIENCE);
        assertFreed(server);
    }

    @Test
    void manyUnreadStreamsDoNotEachFillABuffer() {
        AtomicLong drawn = new AtomicLong();
        Limits small = Limits.defaults().withMaxMessageSize(100_000).withMaxConnectionMemory(2 << 20);
        Server server = start(server().limits(small)
                .servlet(bytes("feed")
                        .nonBlocking()
                        .handleDuplex((chunks, exchange) ->
                                flow(endless(16_384).doOnNext(chunk -> drawn.incrementAndGet())))));
        var feed = connect(server).servlet("feed", ByteBuffer.class, ByteBuffer.class);
        List<Subscription> readers = new CopyOnWriteArrayList<>();

        for (int i = 0; i < 30; i++) {
            flux(feed.duplex(openAfter())).subscribe(chunk -> {}, failure -> {}, () -> {}, readers::add);
        }
        until(() -> drawn.get() >= 30 * 64);

        assertThat(server.heldBytes()).isPositive().isLessThan(2 << 20);
        readers.forEach(Subscription::cancel);
        assertFreed(server);
    }

    @Test
    void requestsThatAHandlerHasNotReadCountAsHeld() {
        Server server = start(server().servlet(bytes("idle").handleStream((chunks, exchange) -> {
            flux(chunks).subscribe(chunk -> {}, failure -> {}, () -> {}, reader -> {});
            return new CompletableFuture<ByteBuffer>();
        })));

        var call = connect(server).servlet("idle", ByteBuffer.class, ByteBuffer.class).stream(
                flow(endless(1000).take(20)));

        until(() -> server.heldBytes() == 20_000);
        assertThat(call.cancel(false)).isTrue();
        assertFreed(server);
    }

    @Test
    void cancellingTheRepliesCancelsBothPublishersAndTheCall() {
        AtomicBoolean repliesCancelled = new AtomicBoolean();
        CompletableFuture<Throwable> told = new CompletableFuture<>();
        Server server = start(server().servlet(text("tick").handleDuplex(duplex((words, exchange) -> {
            words.subscribe(word -> {}, told::complete);
            return Flux.<String>generate(sink -> sink.next("tick")).doOnCancel(() -> repliesCancelled.set(true));
        }))));

        var ticks =
                flux(connect(server).servlet("tick", String.class, String.class).duplex(watched("go")));

        assertThat(ticks.take(100).count().block(PATIENCE)).isEqualTo(100);
        until(() -> repliesCancelled.get() && requestsCancelled.get());
        assertThat(result(told)).hasMessageContaining("ancelled");
        assertFreed(server);
    }

    @Test
    void cancellingTheFutureCancelsTheStream() {
        Server server = start(server().servlet(JOIN));
        var call = connect(server).servlet("join", String.class, String.class).stream(watched("a"));
        until(() -> server.activeCalls() == 1);

        call.cancel(false);

        until(requestsCancelled::get);
        assertFreed(server);
    }

    @Test
    void aFailingRequestPublisherIsNeverTakenForTheEndOfTheStream() {
        CompletableFuture<String> seen = new CompletableFuture<>();
        Sinks.Many<String> words = Sinks.many().unicast().onBackpressureBuffer();
        RuntimeException disk = new IllegalStateException("disk");
        var sink = serve(text("sink").handleStream((requests, exchange) -> {
            flux(requests)
                    .subscribe(
                            word -> words.tryEmitError(disk),
                            e -> seen.complete("failed"),
                            () -> seen.complete("ended"));
            return new CompletableFuture<String>();
        }));
        words.tryEmitNext("a");

        var call = sink.stream(flow(words.asFlux()));

        assertFails(call, Status.CANCELLED, false);
        assertThat(failure(call)).hasCause(disk);
        assertThat(result(seen)).isEqualTo("failed");
    }

    @Test
    void repliesPublishedBeforeAFailureArriveAndItsTextStaysAtTheServer() {
        var flaky = serve(text("flaky")
                .handleDuplex((words, exchange) ->
                        flow(Flux.just("a", "b").concatWith(Flux.error(new IllegalStateException("secret"))))));

        StepVerifier.create(flux(flaky.duplex(just("x"))))
                .expectNext("a", "b")
                .expectErrorSatisfies(
                        endedAs(Status.FAILED, "").andThen(e -> assertThat(e).hasMessageNotContaining("secret")))
                .verify(PATIENCE);
    }

    @Test
    void theDeadlineEndsAStreamThatStaysOpen() {
        Server server = start(server().servlet(JOIN).servlet(SHOUT));
        Client client = connect(server);
        Duration brief = Duration.ofMillis(300);

        assertThat(failure(client.servlet("join", String.class, String.class).withDeadline(brief).stream(watched("a")))
                        .status())
                .isEqualTo(Status.TIMEOUT);
        StepVerifier.create(flux(client.servlet("shout", String.class, String.class)
                        .withDeadline(brief)
                        .duplex(openAfter())))
                .expectErrorSatisfies(endedAs(Status.TIMEOUT, ""))
                .verify(PATIENCE);
        assertFreed(server);
    }

    @Test
    void anEarlyReplyStopsAnEndlessRequest() {
        Server server = start(server().servlet(bytes("first")
                .handleStream((chunks, exchange) -> flux(chunks).next().toFuture())));
        var first = connect(server).servlet("first", ByteBuffer.class, ByteBuffer.class);

        var reply = first.stream(flow(endless(1000).doOnCancel(() -> requestsCancelled.set(true))));

        assertThat(result(reply).remaining()).isEqualTo(1000);
        until(requestsCancelled::get);
        assertFreed(server);
    }

    @Test
    void aDuplexCallMeetsTheServersGatesAndItsServlets() {
        GatePolicy closed = (frame, call) -> Verdict.refuse(Status.FORBIDDEN, "closed");
        AtomicInteger runs = new AtomicInteger();
        ServletHandler<Flow.Publisher<String>, Flow.Publisher<String>> speaksFirst =
                (words, exchange) -> just("" + runs.incrementAndGet());

        for (var ref : List.of(
                serve(text("t").gate(closed).handleDuplex(speaksFirst)),
                serve(server().gate(closed).servlet(text("t").handleDuplex(speaksFirst))))) {
            StepVerifier.create(flux(ref.duplex(openAfter())))
                    .expectErrorSatisfies(endedAs(Status.FORBIDDEN, "closed"))
                    .verify(PATIENCE);
        }
        assertThat(runs).hasValue(0);
    }

    @Test
    void aGateThatRefusesTheOpeningKeepsTheHandlerFromRunning() {
        AtomicInteger runs = new AtomicInteger();
        var closed = serve(text("closed")
                .gate((frame, call) -> Verdict.refuse(Status.FORBIDDEN, "closed"))
                .handleStream((words, exchange) -> CompletableFuture.completedFuture("" + runs.incrementAndGet())));

        assertFails(closed.stream(just("a")), Status.FORBIDDEN, true);
        assertThat(runs).hasValue(0);
    }

    @Test
    void aRefusedMessageEndsTheCallEvenIfTheHandlerSwallowsTheError() {
        List<String> seen = new CopyOnWriteArrayList<>();
        var picky = serve(text("picky")
                .gate((frame, call) -> frame.size() > 500 ? Verdict.refuse(Status.BUSY, "large") : Verdict.accept())
                .receptor(word -> word.equals("bad") ? Verdict.refuse(Status.INVALID, "bad word") : Verdict.accept())
                .handleStream((words, exchange) -> flux(words)
                        .doOnNext(seen::add)
                        .onErrorComplete()
                        .reduce("", String::concat)
                        .toFuture()));

        assertFails(picky.stream(just("a", "bad", "c")), Status.INVALID, false);
        assertFails(picky.stream(just("d", "e".repeat(501), "f")), Status.BUSY, false);
        assertThat(seen).containsExactly("a", "d");
    }

    @Test
    void bytesThatAreNotWholeFramesAreInvalidForAServletOfMessages() {
        Server server = start(server().servlet(JOIN));
        var raw = connect(server).servlet("join", ByteBuffer.class, String.class);
        byte[] frame = Frame.builder().message("abc").build().encode();

        assertThat(result(raw.stream(flow(Flux.range(0, frame.length).map(i -> ByteBuffer.wrap(frame, i, 1))))))
                .isEqualTo("abc");
        assertFails(raw.stream(just(ByteBuffer.wrap(frame, 0, frame.length - 1))), Status.INVALID, false);
        assertFails(raw.stream(just(ByteBuffer.wrap(new byte[] {1, 2, 3}))), Status.INVALID, false);
        assertFails(
                raw.stream(openAfter(ByteBuffer.wrap(new byte[] {0x30, (byte) 0x84, 0x7f, 0, 0, 0}))),
                Status.INVALID,
                false);
        assertFreed(server);
    }

    @Test
    void theWrongKindOfCallIsToldSo() {
        Server server = start(server().servlet(JOIN).servlet(text("one").handle((word, exchange) -> word)));
        Client client = connect(server);

        assertThat(failure(client.servlet("join", String.class, String.class).callAsync("a")))
                .hasMessageContaining("takes no unary");
        assertThat(failure(client.servlet("one", String.class, String.class).stream(just("a"))))
                .hasMessageContaining("takes no streaming");
        assertFails(client.servlet("absent", String.class, String.class).stream(just("a")), Status.NOT_FOUND, true);
        var single = closing(Client.builder(server.address()).multiplexed(false).build());
        assertThat(failure(single.servlet("join", String.class, String.class).stream(just("a"))))
                .hasMessageContaining("multiplex");
    }

    @Test
    void aLostConnectionFailsBothEnds() {
        Server server = start(server().drainTimeout(Duration.ofMillis(1)).servlet(SHOUT));
        Client client = connect(server);

        StepVerifier.create(
                        flux(client.servlet("shout", String.class, String.class).duplex(watched("a"))))
                .expectNext("A")
                .then(() -> CompletableFuture.runAsync(server::close))
                .expectError(CallException.class)
                .verify(PATIENCE);
        until(requestsCancelled::get);
        assertFreed(server);
    }

    @Test
    void aServerThatIsDownFailsTheStreamWithoutDrawingFromIt() {
        Server server = start(server().servlet(SHOUT));
        var shout = connect(server).servlet("shout", String.class, String.class);
        server.close();
        AtomicBoolean drawn = new AtomicBoolean();

        StepVerifier.create(flux(shout.duplex(flow(Flux.just("a").doOnSubscribe(any -> drawn.set(true))))))
                .expectErrorSatisfies(endedAs(Status.UNAVAILABLE, ""))
                .verify(PATIENCE);
        assertThat(drawn).isFalse();
    }
}
