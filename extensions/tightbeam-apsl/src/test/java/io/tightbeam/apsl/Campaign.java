package io.tightbeam.apsl;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Path;
import java.time.Duration;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.function.Function;
import java.util.function.IntFunction;
import java.util.stream.IntStream;

/** Twenty runs of 500 steps with one strategy, none of which may fail. */
record Campaign(List<TestReport> runs) {
    static Campaign of(String title, Strategy strategy, IntFunction<Tester> testers) {
        Campaign campaign = new Campaign(IntStream.range(0, 20)
                .mapToObj(seed -> testers.apply(seed)
                        .strategy(strategy)
                        .seed(seed)
                        .steps(500)
                        .timeout(Duration.ofSeconds(30))
                        .quiet(Duration.ofMillis(2))
                        .reportsIn(Path.of("target", "apsl", title))
                        .run()
                        .assertPassed())
                .toList());
        System.out.printf(
                Locale.ROOT,
                "%s, %s: messages %s; transitions %s; last new transition by step %d%n",
                title,
                strategy,
                campaign.summary(TestReport::messages),
                campaign.summary(TestReport::transitions),
                campaign.runs.stream()
                        .mapToInt(TestReport::lastNewTransition)
                        .max()
                        .orElseThrow());
        return campaign;
    }

    private String summary(Function<TestReport, Coverage> kind) {
        List<Coverage> sorted = runs.stream()
                .map(kind)
                .sorted(Comparator.comparingDouble(Coverage::fraction))
                .toList();
        double mean = sorted.stream().mapToDouble(Coverage::fraction).average().orElseThrow();
        return String.format(
                Locale.ROOT,
                "mean %.1f%%, least %s, most %s",
                100 * mean,
                sorted.get(0),
                sorted.get(sorted.size() - 1));
    }

    /** Every run covers all but these, and within its 500 steps. */
    void assertMissesJust(List<String> untakeable) {
        assertThat(runs).allSatisfy(run -> {
            assertThat(run.transitions().missed()).as("%s", run).containsExactlyInAnyOrderElementsOf(untakeable);
            assertThat(run.lastNewTransition()).isLessThan(500);
        });
    }

    void assertNeverTakes(List<String> untakeable) {
        assertThat(runs)
                .allSatisfy(run -> assertThat(run.transitions().missed()).containsAll(untakeable));
    }
}
