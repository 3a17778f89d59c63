package io.tightbeam.cluster;

import static io.tightbeam.testing.Calls.failure;
import static io.tightbeam.testing.Calls.result;
import static io.tightbeam.testing.Calls.until;
import static io.tightbeam.testing.Fluxes.PATIENCE;
import static io.tightbeam.testing.Fluxes.duplex;
import static io.tightbeam.testing.Fluxes.endedAs;
import static io.tightbeam.testing.Fluxes.flow;
import static io.tightbeam.testing.Fluxes.flux;
import static io.tightbeam.testing.Fluxes.just;
import static io.tightbeam.testing.Fluxes.openAfter;
import static org.assertj.core.api.Assertions.assertThat;

import io.tightbeam.frame.Beamable;
import io.tightbeam.frame.Frame;
import io.tightbeam.hive.Hive;
import io.tightbeam.servlet.Server;
import io.tightbeam.servlet.Servlet;
import io.tightbeam.transport.CallException;
import io.tightbeam.transport.Client;
import io.tightbeam.transport.Status;
import io.tightbeam.transport.Verdict;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;
import reactor.core.publisher.Flux;
import reactor.test.StepVerifier;

/** Streams through a gateway, and through a relay that cannot be trusted. */
class StreamRelayTest extends ColonyFixture {
    @Beamable(nonRepudiable = true, confidential = true)
    record Cents(long amount) {}

    private static final Servlet SUM = Servlet.builder("sum", Cents.class, Cents.class)
            .handleStream((all, exchange) -> flux(all)
                    .map(Cents::amount)
                    .reduce(0L, Long::sum)
                    .map(Cents::new)
                    .toFuture());
    private static final Servlet DOUBLE = Servlet.builder("double", Cents.class, Cents.class)
            .handleDuplex(duplex((all, exchange) -> all.map(cents -> new Cents(2 * cents.amount()))));
    private static final Servlet SHOUT =
            text("shout").handleDuplex(duplex((words, exchange) -> words.map(String::toUpperCase)));
    private static final Flux<Cents> ONE_TO_FOUR = Flux.range(1, 4).map(Cents::new);

    @Test
    void signedAndEncryptedStreamsHoldEndToEnd() {
        Cluster gateway = closing(gateway().start());
        join(gateway, SUM, DOUBLE);
        Client ada = client(gateway);

        assertThat(result(ada.servlet("sum", Cents.class, Cents.class).stream(flow(ONE_TO_FOUR))))
                .isEqualTo(new Cents(10));
        assertThat(flux(ada.servlet("double", Cents.class, Cents.class).duplex(flow(ONE_TO_FOUR)))
                        .map(Cents::amount)
                        .collectList()
                        .block(PATIENCE))
                .containsExactly(2L, 4L, 6L, 8L);
    }

    @Test
    void cancellingReachesTheHiveAndFreesTheGateway() {
        Cluster gateway = closing(gateway().start());
        Hive hive = join(gateway, SHOUT);

        assertThat(flux(ref(gateway, "shout").duplex(openAfter("a"))).blockFirst(PATIENCE))
                .isEqualTo("A");

        until(() -> hive.server().activeCalls() == 0
                && gateway.server().activeCalls() == 0
                && gateway.server().heldBytes() == 0);
    }

    @Test
    void aStreamWhoseHiveIsLostFailsAndIsNotStartedAgainElsewhere() {
        AtomicInteger runs = new AtomicInteger();
        Servlet counted = text("shout").idempotent().handleDuplex(duplex((words, exchange) -> {
            runs.incrementAndGet();
            return words;
        }));
        Cluster gateway = closing(gateway().start());
        Hive first = join(hive(gateway, hiveServer(counted).drainTimeout(Duration.ofMillis(1))));

        StepVerifier.create(flux(ref(gateway, "shout").duplex(openAfter("a"))))
                .expectNext("a")
                .then(() -> join(gateway, counted))
                .then(first::close)
                .expectErrorSatisfies(endedAs(Status.UNAVAILABLE, ""))
                .verify(PATIENCE);
        assertThat(runs).hasValue(1);
    }

    @Test
    void theHivesRefusalAndAnUnknownServletReachTheCaller() {
        Cluster gateway = closing(gateway().start());
        join(
                gateway,
                text("picky")
                        .receptor(word -> Verdict.refuse(Status.INVALID, "bad word"))
                        .handleDuplex((words, exchange) -> words));

        StepVerifier.create(flux(ref(gateway, "picky").duplex(just("a"))))
                .expectErrorSatisfies(endedAs(Status.INVALID, "bad word"))
                .verify(PATIENCE);
        assertFails(ref(gateway, "absent").stream(just("a")), Status.FORBIDDEN, true);
    }

    static Stream<Arguments> tamperings() {
        return Stream.of(
                tampering("drops the first", "first frames are missing", frames -> frames.subList(1, 4)),
                tampering(
                        "drops one in the middle",
                        "does not follow",
                        frames -> List.of(frames.get(0), frames.get(2), frames.get(3))),
                tampering("drops the last", "does not answer this request", frames -> frames.subList(0, 3)),
                tampering(
                        "swaps two",
                        "does not follow",
                        frames -> List.of(frames.get(0), frames.get(2), frames.get(1), frames.get(3))),
                tampering(
                        "repeats one",
                        "does not follow",
                        frames -> List.of(frames.get(0), frames.get(1), frames.get(1), frames.get(2), frames.get(3))));
    }

    private static Arguments tampering(String name, String reason, UnaryOperator<List<Frame>> change) {
        return Arguments.argumentSet(name, reason, change);
    }

    private CompletableFuture<Cents> sumThrough(UnaryOperator<List<Frame>> change) {
        Server bank = start(hiveServer(SUM).handshake("none"));
        var onward = connect(bank).servlet("sum", Frame.class, Frame.class);
        Server relay = start(server().exceptionMapper(
                        thrown -> Optional.of(Verdict.refuse(Status.INVALID, thrown.getMessage())))
                .servlet(Servlet.builder("sum", Frame.class, Frame.class)
                        .handleStream((frames, exchange) ->
                                onward.stream(flow(flux(frames).collectList().flatMapIterable(change))))));
        return closing(client(relay.address(), ADA)
                        .handshake("none")
                        .recipient(HIVE.certificate())
                        .build())
                .servlet("sum", Cents.class, Cents.class)
                .stream(flow(ONE_TO_FOUR));
    }

    @ParameterizedTest
    @MethodSource("tamperings")
    void aRelayCannotChangeASignedStreamUnseen(String reason, UnaryOperator<List<Frame>> change) {
        assertThat(result(sumThrough(same -> same))).isEqualTo(new Cents(10));
        CallException refusal = failure(sumThrough(change));
        assertThat(refusal.isUnprocessed()).isFalse();
        assertThat(refusal).hasMessageContaining(reason);
    }
}
