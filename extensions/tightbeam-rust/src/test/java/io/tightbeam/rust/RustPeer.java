package io.tightbeam.rust;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import java.io.BufferedReader;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.TimeUnit;

/** The Rust peer as a process. Its input stays open until it is closed, and it ends when that does. */
final class RustPeer implements AutoCloseable {
    private final Process process;
    private final List<String> lines = new CopyOnWriteArrayList<>();
    private final Thread reader;

    RustPeer(String arguments) throws IOException {
        List<String> command = new ArrayList<>(List.of(arguments.split(" ")));
        command.add(0, System.getProperty("tightbeam.rust-peer"));
        command.add("keys=" + Wire.KEYS);
        process = new ProcessBuilder(command).redirectErrorStream(true).start();
        BufferedReader output = process.inputReader();
        reader = new Thread(() -> output.lines().limit(100_000).forEach(lines::add));
        reader.setDaemon(true);
        reader.start();
    }

    /** Runs it to its end, and returns what it printed. */
    static List<String> run(String arguments) throws Exception {
        try (RustPeer peer = new RustPeer(arguments)) {
            return peer.succeed();
        }
    }

    List<String> succeed() throws InterruptedException {
        assertThat(process.waitFor(200, TimeUnit.SECONDS))
                .as("ended, having printed %s", lines)
                .isTrue();
        reader.join();
        assertThat(process.exitValue()).as("the exit code after %s", lines).isZero();
        return lines;
    }

    String address() {
        await().pollInterval(Duration.ofMillis(5))
                .atMost(Duration.ofSeconds(30))
                .until(() -> !reader.isAlive() || lines.stream().anyMatch(line -> line.startsWith("listening ")));
        return lines.stream()
                .filter(line -> line.startsWith("listening "))
                .map(line -> line.substring(line.indexOf(' ') + 1))
                .findFirst()
                .orElseThrow(() -> new AssertionError("The peer ended with " + lines));
    }

    List<String> lines() {
        return lines;
    }

    @Override
    public void close() throws IOException, InterruptedException {
        process.getOutputStream().close();
        if (!process.waitFor(10, TimeUnit.SECONDS)) {
            process.destroyForcibly();
        }
    }
}
