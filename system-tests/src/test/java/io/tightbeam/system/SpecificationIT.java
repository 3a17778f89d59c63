package io.tightbeam.system;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledIfSystemProperty;
import org.junit.jupiter.api.io.TempDir;

/** The {@code apsl} command holds the sample app to tightbeam's bundled specification. */
@EnabledIfSystemProperty(named = "tightbeam.faults", matches = "true", disabledReason = "Needs -Pfaults")
class SpecificationIT {
    private static final Command APSL = Command.of(
            Path.of(System.getProperty("java.home"), "bin", "java").toString(),
            "-XX:TieredStopAtLevel=1",
            "-jar",
            "extensions/tightbeam-apsl/target/tightbeam-apsl.jar");

    @Test
    void theSampleAppPassesAndTakesEveryTransitionThatIsNoRace(@TempDir Path directory) throws IOException {
        try (App sample = new App("sample", Jars.SAMPLE, directory).start().awaitStarted()) {
            String output = APSL.run(
                    "test",
                    "bundled:tightbeam",
                    sample.address(),
                    "--runs",
                    "20",
                    "--timeout",
                    "30s",
                    "--quiet-time",
                    "2ms",
                    "--missed");

            assertThat(output.lines().filter(line -> line.startsWith("Server passed")))
                    .hasSize(20);
            // Whether an envelope reaches a running call, or comes after its End, is up to the scheduler.
            assertThat(output.lines().filter(line -> line.startsWith("Missed: ")))
                    .allMatch(line -> line.startsWith("Missed: Serving"));
        }
    }
}
