package io.tightbeam.system;

import java.io.IOException;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.io.TempDir;

/** The {@code apsl} command holds the sample app to tightbeam's bundled specification. */
class SpecificationIT {
    private static final Command APSL = Command.of(
            Path.of(System.getProperty("java.home"), "bin", "java").toString(),
            "-XX:TieredStopAtLevel=1",
            "-jar",
            "extensions/tightbeam-apsl/target/tightbeam-apsl.jar");

    @Test
    void theSampleAppPassesAndTakesEveryTransition(@TempDir Path directory) throws IOException {
        try (App sample = new App("sample", Jars.SAMPLE, directory).start().awaitStarted()) {
            String output = APSL.run("test", "bundled:tightbeam", sample.address(), "--runs", "5", "--timeout", "30s", "--quiet-time", "2ms", "--missed");

            assertThat(output.lines().filter(line -> line.startsWith("Server passed"))).hasSize(5);
            assertThat(output.lines().filter(line -> line.startsWith("Transitions:"))).as(output).hasSize(5).allMatch(line -> line.endsWith("(100.0%)"));
        }
    }
}
