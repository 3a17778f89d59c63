package io.tightbeam.cluster;

import static io.tightbeam.testing.Calls.result;
import static io.tightbeam.testing.Calls.take;
import static io.tightbeam.testing.Calls.until;
import static org.assertj.core.api.Assertions.assertThat;

import io.tightbeam.cluster.RegisteredHive.State;
import io.tightbeam.colony.internal.CommandReply;
import io.tightbeam.colony.internal.StatusCode;
import io.tightbeam.servlet.Servlet;
import io.tightbeam.servlet.StatusException;
import io.tightbeam.transport.CallException;
import io.tightbeam.transport.Status;
import io.tightbeam.transport.internal.spi.Dialect;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

class HeartbeatTest extends ColonyFixture {
    private final BlockingQueue<Optional<CallException>> heartbeats = new LinkedBlockingQueue<>();
    private final Cluster cluster = closing(gateway()
            .listener(new ClusterListener() {
                @Override
                public void onHeartbeat(RegisteredHive hive, Duration latency, Optional<CallException> failure) {
                    heartbeats.add(failure);
                }
            })
            .heartbeats(
                    Heartbeats.defaults().withInterval(Duration.ofMinutes(1)).withTimeout(Duration.ofMinutes(1)))
            .start());

    private FakeHive fake(Servlet servlet) {
        FakeHive hive = closing(new FakeHive(cluster, HIVE, servlet)).register(servlet.name());
        assertThat(take(heartbeats)).isEmpty();
        return hive;
    }

    private Optional<CallException> nextRound() {
        skip(Duration.ofMinutes(1));
        return take(heartbeats);
    }

    static Stream<CommandReply> badAnswers() {
        return Stream.of(
                FakeHive.heartbeat(Status.FORBIDDEN, 0),
                new CommandReply.Stop(StatusCode.of(Status.ACCEPTED, Dialect.STANDARD), Optional.empty()),
                null);
    }

    @ParameterizedTest
    @MethodSource("badAnswers")
    void threeFailuresInARowEvict(CommandReply bad) {
        FakeHive hive = fake(answering("a", ""));
        for (CommandReply answer : Arrays.asList(bad, bad, FakeHive.ALIVE, bad, bad)) {
            hive.answer = CompletableFuture.completedFuture(answer);
            assertThat(nextRound().isEmpty()).isEqualTo(FakeHive.ALIVE.equals(answer));
        }
        assertThat(cluster.hives())
                .singleElement()
                .extracting(RegisteredHive::failures, RegisteredHive::state)
                .containsExactly(2, State.SUSPECT);

        nextRound();

        until(() -> events.contains("FAILED_HEARTBEATS " + hive.address()));
        assertThat(cluster.routes()).isEmpty();
    }

    @Test
    void registeringAgainHidesNoFailure() {
        FakeHive hive = fake(answering("a", "served"));
        hive.answer = CompletableFuture.completedFuture(FakeHive.heartbeat(Status.FAILED, 0));
        nextRound();

        for (int i = 0; i < 5; i++) {
            assertThat(hive.send(hive.registration("a"))).isEqualTo(Status.UNAVAILABLE);
        }

        assertThat(cluster.routes()).isEmpty();
        assertFails(ref(cluster, "a").callAsync(""), Status.UNAVAILABLE, true);
        assertFails(ref(cluster, "never-served").callAsync(""), Status.FORBIDDEN, true);
    }

    @Test
    void gatewayThatWasItselfPausedKeepsItsHivesUntilTheirLeasesRunOutInItsOwnTime() {
        AtomicLong paused = new AtomicLong();
        ClusterBuilder builder = gateway().heartbeats(Heartbeats.defaults().withMaxFailures(1));
        builder.nanoClock = () -> System.nanoTime() + skipped.get() + paused.get();
        builder.pauseClock = () -> System.nanoTime() + paused.get();
        Cluster sleeper = closing(builder.start());
        FakeHive hive =
                closing(new FakeHive(sleeper, HIVE, answering("a", "served"))).register("a");
        CompletableFuture<CommandReply> lost = new CompletableFuture<>();
        hive.answer = lost;
        skip(Duration.ofSeconds(5));
        until(() -> hive.heartbeats.get() == 2);

        hive.answer = CompletableFuture.completedFuture(FakeHive.ALIVE);
        paused.addAndGet(Duration.ofHours(2).toNanos());
        lost.completeExceptionally(new StatusException(Status.TIMEOUT, "The pause outlasted the heartbeat"));

        until(() -> hive.heartbeats.get() >= 3);
        assertThat(events).isEmpty();
        assertThat(ref(sleeper, "a").call("")).isEqualTo("served");
        skip(Duration.ofHours(1));
        until(() -> events.contains("LEASE_EXPIRED " + hive.address()));
    }

    @Test
    void unknownServletIsUnavailableOnlyWhileTheGatewayWarmsUp() {
        var ref = ref(closing(gateway().warmUp(Duration.ofMinutes(1)).start()), "a")
                .withDeadline(Duration.ofHours(1));
        Cluster longer = closing(gateway().warmUp(Duration.ofHours(1)).start());
        var impatient = ref(longer, "a").withDeadline(Duration.ofMinutes(10));

        var outwaited = ref.callAsync("");
        var early = impatient.callAsync("");
        until(() -> longer.server().activeCalls() == 1);
        skip(Duration.ofMinutes(6));

        assertFails(early, Status.UNAVAILABLE, true);
        assertFails(outwaited, Status.FORBIDDEN, true);
    }

    @Test
    void hiveUnderPressureIsAliveButSecondChoice() {
        FakeHive pressed = fake(answering("a", "pressed"));
        pressed.answer = CompletableFuture.completedFuture(FakeHive.heartbeat(Status.BUSY, 99_999));
        assertThat(nextRound()).isEmpty();
        var ref = ref(cluster, "a");
        assertThat(cluster.hives().get(0).utilization()).isEqualTo(10_000);
        assertThat(ref.call("")).isEqualTo("pressed");

        fake(answering("a", "calm"));

        assertThat(Stream.generate(() -> ref.call("")).limit(30)).containsOnly("calm");
    }

    @Test
    void hiveWithNoRoomForAHeartbeatIsBusyRatherThanEvicted() {
        FakeHive full = fake(answering("a", "full"));
        full.answer = CompletableFuture.failedFuture(new StatusException(Status.BUSY, "No memory is free"));

        for (int i = 0; i < 5; i++) {
            assertThat(nextRound()).map(CallException::status).contains(Status.BUSY);
        }

        assertThat(cluster.hives())
                .singleElement()
                .extracting(RegisteredHive::failures, RegisteredHive::state)
                .containsExactly(0, State.BUSY);
        assertThat(ref(cluster, "a").call("")).isEqualTo("full");
    }

    @Test
    void hiveThatRefusesItsFirstHeartbeatAsBusyDoesNotJoin() {
        FakeHive full = closing(new FakeHive(cluster, HIVE, answering("a", "")));
        full.answer = CompletableFuture.failedFuture(new StatusException(Status.BUSY, "No memory is free"));

        assertThat(full.send(full.registration("a"))).isEqualTo(Status.UNAVAILABLE);
        assertThat(cluster.routes()).isEmpty();
    }

    @ParameterizedTest
    @ValueSource(strings = {"safe", "unsafe"})
    void onlyIdempotentCallsLeaveAHiveThatFallsSilent(String servlet) {
        var arrived = new CompletableFuture<Void>();
        var late = new CompletableFuture<String>();
        FakeHive frozen = fake(text(servlet).handleAsync((text, exchange) -> arrived.complete(null) ? late : late));
        var ref = ref(cluster, servlet);
        var call = ref.callAsync("");
        result(arrived);
        frozen.answer = new CompletableFuture<>();
        closing(new FakeHive(cluster, HIVE, answering(servlet, "other"))).register(servlet);

        until(() -> {
            skip(Duration.ofMillis(100));
            return cluster.hives().stream()
                    .anyMatch(hive -> hive.name().equals(frozen.server.address()) && hive.state() == State.SUSPECT);
        });

        assertThat(Stream.generate(() -> ref.call("")).limit(10)).containsOnly("other");
        if (servlet.equals("unsafe")) {
            assertThat(call).isNotDone();
            late.complete("frozen");
        }
        assertThat(result(call)).isEqualTo(servlet.equals("safe") ? "other" : "frozen");
    }

    @Test
    void slowServletOnALiveHiveIsLeftAlone() {
        var late = new CompletableFuture<String>();
        FakeHive slow = fake(text("safe").handleAsync((text, exchange) -> late));
        var call = ref(cluster, "safe").callAsync("");

        until(() -> slow.heartbeats.get() >= 2 && heartbeats.size() >= 1);

        assertThat(cluster.hives().get(0).state()).isEqualTo(State.HEALTHY);
        late.complete("done");
        assertThat(result(call)).isEqualTo("done");
    }

    @Test
    void silentHivesDoNotStallTheOthers() {
        Cluster narrow = closing(gateway()
                .heartbeats(Heartbeats.defaults().withMaxConcurrent(1).withTimeout(Duration.ofMinutes(9)))
                .start());
        List<FakeHive> hives = Stream.generate(
                        () -> closing(new FakeHive(narrow, HIVE)).register("a"))
                .limit(4)
                .toList();
        hives.subList(1, 4).forEach(silent -> silent.answer = new CompletableFuture<>());

        until(() -> {
            skip(Duration.ofSeconds(1));
            return hives.get(0).heartbeats.get() >= 5;
        });

        assertThat(hives.subList(1, 4))
                .allSatisfy(silent -> assertThat(silent.heartbeats).hasValueLessThanOrEqualTo(2));
    }
}
