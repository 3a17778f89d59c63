package io.tightbeam.benchmarks;

import static org.assertj.core.api.Assertions.assertThat;

import io.tightbeam.benchmarks.directory.DirectoryTrial;
import io.tightbeam.benchmarks.load.Work;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

class ContendersTest {
    @TempDir
    static Path keys;

    @ParameterizedTest
    @EnumSource(
            mode = EnumSource.Mode.EXCLUDE,
            names = {"GATEWAY_100", "GATEWAY_100_640"})
    void eachDoesItsWorkTwice(Contender contender) throws Exception {
        try (Work work = contender.open(keys, 1)) {
            for (int i = 0; i < 2; i++) {
                CompletableFuture<Throwable> failure = new CompletableFuture<>();
                work.start(0, failure::complete);
                assertThat(failure.get(60, TimeUnit.SECONDS)).isNull();
            }
        }
    }

    @Test
    void aCostIsTurnedOverSoThatHigherIsAlwaysBetter() {
        Result rate =
                new Result(new Row("rate", "/s", null, null, false, 3), List.of(90.0, 100.0, 130.0), List.of(50.0));
        Result cost = new Result(new Row("cost", "B", null, null, true, 1), List.of(10.0), List.of(40.0));

        assertThat(Report.csv(List.of(rate, cost)).lines())
                .containsExactly(
                        "work,ours,peer,ratio,target", "rate,100.00,50.00,2.000,3.0", "cost,10.00,40.00,4.000,1.0");
        assertThat(Report.table(List.of(rate, cost)).lines())
                .contains(
                        "| rate | 100 /s ±20% | 50.0 /s | 2.00 | 3.0, **missed** |",
                        "| cost | 10.0 B | 40.0 B | 4.00 | 1.0 |");
    }

    @ParameterizedTest
    @ValueSource(strings = {"speed", "bare", "backlog"})
    void eachTrialThroughADirectoryGivesItsFigures(String kind) throws Exception {
        assertThat(DirectoryTrial.run(kind, keys, 1000).values()).hasSize(2).allMatch(figure -> figure > 0);
    }
}
