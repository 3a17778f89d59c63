package io.tightbeam.system;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledIfSystemProperty;
import org.junit.jupiter.api.io.TempDir;

/** Runs the README's command. */
class DemoIT {
    @TempDir
    Path directory;

    private final List<ProcessHandle> started = new ArrayList<>();

    @AfterEach
    void stopWhatIsLeft() {
        started.forEach(ProcessHandle::destroyForcibly);
    }

    @Test
    @EnabledIfSystemProperty(named = "tightbeam.full", matches = "true", disabledReason = "Needs -Pfull")
    void demoPaysBeforeAndAfterAKillShowsTheEvictionAndLeavesNothingBehind() throws Exception {
        String output = demo();
        assertThat(output)
                .containsSubsequence(
                        receipt(100),
                        receipt(200),
                        "CN=ada",
                        "NOT CHECKED",
                        "Killing the hive",
                        receipt(300),
                        receipt(400),
                        "was evicted");
        assertNothingIsLeft(output);
    }

    @Test
    @EnabledIfSystemProperty(named = "tightbeam.faults", matches = "true", disabledReason = "Needs -Pfaults")
    void keptDemoAnswersTheCommandsItPrintsUntilItsStopCommandIsRun() throws Exception {
        String output = demo("--keep");
        assertThat(processesIn(output)).hasSize(2);
        List<String> commands = output.substring(output.indexOf("still running"))
                .lines()
                .filter(line -> line.startsWith("  ") && !line.contains("hive.yaml"))
                .toList();
        String asHive = commands.get(1).replace("clients/ada", "hives/bank");
        assertThat(run(0, "bash", "-c", commands.get(0) + "\n! " + asHive)).contains("forbidden");
        assertThat(run(0, "bash", "-ec", String.join("\n", commands)))
                .containsSubsequence("payments", "signedBy", "CN=ada");
        assertNothingIsLeft(output);
    }

    @Test
    void unknownOptionGetsTheUsage() throws Exception {
        assertThat(run(2, Jars.ROOT.resolve("scripts/demo.sh").toString(), "--kept"))
                .contains("--kept", "usage:");
    }

    private static String receipt(int cents) {
        return "\"cents\":" + cents + "},\"signedBy\":\"CN=ada\"";
    }

    private String demo(String... options) throws Exception {
        String script = Jars.ROOT.resolve("scripts/demo.sh").toString();
        return run(
                0,
                Stream.concat(Stream.of(script, "--no-build"), Stream.of(options))
                        .toArray(String[]::new));
    }

    private Path temporary() throws IOException {
        return Files.createDirectories(directory.resolve("with space"));
    }

    private String run(int status, String... command) throws Exception {
        Path log = directory.resolve("output");
        ProcessBuilder builder = new ProcessBuilder(command)
                .directory(directory.toFile())
                .redirectErrorStream(true)
                .redirectOutput(log.toFile());
        builder.environment().put("TMPDIR", temporary().toString());
        builder.environment().put("JAVA_HOME", System.getProperty("java.home"));
        Process process = builder.start();
        started.add(process.toHandle());
        await().atMost(Duration.ofMinutes(8))
                .pollInterval(Duration.ofMillis(500))
                .until(() -> {
                    process.children().forEach(started::add);
                    return !process.isAlive();
                });
        String output = Files.readString(log);
        assertThat(process.exitValue()).as(output).isEqualTo(status);
        return output;
    }

    /** Returns those of the demo's three processes that are running. An orphan may linger as a zombie, with no command. */
    private static List<ProcessHandle> processesIn(String output) {
        List<Long> ids = Pattern.compile("pid (\\d+)")
                .matcher(output)
                .results()
                .map(found -> Long.valueOf(found.group(1)))
                .toList();
        assertThat(ids).hasSize(3);
        return ids.stream()
                .flatMap(id -> ProcessHandle.of(id).stream())
                .filter(process -> process.info().command().isPresent())
                .toList();
    }

    private void assertNothingIsLeft(String output) throws IOException {
        assertThat(processesIn(output)).isEmpty();
        assertThat(temporary()).isEmptyDirectory();
    }
}
