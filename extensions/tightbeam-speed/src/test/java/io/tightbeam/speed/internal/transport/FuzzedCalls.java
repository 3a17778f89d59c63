package io.tightbeam.speed.internal.transport;

import static org.assertj.core.api.Assertions.assertThat;

import io.tightbeam.der.DerException;
import io.tightbeam.frame.Frame;
import io.tightbeam.speed.SpeedException;
import io.tightbeam.speed.internal.format.Json;
import io.tightbeam.speed.internal.format.Payload;
import io.tightbeam.speed.internal.format.Unfit;
import io.tightbeam.testing.fuzz.Parser;
import io.tightbeam.transport.Deadline;
import io.tightbeam.transport.Limits;
import io.tightbeam.transport.Status;
import io.tightbeam.transport.internal.call.OutboundCall;
import io.tightbeam.transport.internal.call.Outcome;
import io.tightbeam.transport.internal.spi.Dialect;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.function.Consumer;
import java.util.stream.Stream;

/** What the calls lane holds once it is decrypted. */
public final class FuzzedCalls {
    private FuzzedCalls() {}

    record Bill(
            String to,
            long cents,
            BigDecimal rate,
            BigInteger serial,
            double weight,
            Instant at,
            Duration terms,
            UUID id,
            Map<String, List<Integer>> lines,
            byte[] seal) {}

    public static List<Parser> parsers() {
        Frame frame = Frame.builder().id("a").order(1).message("hello").build();
        Bill bill = new Bill(
                "ada",
                5,
                new BigDecimal("1.5E+3"),
                BigInteger.TEN,
                0.5,
                Instant.EPOCH,
                Duration.ofSeconds(1),
                new UUID(1, 2),
                Map.of("a", List.of(1)),
                new byte[2]);
        OutboundCall call = new OutboundCall(
                "payments",
                frame,
                Deadline.after(Duration.ofSeconds(1)),
                Map.of("traceparent", "00-1"),
                (outcome, reply, peer) -> {});
        return List.of(
                parser(
                        "payload",
                        FuzzedCalls::payload,
                        Payload.error(SpeedException.Code.ACCESS_DENIED, "no"),
                        Payload.request("bill", Json.tree(bill)).withData(new byte[2])),
                parser("result", payload -> payload.result(Bill.class), Payload.success(Json.tree(bill))),
                parser("call", FuzzedCalls::call, CallFormat.request(call)),
                parser(
                        "reply",
                        FuzzedCalls::reply,
                        CallFormat.response(Outcome.ACCEPTED, frame),
                        CallFormat.response(Outcome.refused(Status.BUSY, "full"), null)));
    }

    private static Parser parser(String name, Consumer<Payload> reader, Payload... seeds) {
        return Parser.of(
                name,
                Stream.of(seeds)
                        .map(seed -> seed.with(Payload.REQUEST_ID, "1").encode())
                        .toList(),
                bytes -> {
                    Payload payload = Payload.decode(bytes);
                    payload.requestId();
                    reader.accept(payload);
                },
                Unfit.class,
                SpeedException.class,
                DerException.class);
    }

    private static void payload(Payload payload) {
        Parser.settles(payload, Payload::encode, bytes -> Parser.must(() -> Payload.decode(bytes)));
        assertThat(Json.number(payload.json(), Payload.TIMEOUT, 0)).isNotNegative();
        isPrintable(payload.toException().getMessage());
    }

    private static void call(Payload request) {
        isPrintable(CallFormat.servlet(request));
        CallFormat.context(request).forEach((key, value) -> isPrintable(key + value));
        Parser.writesBack(request.data(), CallFormat.frame(request, Dialect.STANDARD, Limits.defaults())::encode);
    }

    private static void reply(Payload response) {
        Outcome outcome = CallFormat.outcome(response);
        isPrintable(outcome.reason());
        assertThat(CallFormat.outcome(CallFormat.response(outcome, null))).isEqualTo(outcome);
    }

    private static void isPrintable(String text) {
        assertThat(text).doesNotContainPattern("\\p{Cc}");
    }
}
