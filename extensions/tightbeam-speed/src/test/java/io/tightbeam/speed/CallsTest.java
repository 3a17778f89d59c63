package io.tightbeam.speed;

import static io.tightbeam.testing.Calls.result;
import static io.tightbeam.testing.Calls.thrownBy;
import static io.tightbeam.testing.Calls.until;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import io.tightbeam.speed.SpeedException.Code;
import io.tightbeam.speed.internal.format.Cursor;
import io.tightbeam.speed.internal.format.Disk;
import io.tightbeam.speed.internal.format.Envelope;
import io.tightbeam.speed.internal.format.EnvelopeType;
import io.tightbeam.speed.internal.format.Payload;
import io.tightbeam.speed.internal.format.Sealer;
import java.io.IOException;
import java.math.BigDecimal;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.Future;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

class CallsTest extends Nodes {
    record Order(String item, long cents) {}

    private SpeedNode billing;
    private SpeedNode shop;

    @BeforeEach
    void startBoth() {
        restartBilling(node("billing"));
        shop = start(node("shop"));
    }

    private void restartBilling(SpeedNodeBuilder builder) {
        if (billing != null) {
            billing.close();
        }
        billing = start(builder.allow("shop", "audit"));
        billing.register("double", request -> {
            Order order = request.arguments(Order.class);
            return new Order(request.caller() + " " + order.item(), 2 * order.cents());
        });
        billing.register("hang", request -> {
            heard.add("running");
            try {
                new CountDownLatch(1).await();
            } finally {
                heard.add("interrupted");
            }
            return null;
        });
    }

    private static Code codeOf(Future<?> call) {
        return ((SpeedException) thrownBy(call)).code();
    }

    @Test
    void concurrentCallersGetTheirOwnResultsWithoutAllowingTheCallee() {
        var calls = IntStream.range(0, 500)
                .parallel()
                .mapToObj(i -> shop.callAsync("billing", "double", new Order("tea", i), Order.class, LONG))
                .toList();

        for (int i = 0; i < calls.size(); i++) {
            assertThat(result(calls.get(i))).isEqualTo(new Order("shop tea", 2L * i));
        }
    }

    @Test
    void decimalsAndNullsCrossExactly() {
        billing.register("same", request -> request.get("value", BigDecimal.class));
        billing.register("nothing", request -> null);
        BigDecimal value = new BigDecimal("12345678901234567890.10");

        assertThat(shop.call("billing", "same", Map.of("value", value), BigDecimal.class))
                .isEqualTo(value);
        assertThat(shop.call("billing", "nothing", null, Order.class)).isNull();
    }

    @Test
    void unknownServiceIsNotFoundAndNamesAreUnique() {
        refusal(Code.SERVICE_NOT_FOUND, () -> shop.call("billing", "other", null, Void.class));
        assertThatIllegalArgumentException().isThrownBy(() -> billing.register("double", request -> 1));
        assertThatIllegalArgumentException().isThrownBy(() -> billing.register("tightbeam.call", request -> 1));
    }

    @Test
    void serviceListNarrowsTheNodesAndNeverWidensIt() {
        billing.register("books", request -> "open", Set.of("audit", "stranger"));

        assertThat(start(node("audit")).call("billing", "books", null, String.class))
                .isEqualTo("open");
        refusal(Code.ACCESS_DENIED, () -> shop.call("billing", "books", null, String.class));
        refusal(Code.ACCESS_DENIED, () -> start(node("stranger")).call("billing", "books", null, String.class));
    }

    @Test
    void argumentsThatDoNotFitAreInvalidAndNeverQuoted() {
        billing.register("one", request -> request.get("amount", Long.class));

        assertThat(refusal(
                        Code.INVALID_ARGUMENTS,
                        () -> shop.call("billing", "double", Map.of("item", "x", "cents", "s3cret"), Order.class)))
                .hasMessageContaining("cents")
                .hasMessageNotContaining("s3cret");
        refusal(Code.INVALID_ARGUMENTS, () -> shop.call("billing", "double", null, Order.class));
        refusal(Code.INVALID_ARGUMENTS, () -> shop.call("billing", "one", Map.of(), Long.class));
        refusal(Code.INVALID_ARGUMENTS, () -> shop.call("billing", "one", Map.of("amount", 1.5), Long.class));
    }

    @Test
    void failureOfAServiceKeepsItsDetailUnlessItChoseACode() {
        billing.register("throws", request -> {
            throw new IOException("private");
        });
        billing.register("refuses", request -> {
            throw new SpeedException(Code.INVALID_ARGUMENTS, "too\nmuch");
        });
        billing.register("relays", request -> billing.call("absent", "x", null, Void.class));

        assertThat(refusal(Code.EXECUTION_FAILED, () -> shop.call("billing", "throws", null, Void.class))
                        .reason())
                .isEmpty();
        assertThat(refusal(Code.INVALID_ARGUMENTS, () -> shop.call("billing", "refuses", null, Void.class))
                        .reason())
                .isEqualTo("too much");
        refusal(Code.EXECUTION_FAILED, () -> shop.call("billing", "relays", null, Void.class));
    }

    @Test
    void eitherSidesTimeoutEndsTheCallAndInterruptsTheService() throws InterruptedException {
        timeOutWhileRunning(limit -> shop.call("billing", "hang", null, Void.class, limit));

        SpeedException failure = timeOutWhileRunning(limit -> {
            restartBilling(node("billing").serviceTimeout(limit));
            shop.call("billing", "hang", null, Void.class, LONG);
        });
        assertThat(failure).hasMessageContaining("Service 'hang'");
    }

    /** On a busy machine a short limit passes before the service starts, which shows nothing; then a longer is tried. */
    private SpeedException timeOutWhileRunning(Consumer<Duration> call) throws InterruptedException {
        for (Duration limit : List.of(Duration.ofMillis(400), Duration.ofSeconds(2), Duration.ofSeconds(10))) {
            SpeedException failure = refusal(Code.TIMEOUT, () -> call.accept(limit));
            if ("running".equals(heard.poll(1, TimeUnit.SECONDS))) {
                assertThat(hear(1)).containsExactly("interrupted");
                return failure;
            }
        }
        throw new AssertionError("The service never started");
    }

    @Test
    void busyWorkersRefuseCallsButHoldUpNoEnvelopeAndCancellingFreesThem() {
        restartBilling(node("billing").maxThreads(1).queueCapacity(0));
        var slow = shop.callAsync("billing", "hang", null, Void.class, LONG);
        assertThat(hear(1)).containsExactly("running");

        assertThat(shop.ping("billing")).isPositive();
        assertThat(refusal(Code.INTERNAL_ERROR, () -> shop.call("billing", "hang", null, Void.class)))
                .hasMessageContaining("busy");
        slow.cancel(false);

        assertThat(hear(1)).containsExactly("interrupted");
    }

    @Test
    void resultThatCannotCrossIsAnInternalError() {
        billing.register("large", request -> "x".repeat(2000));
        SpeedNode audit = start(node("audit").maxPayload(1024));

        assertThat(refusal(Code.INTERNAL_ERROR, () -> audit.call("billing", "large", null, String.class)))
                .hasMessageContaining("max-payload");
        refusal(Code.INTERNAL_ERROR, () -> shop.call("billing", "large", null, Order.class));
    }

    @Test
    void closingFinishesCallsUnderWayAndTakesNoMore() {
        CompletableFuture<String> released = new CompletableFuture<>();
        billing.register("wait", request -> heard.add("running") ? released.get() : null);
        var call = shop.callAsync("billing", "wait", null, String.class);
        hear(1);

        var closing = CompletableFuture.runAsync(billing::close);
        until(() -> shop.peers().isEmpty());
        refusal(Code.NODE_UNAVAILABLE, () -> shop.ping("billing"));
        released.complete("done");

        assertThat(result(call)).isEqualTo("done");
        result(closing);
    }

    @Test
    void callEndsAsSoonAsEitherNodeHasGone() {
        restartBilling(node("billing").drainTimeout(Duration.ofMillis(50)));
        SpeedNode audit = start(node("audit"));
        var first = audit.callAsync("billing", "hang", null, Void.class, LONG);
        var second = shop.callAsync("billing", "hang", null, Void.class, LONG);
        hear(2);

        audit.close();
        assertThat(codeOf(first)).isEqualTo(Code.NODE_UNAVAILABLE);
        billing.close();
        assertThat(codeOf(second)).isEqualTo(Code.NODE_UNAVAILABLE);
    }

    @Test
    void requestsThatSkipTheSendersChecksAreAnsweredAndNeverRun() throws Exception {
        SpeedNode raw = start(node("raw").allow("billing"));
        Path entry = directory().resolve("speed_registry/raw.node");
        byte[] registered = Files.readAllBytes(entry);
        raw.close();
        put(entry, registered);
        billing.register("count", request -> heard.add("ran"));

        put(EnvelopeType.SPC_REQUEST, "raw", "billing", 1, "{\"requestId\":\"1\",\"service\":\"count\"}");
        awaitAside(billing, SetAsideReason.DENIED, 1);
        billing.allow("raw");
        until(() -> inbox("raw").toFile().list().length > 0);
        long before = Cursor.read(directory().resolve("billing/cursors/raw.c"));
        put(
                EnvelopeType.SPC_REQUEST,
                "raw",
                "billing",
                before + 1,
                "{\"requestId\":\"2\",\"service\":\"count\",\"instance\":\"old\"}");
        put(EnvelopeType.SPC_REQUEST, "raw", "billing", before + 2, "[not json");
        until(() -> inbox("raw").toFile().list().length == 2);

        List<String> answers = new ArrayList<>();
        for (Path file : Disk.list(inbox("raw"))) {
            Envelope answer = new Sealer(SECRET).open(Files.readAllBytes(file));
            Payload payload = Payload.decode(answer.payload());
            answers.add(answer.type() + " " + payload.text("requestId") + " " + payload.text("errorCode"));
        }
        assertThat(answers).containsExactly("SPC_RESPONSE 1 ACCESS_DENIED", "ERROR  INVALID_ARGUMENTS");
        awaitAside(billing, SetAsideReason.STALE, 1);
        assertThat(heard).isEmpty();
    }

    @Test
    void refusalOfAServicesOwnCallIsNotPassedOffAsItsCallers() {
        start(node("audit").allow("billing"));
        billing.register("calls", request -> billing.call("audit", "absent", null, Void.class));
        billing.register("pings", request -> billing.ping("shop"));
        billing.register("sends", request -> {
            billing.send("shop", "receipt");
            return null;
        });

        for (String service : List.of("calls", "pings", "sends")) {
            assertThat(refusal(Code.EXECUTION_FAILED, () -> shop.call("billing", service, null, Void.class))
                            .reason())
                    .isEmpty();
        }
    }
}
