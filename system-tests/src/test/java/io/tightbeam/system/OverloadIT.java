package io.tightbeam.system;

import static org.assertj.core.api.Assertions.assertThat;

import io.tightbeam.system.ledger.Ledger;
import io.tightbeam.system.ledger.Ledger.Answer;
import io.tightbeam.system.ledger.Ledger.Query;
import io.tightbeam.transport.Client;
import io.tightbeam.transport.ServletRef;
import io.tightbeam.transport.Status;
import java.lang.management.ManagementFactory;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;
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

    /**
     * The measured calls come to 6 MiB, so keeping even a part of those refused would show. More would only cost processor
     * time: a refused call is sealed or opened six times, without the optimizing compiler.
     */
    private static final byte[] PADDING = new byte[1024];

    private record Usage(long heap, long resident) {}

    @Test
    void tenTimesOverloadGetsQuickBusyAnswersInFlatMemoryWithHeartbeatsAnsweredAndFullRecovery(Colony colony)
            throws Exception {
        App gateway = colony.gateways.get(0);
        List<App> loaded = List.of(gateway, colony.hives.get(0), colony.hives.get(1));
        int evictions = gateway.logged("was evicted").size();
        try (Client client = colony.client(gateway.address())) {
            ServletRef<Query, Answer> report = client.servlet("report", Query.class, Answer.class);
            Function<String, CompletableFuture<Answer>> call = id -> report.callAsync(new Query(id, PADDING));
            double failed = gateway.metric("tightbeam_cluster_heartbeat_failures_total");
            // The first round compiles the code and fills the pools.
            offer(OFFERED, 10, call);
            List<Usage> before = usage(loaded);
            double heartbeats = gateway.metric("tightbeam_cluster_heartbeat_latency_seconds_count");

            long start = System.nanoTime();
            Load overload = offer(OFFERED, SECONDS, call);
            double seconds = (System.nanoTime() - start) / 1e9;

            double answered = gateway.metric("tightbeam_cluster_heartbeat_latency_seconds_count") - heartbeats;
            System.out.printf("Overload: %.0f heartbeats answered in %.1f s%n", answered, seconds);
            System.out.printf(
                    "Overload: the sender paused for at most %d ms, at a load average of %.1f%n",
                    overload.longestGap().toMillis(),
                    ManagementFactory.getOperatingSystemMXBean().getSystemLoadAverage());
            assertThat(answered)
                    .isGreaterThan(0.75 * colony.hives.size() * SECONDS / Colony.HEARTBEAT_INTERVAL.toSeconds());
            assertThat(gateway.metric("tightbeam_cluster_heartbeat_failures_total"))
                    .isEqualTo(failed);
            assertThat(gateway.logged("was evicted")).hasSize(evictions);
            assertRefusedQuickly(overload.results(), seconds);
            assertFlat(loaded, before, usage(loaded));

            assertThat(offer(CAPACITY / 2, 5, call).failures()).isEmpty();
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

    private static void assertRefusedQuickly(List<Load.Result> results, double seconds) {
        assertThat(results.stream().map(Load.Result::status).distinct()).containsOnly(Status.ACCEPTED, Status.BUSY);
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
        assertThat(results.size() / seconds).isGreaterThan(0.9 * OFFERED);
        assertThat(served).isGreaterThan(0.75 * CAPACITY);
        // A call that is served waits for two others and then runs, which takes three times REPORT_TIME.
        assertThat(median).isLessThan(Ledger.REPORT_TIME.dividedBy(2));
        assertThat(tail).isLessThan(Ledger.REPORT_TIME.multipliedBy(3));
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
