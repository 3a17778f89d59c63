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
import io.tightbeam.frame.Beamable;
import io.tightbeam.frame.Frame;
import io.tightbeam.frame.FrameOpener;
import io.tightbeam.internal.util.Futures;
import io.tightbeam.testing.Pki;
import io.tightbeam.transport.CallException;
import io.tightbeam.transport.Client;
import io.tightbeam.transport.ClientBuilder;
import io.tightbeam.transport.FrameInterceptor;
import io.tightbeam.transport.FrameInterceptor.Kind;
import io.tightbeam.transport.FrameReply;
import io.tightbeam.transport.RestartPolicy;
import io.tightbeam.transport.ServletRef;
import io.tightbeam.transport.Status;
import io.tightbeam.transport.Verdict;
import java.io.IOException;
import java.time.Duration;
import java.util.Collections;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Function;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;
import reactor.core.publisher.Flux;

class FrameInterceptorTest extends ServerFixture {
    @Beamable(nonRepudiable = true, confidential = true)
    record Note(String text) {}

    private final Pki pki = Pki.of(Profile.DEFAULT);
    private final List<String> seen = new CopyOnWriteArrayList<>();
    private final AtomicInteger handled = new AtomicInteger();

    private final Servlet upper = text("upper").nonBlocking().handle((text, exchange) -> {
        handled.incrementAndGet();
        return text.toUpperCase(Locale.ROOT);
    });

    private ServerBuilder bank() {
        return server().handshake("none").security(pki.as(pki.bank()));
    }

    private ClientBuilder ada(ServerBuilder server) {
        return Client.builder(start(server).address())
                .handshake("none")
                .security(pki.as(pki.ada()))
                .recipient(pki.bankRecipient());
    }

    private ServletRef<Note, Note> notes(ClientBuilder client) {
        return closing(client.build()).defaultServlet(Note.class, Note.class);
    }

    private ServletRef<String, String> texts(ClientBuilder client) {
        return closing(client.build()).defaultServlet(String.class, String.class);
    }

    private static ServletBuilder<Note, Note> noteServlet() {
        return Servlet.builder("notes", Note.class, Note.class);
    }

    private Verdict note(String step) {
        seen.add(step);
        return Verdict.accept();
    }

    private FrameInterceptor noting(String name) {
        return (call, chain) -> {
            seen.add(name + " in");
            return chain.proceed()
                    .whenComplete((reply, failure) ->
                            seen.add(name + " " + reply.status().label()));
        };
    }

    private static FrameInterceptor answering(FrameReply reply) {
        return (call, chain) -> CompletableFuture.completedFuture(reply);
    }

    @Test
    void signedCallPassesEachStepOnceAndInOrder() {
        Servlet servlet = noteServlet()
                .gate((frame, call) -> note("gate"))
                .frameInterceptor(noting("servlet's"))
                .receptor(message -> note("receptor"))
                .interceptor((request, exchange, chain) -> {
                    note("servlet interceptor");
                    return chain.proceed(request);
                })
                .handle((message, exchange) -> {
                    note("handler");
                    return message;
                });
        ClientBuilder client = ada(bank().servlet(servlet).frameInterceptor(noting("server's")))
                .gate((frame, call) -> note("client gate"))
                .frameInterceptor(noting("outer"))
                .frameInterceptor(noting("inner"))
                .replyGate((frame, call) -> note("reply gate"));

        assertThat(notes(client).call(new Note("x"))).isEqualTo(new Note("x"));
        assertThat(seen)
                .containsExactly(
                        "client gate",
                        "outer in",
                        "inner in",
                        "gate",
                        "server's in",
                        "servlet's in",
                        "receptor",
                        "servlet interceptor",
                        "handler",
                        "servlet's accepted",
                        "server's accepted",
                        "reply gate",
                        "inner accepted",
                        "outer accepted");
    }

    @Test
    void bothEndsSeeTheSameSealedFramesAndTheServerKnowsTheSigner() {
        List<FrameInterceptor.Call> calls = new CopyOnWriteArrayList<>();
        List<Frame> replies = new CopyOnWriteArrayList<>();
        FrameInterceptor keeping = (call, chain) -> {
            calls.add(call);
            return chain.proceed()
                    .whenComplete((reply, failure) -> replies.add(reply.frame().orElseThrow()));
        };
        ServerBuilder server =
                bank().servlet(noteServlet().handle((note, exchange) -> note)).frameInterceptor(keeping);

        result(notes(ada(server).frameInterceptor(keeping)).callAsync(new Note("x")));

        assertThat(calls.get(1).frame()).isEqualTo(calls.get(0).frame());
        assertThat(calls)
                .extracting(FrameInterceptor.Call::signer)
                .containsExactly(Optional.empty(), Optional.of(pki.ada().certificate()));
        assertThat(replies)
                .hasSize(2)
                .containsOnly(replies.get(0))
                .allMatch(reply -> reply.isSigned() && reply.isConfidential());
        assertThat(FrameOpener.builder()
                        .security(pki.trusting().build())
                        .build()
                        .verify(replies.get(0))
                        .answers(calls.get(0).frame()))
                .isTrue();
    }

    @Test
    void frameThatDoesNotVerifyReachesNoInterceptor() {
        Client client = closing(ada(bank().servlet(noteServlet().handle((note, exchange) -> note))
                        .frameInterceptor(noting("server")))
                .build());
        Identity stranger = DevCa.create("other", Profile.DEFAULT).issue("ada");
        Frame forged = Frame.builder()
                .message(new Note("x"))
                .sign(stranger)
                .encryptTo(pki.bankRecipient())
                .build();

        assertFails(client.defaultServlet(Frame.class, Frame.class).callAsync(forged), Status.UNAUTHORIZED, false);
        assertThat(seen).isEmpty();
    }

    @Test
    void waitingInterceptorsHoldNoThreadAndNeverRunOnAnEventLoop() {
        CompletableFuture<Void> go = new CompletableFuture<>();
        AtomicInteger waiting = new AtomicInteger();
        Set<Boolean> onEventLoop = ConcurrentHashMap.newKeySet();
        FrameInterceptor patient = (call, chain) -> {
            waiting.incrementAndGet();
            return go.thenCompose(ready -> chain.proceed());
        };
        FrameInterceptor watching = (call, chain) -> {
            onEventLoop.add(Futures.onEventLoop());
            return chain.proceed().whenComplete((reply, failure) -> onEventLoop.add(Futures.onEventLoop()));
        };
        ServerBuilder server =
                bank().maxThreads(1).servlet(upper).frameInterceptor(watching).frameInterceptor(patient);
        var ref = texts(ada(server).nonBlocking(true).frameInterceptor(watching));

        var calls = Stream.generate(() -> ref.callAsync("a")).limit(20).toList();
        until(() -> waiting.get() == 20);
        go.complete(null);

        calls.forEach(call -> assertThat(result(call)).isEqualTo("A"));
        assertThat(onEventLoop).containsExactly(false);
    }

    @Test
    void interceptorMayRefuseOrAnswerInPlaceOfTheHandler() {
        FrameInterceptor refusing = answering(FrameReply.refused(Status.FORBIDDEN, "no", true));
        FrameInterceptor caching =
                answering(FrameReply.accepted(Frame.builder().message("cached").build()));

        assertFails(
                texts(ada(bank().servlet(upper).frameInterceptor(refusing))).callAsync("a"), Status.FORBIDDEN, true);
        assertFails(
                texts(ada(bank().servlet(upper)).frameInterceptor(refusing)).callAsync("a"), Status.FORBIDDEN, true);
        assertThat(texts(ada(bank().servlet(upper).frameInterceptor(caching))).call("a"))
                .isEqualTo("cached");
        assertThat(texts(ada(bank().servlet(upper)).frameInterceptor(caching)).call("a"))
                .isEqualTo("cached");
        assertThat(handled).hasValue(0);
    }

    @Test
    void replyThatAClientsInterceptorPutsInIsCheckedLikeAnyOther() {
        AtomicReference<CompletionStage<FrameReply>> first = new AtomicReference<>();
        FrameInterceptor stale = (call, chain) -> first.updateAndGet(known -> known != null ? known : chain.proceed());
        var ref = notes(ada(bank().servlet(noteServlet().handle((note, exchange) -> note)))
                .frameInterceptor(stale));

        ref.call(new Note("one"));

        assertFails(ref.callAsync(new Note("two")), Status.FORBIDDEN, false);
    }

    @Test
    void refusalAfterTheHandlerRanIsNeverUnprocessed() {
        FrameInterceptor lying =
                (call, chain) -> chain.proceed().thenApply(reply -> FrameReply.refused(Status.BUSY, "", true));
        FrameInterceptor hasty = (call, chain) -> {
            chain.proceed();
            throw new StatusException(Status.BUSY, "");
        };

        assertFails(texts(ada(bank().servlet(upper).frameInterceptor(lying))).callAsync("a"), Status.BUSY, false);
        assertFails(texts(ada(bank().servlet(upper)).frameInterceptor(lying)).callAsync("a"), Status.BUSY, false);
        assertFails(texts(ada(bank().servlet(upper).frameInterceptor(hasty))).callAsync("a"), Status.BUSY, false);
        assertThat(handled).hasValue(3);
    }

    @Test
    void outerInterceptorIsNeverToldUnprocessedOnceTheHandlerRan() {
        FrameInterceptor outer = (call, chain) ->
                chain.proceed().whenComplete((reply, failure) -> seen.add("unprocessed " + reply.isUnprocessed()));
        FrameInterceptor failing = (call, chain) ->
                chain.proceed().thenCompose(reply -> CompletableFuture.failedFuture(new IOException()));
        FrameInterceptor lying =
                (call, chain) -> chain.proceed().thenApply(reply -> FrameReply.refused(Status.BUSY, "", true));

        for (FrameInterceptor inner : List.of(failing, lying)) {
            failure(texts(ada(bank().servlet(upper).frameInterceptor(outer).frameInterceptor(inner)))
                    .callAsync("a"));
            failure(texts(ada(bank().servlet(upper)).frameInterceptor(outer).frameInterceptor(inner))
                    .callAsync("a"));
        }

        assertThat(seen).hasSize(4).containsOnly("unprocessed false");
    }

    @ParameterizedTest
    @ValueSource(booleans = {true, false})
    void callThatReleasesAnotherDoesNotWaitForIt(boolean atServer) {
        CompletableFuture<Void> permit = new CompletableFuture<>();
        CompletableFuture<Void> firstAnswered = new CompletableFuture<>();
        AtomicInteger arrivals = new AtomicInteger();
        FrameInterceptor limiter = (call, chain) -> arrivals.getAndIncrement() == 0
                ? permit.thenCompose(free -> chain.proceed())
                : chain.proceed().whenComplete((reply, failure) -> permit.complete(null));
        FrameInterceptor blocking = (call, chain) -> {
            if (permit.isDone()) {
                result(firstAnswered);
            }
            return chain.proceed();
        };
        ServerBuilder server = bank().servlet(upper);
        var ref = texts(
                atServer
                        ? ada(server.frameInterceptor(limiter).frameInterceptor(blocking))
                        : ada(server).frameInterceptor(limiter).frameInterceptor(blocking));
        var held = ref.callAsync("held");
        until(() -> permit.getNumberOfDependents() > 0);

        assertThat(ref.withDeadline(Duration.ofSeconds(20)).call("first")).isEqualTo("FIRST");
        firstAnswered.complete(null);
        assertThat(result(held)).isEqualTo("HELD");
    }

    @Test
    void duplexSubscriberIsNotLeftWaitingForASilentInterceptor() {
        FrameInterceptor silent =
                (call, chain) -> call.kind() == Kind.STREAM_REPLY ? new CompletableFuture<>() : chain.proceed();
        var ref = texts(ada(bank().servlet(text("mirror").handleDuplex(duplex((requests, exchange) -> requests))))
                .frameInterceptor(silent));

        assertThatThrownBy(() -> flux(ref.withDeadline(Duration.ofMillis(300)).duplex(just("a")))
                        .blockLast(PATIENCE))
                .satisfies(endedAs(Status.TIMEOUT, "deadline"));
    }

    @Test
    void proceedingTwiceOrAfterAnsweringRunsNothing() {
        AtomicReference<FrameInterceptor.Chain> kept = new AtomicReference<>();
        FrameInterceptor late = (call, chain) -> {
            kept.set(chain);
            return CompletableFuture.completedFuture(FrameReply.refused(Status.BUSY, "", true));
        };
        FrameInterceptor twice = (call, chain) -> chain.proceed().thenCompose(reply -> chain.proceed());

        assertFails(texts(ada(bank().servlet(upper).frameInterceptor(late))).callAsync("a"), Status.BUSY, true);
        assertThat(result(kept.get().proceed().toCompletableFuture()).status()).isEqualTo(Status.CANCELLED);
        assertThat(handled).hasValue(0);
        assertFails(texts(ada(bank().servlet(upper).frameInterceptor(twice))).callAsync("a"), Status.FAILED, false);
        assertThat(handled).hasValue(1);
    }

    static Stream<FrameInterceptor> broken() {
        return Stream.of(
                (call, chain) -> {
                    throw new IOException("secret");
                },
                (call, chain) -> {
                    throw new AssertionError("secret");
                },
                (call, chain) -> CompletableFuture.failedFuture(new IOException("secret")),
                (call, chain) -> CompletableFuture.completedFuture(null),
                (call, chain) -> null);
    }

    @ParameterizedTest
    @MethodSource("broken")
    void brokenInterceptorFailsTheCallAndOuterOnesSeeThat(FrameInterceptor broken) {
        var atServer = texts(ada(
                        bank().servlet(upper).frameInterceptor(noting("server")).frameInterceptor(broken)))
                .callAsync("a");
        assertFails(atServer, Status.FAILED, true);
        assertThat(failure(atServer).reason()).isEmpty();

        assertFails(
                texts(ada(bank().servlet(upper))
                                .frameInterceptor(noting("client"))
                                .frameInterceptor(broken))
                        .callAsync("a"),
                Status.FAILED,
                true);
        assertThat(seen).containsExactly("server in", "server failed", "client in", "client failed");
    }

    @Test
    void interceptorThatNeverAnswersHoldsNothingPastTheCall() {
        FrameInterceptor silent = (call, chain) -> new CompletableFuture<>();
        Server server = start(server().servlet(upper).frameInterceptor(silent));
        var call = connect(server).defaultServlet(String.class, String.class).callAsync("a");
        until(() -> server.activeCalls() == 1);
        call.cancel(false);
        until(() -> server.activeCalls() == 0 && server.heldBytes() == 0);

        var ref =
                texts(Client.builder(server.address()).frameInterceptor(silent)).withDeadline(Duration.ofMillis(50));
        assertFails(ref.callAsync("a"), Status.TIMEOUT, true);
        assertThatThrownBy(() -> ref.call("a")).satisfies(endedAs(Status.TIMEOUT, "deadline"));
    }

    @Test
    void retriesAtEitherEndAreInsideTheInterceptors() {
        Servlet flaky = text("flaky")
                .idempotent()
                .restart(RestartPolicy.linear(1, Duration.ofMillis(1)))
                .handle((text, exchange) -> {
                    if (handled.incrementAndGet() < 4) {
                        throw new StatusException(Status.BUSY, "");
                    }
                    return text;
                });
        ClientBuilder client = ada(bank().servlet(flaky).frameInterceptor(noting("server")))
                .restart(RestartPolicy.linear(1, Duration.ofMillis(1)))
                .frameInterceptor(noting("client"));

        assertThat(texts(client).idempotent().call("a")).isEqualTo("a");
        assertThat(seen)
                .containsExactly(
                        "client in", "server in", "server busy", "server in", "server accepted", "client accepted");
    }

    @Test
    void everyFrameOfAStreamIsSeenOnceAtEachEnd() {
        List<Kind> atServer = new CopyOnWriteArrayList<>();
        List<Kind> atClient = new CopyOnWriteArrayList<>();
        Function<List<Kind>, FrameInterceptor> later = kinds -> (call, chain) -> {
            kinds.add(call.kind());
            return CompletableFuture.runAsync(() -> {}).thenCompose(ready -> chain.proceed());
        };
        Servlet mirror = noteServlet()
                .gate((frame, call) -> note("gate"))
                .receptor(message -> note("receptor"))
                .handleDuplex(duplex((requests, exchange) -> requests));
        var ref = notes(ada(bank().servlet(mirror).frameInterceptor(later.apply(atServer)))
                .frameInterceptor(later.apply(atClient)));
        List<Note> sent = IntStream.range(0, 20).mapToObj(i -> new Note("" + i)).toList();

        assertThat(flux(ref.duplex(flow(Flux.fromIterable(sent)))).collectList().block(PATIENCE))
                .isEqualTo(sent);

        for (List<Kind> kinds : List.of(atServer, atClient)) {
            assertThat(Stream.of(Kind.values()).map(kind -> Collections.frequency(kinds, kind)))
                    .containsExactly(0, 1, 20, 20);
        }
        assertThat(Stream.of("gate", "receptor").map(step -> Collections.frequency(seen, step)))
                .containsExactly(21, 20);
    }

    @ParameterizedTest
    @CsvSource({
        "STREAM,true",
        "STREAM_REQUEST,true",
        "STREAM_REPLY,true",
        "STREAM,false",
        "STREAM_REQUEST,false",
        "STREAM_REPLY,false"
    })
    void refusingAnyFrameEndsTheStream(Kind refused, boolean atServer) {
        FrameInterceptor picky = (call, chain) -> call.kind() == refused
                ? CompletableFuture.completedFuture(FrameReply.refused(Status.FORBIDDEN, "not this", true))
                : chain.proceed();
        ServerBuilder server = bank().servlet(text("mirror").handleDuplex(duplex((requests, exchange) -> requests)));
        var ref = texts(
                atServer ? ada(server.frameInterceptor(picky)) : ada(server).frameInterceptor(picky));

        assertThatThrownBy(() -> flux(ref.duplex(just("a"))).blockFirst(PATIENCE))
                .satisfies(endedAs(Status.FORBIDDEN, "not this"))
                .matches(thrown -> ((CallException) thrown).isUnprocessed() == (refused == Kind.STREAM));
    }

    @Test
    void interceptorCannotWaveAStreamsRequestPastTheChecks() {
        FrameInterceptor lenient = (call, chain) -> call.kind() == Kind.STREAM
                ? chain.proceed()
                : chain.proceed().thenApply(reply -> FrameReply.accepted());
        FrameInterceptor lazy = (call, chain) ->
                call.kind() == Kind.STREAM ? chain.proceed() : CompletableFuture.completedFuture(FrameReply.accepted());
        Servlet first = text("first")
                .receptor(text -> Verdict.refuse(Status.FORBIDDEN))
                .handleStream((texts, exchange) -> flux(texts).next().toFuture());

        assertFails(
                texts(ada(bank().servlet(first).frameInterceptor(lenient))).stream(just("a")), Status.FORBIDDEN, false);
        assertFails(texts(ada(bank().servlet(first).frameInterceptor(lazy))).stream(just("a")), Status.FAILED, false);
    }
}
