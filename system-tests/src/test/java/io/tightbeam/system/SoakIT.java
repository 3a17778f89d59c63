package io.tightbeam.system;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.tightbeam.system.FaultyProxy.Fault;
import io.tightbeam.system.SoakCall.Kind;
import java.io.IOException;
import java.nio.file.Files;
import java.time.Duration;
import java.time.Instant;
import java.util.EnumSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.concurrent.TimeUnit;
import java.util.function.Predicate;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.assertj.core.api.SoftAssertions;
import org.awaitility.core.ThrowingRunnable;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.condition.EnabledIf;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.springframework.boot.convert.DurationStyle;

/**
 * Runs a colony through rounds of faults for as long as {@code -Dtightbeam.soak} says. Under {@code -Pfaults} alone it runs
 * one round without a pause, which is too short to judge growth.
 */
@EnabledOnOs(OS.LINUX)
@EnabledIf(value = "isAskedFor", disabledReason = "Needs -Pfaults or -Dtightbeam.soak=20m")
class SoakIT {
    private static final Duration LENGTH = DurationStyle.detectAndParse(System.getProperty("tightbeam.soak", "0s"));
    private static final long SEED = Long.getLong("tightbeam.soak.seed", 1);
    private static final Duration ROUND = Duration.ofSeconds(40);
    private static final int CALM_CALLS = LENGTH.isZero() ? 40 : 400;

    private static final Set<String> EXPECTED_ENDINGS =
            Set.of("ACCEPTED", "UNAVAILABLE", "TIMEOUT", "BUSY", SoakCall.ABANDONED);

    /** The faults explain warnings of lost connections, but none that blames a peer's keys or bytes. */
    private static final Pattern ALARMING = Pattern.compile(" ERROR |LEAK:|OutOfMemoryError|^\\s+at "
            + "| WARN .*(forbidden|unauthorized|invalid|malformed|certificate|Closing the connection|Refused a frame)");

    private final SoftAssertions checks = new SoftAssertions();
    private SoakColony colony;

    static boolean isAskedFor() {
        return !LENGTH.isZero() || Boolean.getBoolean("tightbeam.faults");
    }

    @Test
    @Timeout(value = 25, unit = TimeUnit.HOURS)
    void faultsRotationsAndRestartsCauseNoWrongReplyNoSecondRunAndNoGrowth() throws Exception {
        assertThat(LENGTH).as("tightbeam.soak").isBetween(Duration.ZERO, Duration.ofHours(24));
        long maxCalls = SoakClient.RATE * LENGTH.multipliedBy(2).plusMinutes(10).toSeconds();
        try (SoakColony started = new SoakColony(SEED, maxCalls)) {
            colony = started;
            System.out.printf("Soak: seed %d, files in %s%n", SEED, colony.directory);
            colony.start();
            List<Vitals> vitals = colony.lasting().stream().map(Vitals::new).toList();
            awaitAnswerFrom(colony.restless);

            Instant start = Instant.now();
            // Each silence takes seconds to heal, so the short run has only the one armed here.
            Set<Fault> storm =
                    EnumSet.complementOf(LENGTH.isZero() ? EnumSet.of(Fault.SILENCE) : EnumSet.noneOf(Fault.class));
            colony.proxies.forEach(proxy -> proxy.storm(storm));
            colony.front.armTheRest();
            long rounds = Math.max(1, LENGTH.dividedBy(ROUND));
            for (int round = 1; round <= rounds; round++) {
                round(round % 2 == 1);
                sleepUntil(start.plus(LENGTH.multipliedBy(round).dividedBy(rounds)));
                for (Vitals each : vitals) {
                    each.sample();
                }
            }
            awaitEveryFault();
            Instant end = Instant.now();
            long calmSince = calm();

            List<SoakCall> calls = colony.calls();
            report(calls, Duration.between(start, end), rounds);
            checkEndings(calls, calmSince);
            checkRuns(calls);
            checkProgress(calls, start, end);
            vitals.forEach(each -> each.assertFlat(checks));
            checks.assertThat(colony.logs().stream()
                            .filter(ALARMING.asPredicate())
                            .limit(20))
                    .as("errors and leaks in the logs")
                    .isEmpty();
            checks.assertAll();
        }
    }

    /** Replaces every key and restarts a hive, and waits for calls to succeed with the new keys and at the new process. */
    private void round(boolean kill) throws Exception {
        colony.rotateKeys();
        if (kill) {
            colony.restless.close();
        } else {
            colony.restless.terminate();
        }

        colony.restless.start().awaitStarted();
        awaitAnswerFrom(colony.restless);
        String keys = colony.keys.inUse();
        awaitCall(
                "the keys of generation " + colony.keys.generation(),
                call -> call.detail().endsWith(keys));
    }

    private void awaitAnswerFrom(App hive) {
        long since = System.currentTimeMillis();
        awaitCall(hive.name, call -> call.startMillis() > since && call.detail().startsWith(hive.name));
    }

    private void awaitCall(String with, Predicate<SoakCall> wanted) {
        eventually(() -> assertThat(colony.calls().stream().anyMatch(wanted.and(SoakCall::succeeded)))
                .as("a call succeeds with " + with)
                .isTrue());
    }

    private void eventually(ThrowingRunnable assertion) {
        await().atMost(App.PATIENCE)
                .pollDelay(Duration.ZERO)
                .pollInterval(Duration.ofMillis(LENGTH.isZero() ? 200 : 1000))
                .failFast(() -> colony.apps()
                        .forEach(app -> assertThat(app.isAlive()).as(app::log).isTrue()))
                .untilAsserted(assertion);
    }

    private static void sleepUntil(Instant time) throws InterruptedException {
        Thread.sleep(Math.max(0, Duration.between(Instant.now(), time).toMillis()));
    }

    /** The short run has time for them all on the client's link only. */
    private void awaitEveryFault() {
        for (FaultyProxy proxy : LENGTH.isZero() ? List.of(colony.front) : colony.proxies) {
            proxy.armTheRest();
            eventually(() -> assertThat(proxy.struck()).as(proxy.name).containsOnlyKeys(Fault.values()));
        }
    }

    /** Ends the faults, lets the load run on and ends that too. Returns from when on no call may fail. */
    private long calm() throws Exception {
        colony.proxies.forEach(FaultyProxy::calm);
        for (FaultyProxy proxy : colony.proxies) {
            eventually(() -> assertThat(proxy.troubled())
                    .as("silenced connections that are still held, from " + proxy.name)
                    .isZero());
        }
        colony.awaitHealthy();
        long since = System.currentTimeMillis();
        eventually(() -> assertThat(colony.calls().stream()
                        .filter(call -> call.startMillis() > since)
                        .count())
                .isGreaterThan(CALM_CALLS));
        Files.createFile(colony.client.file("stop"));
        checks.assertThat(colony.client.awaitExit()).as(colony.client::log).isZero();
        for (App app : List.of(colony.gateway, colony.steady, colony.restless)) {
            app.eventually(() -> assertThat(app.metric("tightbeam_server_memory_bytes"))
                    .as("frame memory of the idle " + app.name)
                    .isZero());
        }
        colony.gateway.eventually(() -> {
            assertThat(colony.gateway.metric("tightbeam_cluster_inflight")).isZero();
            assertThat(colony.steady.metric("tightbeam_hive_running")).isZero();
        });
        return since;
    }

    private void checkEndings(List<SoakCall> calls, long calmSince) {
        none(
                "wrong replies, or failures that no fault explains",
                calls,
                call -> !EXPECTED_ENDINGS.contains(call.ending()));
        none("failures after the faults", calls, call -> call.startMillis() > calmSince && call.failed());
        long latest = 2 * SoakClient.DEADLINE.toMillis();
        none("calls that outlived their deadline", calls, call -> call.endMillis() - call.startMillis() > latest);
    }

    private void checkRuns(List<SoakCall> all) throws IOException {
        Map<String, Long> runs = colony.runs().stream().collect(Collectors.groupingBy(id -> id, Collectors.counting()));
        List<SoakCall> calls =
                all.stream().filter(call -> call.kind().isJournalled()).toList();
        none("calls run twice", calls, call -> runs.getOrDefault(call.id(), 0L) > 1);
        none("calls answered but not run", calls, call -> call.succeeded() && !runs.containsKey(call.id()));
        none("calls run but said to be unprocessed", calls, call -> call.unprocessed() && runs.containsKey(call.id()));
        long inDoubt = calls.stream()
                .filter(call -> call.failed() && runs.containsKey(call.id()))
                .count();
        System.out.printf("Soak: %d calls ran once, of which %d then failed%n", runs.size(), inDoubt);
        if (LENGTH.compareTo(ROUND.multipliedBy(Vitals.LEAST_SAMPLES)) >= 0) {
            checks.assertThat(inDoubt)
                    .as("calls that a wrong retry would have run twice")
                    .isPositive();
        }
    }

    private void checkProgress(List<SoakCall> calls, Instant start, Instant end) {
        List<SoakCall> succeeded = calls.stream().filter(SoakCall::succeeded).toList();
        checks.assertThat(kinds(succeeded.stream())).as("kinds that succeeded").containsOnly(Kind.values());
        // The short run has no schedule to keep, and its round has waited for its successes.
        for (Instant from = start; !LENGTH.isZero() && from.plus(ROUND).isBefore(end); from = from.plus(ROUND)) {
            long first = from.toEpochMilli();
            checks.assertThat(kinds(succeeded.stream()
                            .filter(call -> call.endMillis() >= first && call.endMillis() < first + ROUND.toMillis())))
                    .as("kinds that succeeded in the %d s from %s", ROUND.toSeconds(), from)
                    .containsOnly(Kind.values());
        }
    }

    private static List<Kind> kinds(Stream<SoakCall> calls) {
        return calls.map(SoakCall::kind).distinct().toList();
    }

    private void none(String what, List<SoakCall> calls, Predicate<SoakCall> bad) {
        List<SoakCall> found = calls.stream().filter(bad).toList();
        checks.assertThat(found.stream().limit(10))
                .as("%d %s", found.size(), what)
                .isEmpty();
    }

    private void report(List<SoakCall> calls, Duration took, long rounds) {
        System.out.printf(
                "Soak: %d rounds in %d s; %d calls ended as %s%n",
                rounds,
                took.toSeconds(),
                calls.size(),
                calls.stream().collect(Collectors.groupingBy(SoakCall::ending, TreeMap::new, Collectors.counting())));
        colony.proxies.forEach(proxy -> System.out.printf("Soak: %s %s%n", proxy.name, proxy.struck()));
    }
}
