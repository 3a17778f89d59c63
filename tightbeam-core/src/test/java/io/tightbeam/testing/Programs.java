package io.tightbeam.testing;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.TimeUnit;

public final class Programs {
    private Programs() {}

    /** Runs a program, which must succeed within a minute, and returns what it printed. */
    public static String run(Path directory, String... command) {
        try {
            Path output = Files.createTempFile(directory, "output", ".txt");
            Process process = new ProcessBuilder(command)
                    .directory(directory.toFile())
                    .redirectErrorStream(true)
                    .redirectOutput(output.toFile())
                    .start();
            try {
                process.getOutputStream().close();
                assertThat(process.waitFor(1, TimeUnit.MINUTES)).isTrue();
                String printed = new String(Files.readAllBytes(output), UTF_8);
                assertThat(process.exitValue())
                        .as("%s: %s", List.of(command), printed)
                        .isZero();
                return printed;
            } finally {
                process.destroyForcibly();
                Files.delete(output);
            }
        } catch (IOException | InterruptedException e) {
            throw new IllegalStateException(e);
        }
    }
}
