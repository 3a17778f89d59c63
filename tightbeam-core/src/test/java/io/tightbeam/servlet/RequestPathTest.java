package io.tightbeam.servlet;

import static io.tightbeam.testing.Calls.failure;
import static io.tightbeam.testing.Calls.result;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowableOfType;

import io.tightbeam.crypto.DigestAlgorithm;
import io.tightbeam.der.MessageShapeException;
import io.tightbeam.frame.Beamable;
import io.tightbeam.frame.Compression;
import io.tightbeam.frame.Frame;
import io.tightbeam.frame.FrameBuilder;
import io.tightbeam.frame.OpenedFrame;
import io.tightbeam.testing.Calls;
import io.tightbeam.testing.Logs;
import io.tightbeam.testing.TestClock;
import io.tightbeam.transport.CallException;
import io.tightbeam.transport.Client;
import io.tightbeam.transport.Limits;
import io.tightbeam.transport.RateLimitGate;
import io.tightbeam.transport.RestartPolicy;
import io.tightbeam.transport.ServletRef;
import io.tightbeam.transport.Status;
import io.tightbeam.transport.Verdict;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.BiFunction;
import java.util.function.Function;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class RequestPathTest extends ServerFixture {
    record Sum(int a, int b) {
        Sum {
            if (a == 31_337) {
                throw new IllegalArgumentException("secret " + a);
            }
        }
    }

    record Pair(int a, int b) {}

    @Beamable(compressed = true, messageIntegrity = true)
    record Report(String text) {}

    record Plain(String text) {}

    private static final Servlet UPPER = text("upper").handle((text, exchange) -> text.toUpperCase(Locale.ROOT));
    private static final Servlet SUM =
            Servlet.builder("sum", Sum.class, Integer.class).handle((sum, exchange) -> sum.a + sum.b);

    @Test
    void onePortServesEachServletByName() {
        Client client = connect(start(server().servlet(UPPER).servlet(SUM)));

        assertThat(client.servlet("upper", String.class, String.class).call("a"))
                .isEqualTo("A");
        assertThat(result(client.servlet("sum", Sum.class, Integer.class).callAsync(new Sum(2, 3))))
                .isEqualTo(5);
        assertFails(client.servlet("other", String.class, String.class).callAsync("a"), Status.NOT_FOUND, true);
        assertFails(client.defaultServlet(String.class, String.class).callAsync("a"), Status.NOT_FOUND, true);
    }

    @Test
    void unnamedCallGoesToTheDefaultOrTheOnlyServlet() {
        assertThat(serve(server().servlet(SUM).servlet(UPPER).defaultServlet("upper"))
                        .call("a"))
                .isEqualTo("A");
        assertThat(serve(UPPER).call("b")).isEqualTo("B");
    }

    @Test
    void ownPortServesThatServletAlone() {
        Server server = start(server().servlet(SUM).servlet(text("own").port(0).handle((text, exchange) -> "own")));
        Client client = closing(
                Client.builder("127.0.0.1:" + server.port("own").orElseThrow()).build());

        assertThat(client.defaultServlet(String.class, String.class).call("")).isEqualTo("own");
        assertFails(client.servlet("sum", Sum.class, Integer.class).callAsync(new Sum(1, 1)), Status.NOT_FOUND, true);
        assertThat(connect(server).servlet("own", String.class, String.class).call(""))
                .isEqualTo("own");
    }

    @Test
    void handlerMayReturnNothingOrAFuture() {
        var heard = new CompletableFuture<String>();
        Client client = connect(start(server().servlet(text("later").handleAsync((text, exchange) -> heard))
                .servlet(Servlet.builder("sink", String.class, Void.class).handle((text, exchange) -> {
                    heard.complete(text);
                    return null;
                }))));
        var later = client.servlet("later", String.class, String.class).callAsync("");

        assertThat(client.servlet("sink", String.class, Void.class).call("news"))
                .isNull();
        assertThat(result(later)).isEqualTo("news");
        assertFails(client.servlet("sink", String.class, String.class).callAsync(""), Status.INVALID, false);
    }

    @Test
    void replyHasTheRequestsIdAndWhatTheHandlerSets() {
        Client client = connect(start(server().servlet(text("t").handle((text, exchange) -> {
            exchange.reply().previousFrame(exchange.frame());
            return exchange.servlet() + " " + exchange.peer().ip().orElseThrow().getHostAddress();
        }))));
        Frame request = client.frame().message("x").build();

        OpenedFrame reply =
                client.defaultServlet(Frame.class, OpenedFrame.class).call(request);

        assertThat(reply.message(String.class)).isEqualTo("t 127.0.0.1");
        assertThat(reply.frame().id()).isEqualTo(request.id());
        assertThat(reply.frame().previousFrame()).contains(request.digest(DigestAlgorithm.SHA3_256));
    }

    @Test
    void demandsAreAppliedAndEnforcedInBothDirections() {
        Client client = connect(start(server().servlet(
                        Servlet.builder("strict", Report.class, Report.class).handle((report, exchange) -> report))
                .servlet(Servlet.builder("lax", Plain.class, Plain.class).handle((plain, exchange) -> plain))));

        assertThat(client.servlet("strict", Report.class, Report.class).call(new Report("r")))
                .isEqualTo(new Report("r"));
        assertFails(client.servlet("strict", Plain.class, Plain.class).callAsync(new Plain("r")), Status.INVALID, true);
        assertFails(
                client.servlet("lax", Report.class, Report.class).callAsync(new Report("r")), Status.INVALID, false);
    }

    @Test
    void bodyThatDoesNotDecodeIsInvalidAndStaysOutOfTheLog() {
        Client client = connect(start(server().servlet(SUM)));
        Logs logs = closing(new Logs());

        assertFails(client.defaultServlet(String.class, Integer.class).callAsync("secret"), Status.INVALID, true);
        CallException rejected =
                failure(client.defaultServlet(Pair.class, Integer.class).callAsync(new Pair(31_337, 0)));

        assertThat(rejected.status()).isEqualTo(Status.INVALID);
        assertThat(logs.text()).contains("Expected SEQUENCE but found UTF8String", "offset 0");
        assertThat(logs.text() + rejected.getMessage()).doesNotContain("secret");
    }

    @Test
    void throwingHandlerLeaksNothingButIsLogged() {
        Logs logs = closing(new Logs());
        var ref = serve(text("t").handle((text, exchange) -> {
            throw text.isEmpty() ? new AssertionError("table accounts is locked") : new StackOverflowError();
        }));

        CallException failure = catchThrowableOfType(CallException.class, () -> ref.call(""));

        assertThat(failure).hasMessage("failed").hasNoCause();
        assertThat(logs.text()).contains("Servlet 't' failed", "table accounts is locked");
        assertFails(ref.callAsync("deep"), Status.FAILED, false);
    }

    @Test
    void exceptionsBecomeTheirMappedStatus() {
        Map<String, RuntimeException> thrown = Map.of(
                "own", new StatusException(Status.BUSY, "come back"),
                "mapped", new CompletionException(new SecurityException("private")),
                "downstream", new CallException(Status.FORBIDDEN, "theirs", true, null));
        var ref = serve(server().exceptionMapper(failure -> {
                    throw new IllegalStateException("broken mapper");
                })
                .exceptionMapper(ExceptionMapper.of(SecurityException.class, Status.UNAUTHORIZED))
                .exceptionMapper(ExceptionMapper.of(SecurityException.class, Status.INVALID))
                .servlet(text("t")
                        .handleAsync((text, exchange) -> CompletableFuture.<String>failedFuture(thrown.get(text)))));

        assertThat(failure(ref.callAsync("own")))
                .hasMessage("busy: come back")
                .extracting("unprocessed")
                .isEqualTo(false);
        assertThat(failure(ref.callAsync("mapped"))).hasMessage("unauthorized");
        assertThat(failure(ref.callAsync("downstream"))).hasMessage("failed");
    }

    @Test
    void gatesReceptorsAndInterceptorsRunInOrder() {
        List<String> steps = new CopyOnWriteArrayList<>();
        Function<String, Verdict> step = name -> steps.add(name) ? Verdict.accept() : null;
        Function<String, ServletInterceptor> wrap = name ->
                (request, exchange, chain) -> chain.proceed(request + name).thenApply(reply -> reply + name);
        var ref = serve(server().gate((frame, call) -> step.apply("server gate"))
                .interceptor(wrap.apply("1"))
                .servlet(text("t")
                        .interceptor(wrap.apply("2"))
                        .receptor(text -> step.apply("receptor " + text))
                        .gate((frame, call) -> step.apply("gate of " + call.servlet()))
                        .handle((text, exchange) -> text + "|")));

        assertThat(ref.call("m")).isEqualTo("m12|21");
        assertThat(steps).containsExactly("server gate", "gate of t", "receptor m");
    }

    @Test
    void gatesRefuseBeforeDecodingAndHideWhichServletsExist() {
        Client client = connect(start(server().servlet(SUM).gate((frame, call) -> Verdict.refuse(Status.FORBIDDEN))));

        assertFails(client.servlet("sum", String.class, String.class).callAsync("not a sum"), Status.FORBIDDEN, true);
        assertFails(client.servlet("other", String.class, String.class).callAsync(""), Status.FORBIDDEN, true);
    }

    @Test
    void refusingOrThrowingPoliciesKeepTheHandlerFromRunning() {
        AtomicInteger runs = new AtomicInteger();
        var ref = serve(text("t")
                .gate(RateLimitGate.of(2, Duration.ofDays(1)))
                .receptor(text -> Verdict.refuse(Status.valueOf(text)))
                .handle((text, exchange) -> "" + runs.incrementAndGet()));

        assertFails(ref.callAsync("UNAUTHORIZED"), Status.UNAUTHORIZED, true);
        assertFails(ref.callAsync("makes the receptor throw"), Status.FAILED, true);
        assertFails(ref.callAsync("FORBIDDEN"), Status.BUSY, true);
        assertThat(runs).hasValue(0);
    }

    @Test
    void expiredFrameTimesOut() {
        var clock = new TestClock(Instant.ofEpochMilli(1_000_000));
        var ref = serve(server().servlet(UPPER).clock(clock))
                .withFrame(frame -> frame.order(1_000_000).lifetimeSeconds(60));

        assertThat(ref.call("a")).isEqualTo("A");
        clock.advance(Duration.ofSeconds(60));
        assertFails(ref.callAsync("a"), Status.TIMEOUT, false);
    }

    @Test
    void orderedServletTakesEachIdOnlyForwards() {
        var ref = serve(text("t")
                .ordered()
                .receptor(text -> text.isEmpty() ? Verdict.refuse(Status.BUSY) : Verdict.accept())
                .handle((text, exchange) -> text));
        BiFunction<String, Long, ServletRef<String, String>> at =
                (id, order) -> ref.withFrame(frame -> frame.id(id).order(order));

        assertFails(at.apply("a", 5L).callAsync(""), Status.BUSY, true);
        assertThat(at.apply("a", 5L).call("retry")).isEqualTo("retry");
        assertFails(at.apply("a", 5L).callAsync("again"), Status.INVALID, false);
        assertFails(at.apply("a", 4L).callAsync("older"), Status.INVALID, false);
        assertThat(at.apply("b", 4L).call("other")).isEqualTo("other");
        assertThat(at.apply("a", -1L).call("highest")).isEqualTo("highest");
    }

    @Test
    void sixteenMebibytesPassAndOneMoreByteDoesNot() {
        var echo = connect(start(server().servlet(Servlet.echo()))).defaultServlet(Frame.class, OpenedFrame.class);
        IntFunction<FrameBuilder> sized = size -> Frame.builder().messageBytes(new byte[size]);

        assertThat(echo.call(sized.apply(16 << 20).build()).messageBytes()).hasSize(16 << 20);
        assertThat(echo.call(sized.apply(16 << 20).compress(Compression.ZSTD).build())
                        .frame()
                        .size())
                .isLessThan(10_000);
        assertFails(echo.callAsync(sized.apply((16 << 20) + 1).build()), Status.INVALID, true);
        assertFails(
                echo.callAsync(
                        sized.apply((16 << 20) + 1).compress(Compression.ZLIB).build()),
                Status.INVALID,
                true);
        assertFails(echo.callAsync(sized.apply(17 << 20).build()), Status.INVALID, true);
    }

    @Test
    void oversizedReplyFails() {
        var ref = serve(server().limits(Limits.defaults().withMaxMessageSize(100))
                .servlet(text("t").handle((text, exchange) -> "x".repeat(300_000))));

        assertFails(ref.callAsync(""), Status.FAILED, false);
    }

    @Test
    void mistakesInSetUpAreNamed() {
        assertThatIllegalArgumentException()
                .isThrownBy(() -> server().servlet(SUM).servlet(SUM))
                .withMessageContaining("'sum'");
        assertThatIllegalArgumentException().isThrownBy(() -> text("a b"));
        assertThatThrownBy(() -> Servlet.builder("t", Thread.class, Void.class))
                .isInstanceOf(MessageShapeException.class);
        assertThatIllegalStateException()
                .isThrownBy(server().defaultServlet("x")::start)
                .withMessageContaining("'x'");
        assertThatIllegalStateException()
                .isThrownBy(Server.builder("0.0.0.0:0")::start)
                .withMessageContaining("cleartext");
        assertThatIllegalStateException()
                .isThrownBy(() -> text("t").restart(RestartPolicy.never()).handle((text, exchange) -> text));
    }

    @Test
    void orderedServletTakesPipelinedCallsAsTheyWereSent() {
        List<String> seen = new ArrayList<>();
        var ref = serve(text("t").ordered().handle((text, exchange) -> seen.add(text) ? text : null))
                .withFrame(frame -> frame.id("one"));
        List<String> sent = IntStream.range(0, 1000).mapToObj(String::valueOf).toList();

        sent.stream().map(ref::callAsync).toList().forEach(Calls::result);

        assertThat(seen).isEqualTo(sent);
    }

    @Test
    void rawServletThatCannotDecodeABodyAnswersInvalid() {
        var ref = serve(Servlet.builder("raw", Frame.class, String.class)
                .handle((frame, exchange) -> "" + exchange.opened().message(Sum.class)));

        assertFails(ref.callAsync("not a sum"), Status.INVALID, false);
    }
}
