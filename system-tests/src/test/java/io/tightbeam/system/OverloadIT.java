package io.tightbeam.system;

import static org.assertj.core.api.Assertions.assertThat;

import io.tightbeam.system.ledger.Ledger;
import io.tightbeam.system.ledger.Ledger.Answer;
import io.tightbeam.system.ledger.Ledger.Query;
import io.tightbeam.transport.CallException;
import io.tightbeam.transport.Client;
import io.tightbeam.transport.ServletRef;
import io.tightbeam.transport.Status;
import java.lang.management.ManagementFactory;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledIfSystemProperty;
import org.junit.jupiter.api.extension.ExtendWith;

@EnabledIfSystemProperty(named = "tightbeam.faults", matches = "true", disabledReason = "Needs -Pfaults")
@ExtendWith(Colony.Shared.class)
class OverloadIT {
    /** Calls a second that two hives can finish. It is small, so that the servlet runs out and not the processors. */
    private static final int CAPACITY = (int) (2 * Colony.REPORT_CONCURRENCY * 1000 / Ledger.REPORT_TIME.toMillis());

    private static final int OFFERED = 10 * CAPACITY;
    private static final int SECONDS = 30;
    private static final long MIB = 1 << 20;
    private static final String HEARTBEATS = "tightbeam_cluster_heartbeat_latency_seconds_count";
    private static final String FAILED_HEARTBEATS = "tightbeam_cluster_heartbeat_failures_total";

    /**
     * The measured calls come to 6 MiB, so keeping even a part of those refused would show. More would only cost processor
     * time: a refused call is sealed or opened six times, without the optimizing compiler.
     */
    private static final byte[] PADDING = new byte[1024];

    private record Usage(long heap, long resident) {}

    @Test
    void whileNoCallCanEndTheExcessGetsBusyHeartbeatsAreAnsweredAndEverySlotIsUsed(Colony colony) throws Exception {
        App gateway = colony.gateways.get(0);
        int running = colony.hives.size() * Colony.REPORT_CONCURRENCY;
        int admitted = running + colony.hives.size() * Colony.REPORT_QUEUE;
        double failed = gateway.metric(FAILED_HEARTBEATS);
        int evictions = gateway.logged("was evicted").size();
        Path hold = colony.directory.resolve(Ledger.REPORT_HOLD);
        try (Client client = colony.client(gateway.address())) {
            ServletRef<Query, Answer> report =
                    client.servlet("report", Query.class, Answer.class).withDeadline(App.PATIENCE);
            // A later round would find it if an earlier one had lost a slot.
            for (int round = 0; round < 3; round++) {
                Files.createFile(hold);
                List<String> ids = Stream.generate(() -> UUID.randomUUID().toString())
                        .limit(10L * admitted)
                        .toList();
                List<CompletableFuture<Status>> calls = ids.stream()
                        .map(id -> statusOf(report.callAsync(new Query(id, PADDING))))
                        .toList();

                gateway.eventually(() -> {
                    assertThat(calls).filteredOn(call -> !call.isDone()).hasSizeLessThanOrEqualTo(admitted);
                    assertThat(ids)
                            .filteredOn(id -> Files.exists(colony.directory.resolve(id + ".held")))
                            .hasSize(running);
                });
                double wanted = gateway.metric(HEARTBEATS) + colony.hives.size() * Colony.MAX_FAILURES;
                gateway.eventually(() -> assertThat(gateway.metric(HEARTBEATS)).isGreaterThanOrEqualTo(wanted));
                assertThat(calls)
                        .filteredOn(CompletableFuture::isDone)
                        .extracting(CompletableFuture::join)
                        .hasSize(calls.size() - admitted)
                        .containsOnly(Status.BUSY);

                Files.delete(hold);
                assertThat(calls.stream().map(CompletableFuture::join))
                        .filteredOn(status -> status == Status.ACCEPTED)
                        .hasSize(admitted);
            }
        } finally {
            Files.deleteIfExists(hold);
        }
        assertThat(gateway.metric(FAILED_HEARTBEATS)).isEqualTo(failed);
        assertThat(gateway.logged("was evicted")).hasSize(evictions);
    }

    private static CompletableFuture<Status> statusOf(CompletableFuture<Answer> reply) {
        return reply.thenApply(answer -> Status.ACCEPTED)
                .exceptionally(failure -> ((CallException) failure.getCause()).status());
    }

    /** Prints the figures that the manual quotes, and judges none of them, since they depend on the machine. */
    @Test
    void tenTimesOverloadGetsBusyAnswersInFlatMemoryWithHeartbeatsAnsweredAndFullRecovery(Colony colony)
            throws Exception {
        App gateway = colony.gateways.get(0);
        List<App> loaded = List.of(gateway, colony.hives.get(0), colony.hives.get(1));
        int evictions = gateway.logged("was evicted").size();
        try (Client client = colony.client(gateway.address())) {
            ServletRef<Query, Answer> report = client.servlet("report", Query.class, Answer.class);
            Function<String, CompletableFuture<Answer>> call = id -> report.callAsync(new Query(id, PADDING));
            double failed = gateway.metric(FAILED_HEARTBEATS);
            // The first round compiles the code and fills the pools.
            offer(OFFERED, 10, call);
            List<Usage> before = usage(loaded);
            double heartbeats = gateway.metric(HEARTBEATS);

            long start = System.nanoTime();
            Load overload = offer(OFFERED, SECONDS, call);
            double seconds = (System.nanoTime() - start) / 1e9;

            double answered = gateway.metric(HEARTBEATS) - heartbeats;
            System.out.printf("Overload: %.0f heartbeats answered in %.1f s%n", answered, seconds);
            System.out.printf(
                    "Overload: the sender paused for at most %d ms, at a load average of %.1f%n",
                    overload.longestGap().toMillis(),
                    ManagementFactory.getOperatingSystemMXBean().getSystemLoadAverage());
            assertThat(answered).isPositive();
            assertThat(gateway.metric(FAILED_HEARTBEATS)).isEqualTo(failed);
            assertThat(gateway.logged("was evicted")).hasSize(evictions);
            assertThat(overload.results().stream().map(Load.Result::status).distinct())
                    .containsOnly(Status.ACCEPTED, Status.BUSY);
            printRates(overload.results(), seconds);
            assertFlat(loaded, before, usage(loaded));

            // Half of the slots, for five seconds' worth of calls. A steady rate would turn any pause into a new
            // overload.
            for (int i = 0; i < 25; i++) {
                List<CompletableFuture<Answer>> pair = List.of(call.apply("left " + i), call.apply("right " + i));
                assertThat(pair).extracting(reply -> reply.join().id()).containsExactly("left " + i, "right " + i);
            }
            colony.awaitRoutesTo(colony.hives);
        }
    }

    private static Load offer(int rate, int seconds, Function<String, CompletableFuture<Answer>> call)
            throws Exception {
        try (Load load = new Load(rate, call)) {
            load.awaitMore(rate * seconds);
            return load;
        }
    }

    private static void printRates(List<Load.Result> results, double seconds) {
        List<Duration> busy = results.stream()
                .filter(result -> result.status() == Status.BUSY)
                .map(Load.Result::latency)
                .sorted()
                .toList();
        Duration median = busy.get(busy.size() / 2);
        Duration tail = busy.get(busy.size() * 99 / 100);
        double served = (results.size() - busy.size()) / seconds;
        System.out.printf(
                "Overload: %.0f calls/s offered, %.1f served of %d; busy after %.1f ms (median), %d ms (99%%)%n",
                results.size() / seconds, served, CAPACITY, median.toNanos() / 1e6, tail.toMillis());
    }

    private static List<Usage> usage(List<App> apps) throws Exception {
        List<Usage> all = new ArrayList<>();
        for (App app : apps) {
            all.add(new Usage(app.liveHeap(), app.residentMemory()));
        }
        return all;
    }

    private static void assertFlat(List<App> apps, List<Usage> before, List<Usage> after) {
        for (int i = 0; i < apps.size(); i++) {
            long heap = after.get(i).heap() - before.get(i).heap();
            long resident = after.get(i).resident() - before.get(i).resident();
            String name = apps.get(i).name;
            System.out.printf(
                    "Overload: %s grew by %d KiB of live heap, %d KiB resident%n", name, heap / 1024, resident / 1024);
            assertThat(heap).as("heap growth of " + name).isLessThan(MIB);
            assertThat(resident).as("resident growth of " + name).isLessThan(24 * MIB);
        }
    }
}
