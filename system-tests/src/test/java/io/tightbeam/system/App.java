package io.tightbeam.system;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.time.OffsetDateTime;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.Stream;
import org.awaitility.core.ThrowingRunnable;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.json.JsonMapper;

/** One packaged jar as a process, which keeps its ports when it is started again. */
final class App implements AutoCloseable {
    /** Bounds only waits whose length is no part of a claim. */
    static final Duration PATIENCE = Duration.ofMinutes(3);

    private static final HttpClient HTTP = HttpClient.newBuilder()
            .version(HttpClient.Version.HTTP_1_1)
            .proxy(HttpClient.Builder.NO_PROXY)
            .build();

    /** Below the ephemeral range, so that no outgoing connection takes the port of a process that is restarting. */
    private static final AtomicInteger PORTS =
            new AtomicInteger(20_000 + (int) (ProcessHandle.current().pid() % 100) * 100);

    final String name;
    final int port = freePort();
    final int httpPort = freePort();
    private final Path directory;
    private final Path jar;
    private final Map<String, String> environment = new HashMap<>();
    private final List<String> options = new ArrayList<>();
    private Process process;

    App(String name, Path jar, Path directory) {
        this.name = name;
        this.jar = jar;
        this.directory = directory;
        with("TIGHTBEAM_SERVER_PORT", port).with("SERVER_PORT", httpPort);
    }

    static int freePort() {
        for (int tries = 0; tries < 1000; tries++) {
            try (ServerSocket free = new ServerSocket(PORTS.getAndIncrement(), 1, InetAddress.getLoopbackAddress())) {
                return free.getLocalPort();
            } catch (IOException taken) {
                continue;
            }
        }
        throw new IllegalStateException("No port is free");
    }

    App with(String variable, Object value) {
        environment.put(variable, value.toString());
        return this;
    }

    /** Adds options for the JVM, which override the usual ones. */
    App withOptions(String... more) {
        options.addAll(List.of(more));
        return this;
    }

    /** Leaves the ports to the app's own settings, which must then name {@link #port} and {@link #httpPort}. */
    App withPortsFromSettings() {
        environment.keySet().removeAll(List.of("TIGHTBEAM_SERVER_PORT", "SERVER_PORT"));
        return this;
    }

    App start() throws IOException {
        if (process != null) {
            Files.move(file("log"), file(process.pid() + ".log"));
        }
        // For measuring: the heap is touched at once, and a collection leaves only what is live.
        ProcessBuilder builder = new ProcessBuilder(
                        tool("java"),
                        "-Xms128m",
                        "-Xmx128m",
                        "-XX:+AlwaysPreTouch",
                        "-XX:+ExitOnOutOfMemoryError",
                        "-XX:+UseSerialGC",
                        "-XX:MarkSweepDeadRatio=0",
                        "-XX:SoftRefLRUPolicyMSPerMB=0",
                        "-XX:TieredStopAtLevel=1",
                        "-Xshare:auto")
                .directory(directory.toFile())
                .redirectErrorStream(true)
                .redirectOutput(file("log").toFile());
        builder.command().addAll(options);
        builder.command().addAll(List.of("-jar", jar.toString()));
        builder.environment().putAll(environment);
        process = builder.start();
        return this;
    }

    private static String tool(String name) {
        return Path.of(System.getProperty("java.home"), "bin", name).toString();
    }

    App awaitStarted() {
        eventually(() -> assertThat(log()).contains("Started "));
        return this;
    }

    App awaitReady() {
        awaitStarted();
        eventually(() -> assertThat(send("GET", "/actuator/health/readiness").statusCode())
                .as(this::log)
                .isEqualTo(200));
        return this;
    }

    /** Waits for an assertion to hold, for as long as the process lives. */
    void eventually(ThrowingRunnable assertion) {
        await().atMost(PATIENCE)
                .pollDelay(Duration.ZERO)
                .pollInterval(Duration.ofMillis(200))
                .failFast(() -> assertThat(isAlive()).as(this::log).isTrue())
                .untilAsserted(assertion);
    }

    boolean isAlive() {
        return process != null && process.isAlive();
    }

    String address() {
        return "127.0.0.1:" + port;
    }

    String url(String path) {
        return "http://127.0.0.1:" + httpPort + path;
    }

    Path file(String extension) {
        return directory.resolve(name + "." + extension);
    }

    /** Returns what the latest start has logged. */
    String log() {
        try {
            return new String(Files.readAllBytes(file("log")), UTF_8);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    /** Returns when lines with {@code text} were logged, which a slow observer cannot distort. */
    List<Instant> logged(String text) {
        return log().lines()
                .filter(line -> line.contains(text))
                .map(line -> OffsetDateTime.parse(line.substring(0, line.indexOf(' ')))
                        .toInstant())
                .toList();
    }

    HttpResponse<String> send(String method, String path) throws IOException, InterruptedException {
        return send(method, path, "");
    }

    HttpResponse<String> send(String method, String path, String json) throws IOException, InterruptedException {
        HttpRequest request = HttpRequest.newBuilder(URI.create(url(path)))
                .method(method, HttpRequest.BodyPublishers.ofString(json))
                .header("Content-Type", "application/json")
                .timeout(PATIENCE)
                .build();
        return HTTP.send(request, HttpResponse.BodyHandlers.ofString());
    }

    JsonNode json(String path) throws IOException, InterruptedException {
        return JsonMapper.shared().readTree(send("GET", path).body());
    }

    /** Returns the sum of the Prometheus series of that name which have all of {@code labels}; there must be one. */
    double metric(String metric, String... labels) throws IOException, InterruptedException {
        String all = send("GET", "/actuator/prometheus").body();
        List<String> series = all.lines()
                .filter(line -> line.startsWith(metric + "{") || line.startsWith(metric + " "))
                .filter(line -> Stream.of(labels).allMatch(line::contains))
                .toList();
        assertThat(series)
                .as("%s%s of %s in%n%s", metric, List.of(labels), name, all)
                .isNotEmpty();
        return series.stream()
                .mapToDouble(line -> Double.parseDouble(line.substring(line.lastIndexOf(' ') + 1)))
                .sum();
    }

    /** Collects garbage, and returns the bytes of heap that are left. */
    long liveHeap() throws IOException, InterruptedException {
        // What has a cleaner or a weak reference takes two collections to go.
        jcmd("GC.run");
        String histogram = jcmd("GC.class_histogram").strip();
        return Long.parseLong(histogram.substring(histogram.lastIndexOf(' ') + 1));
    }

    String jcmd(String command) throws IOException, InterruptedException {
        return run(tool("jcmd"), "-J-XX:TieredStopAtLevel=1", Long.toString(pid()), command);
    }

    long pid() {
        return process.pid();
    }

    long residentMemory() throws IOException, InterruptedException {
        return 1024
                * Long.parseLong(run("ps", "-o", "rss=", "-p", Long.toString(process.pid()))
                        .strip());
    }

    void signal(String signal) throws IOException, InterruptedException {
        run("sh", "-c", "kill -" + signal + " " + process.pid());
    }

    private static String run(String... command) throws IOException, InterruptedException {
        Process tool = new ProcessBuilder(command).redirectErrorStream(true).start();
        String output = new String(tool.getInputStream().readAllBytes(), UTF_8);
        assertThat(tool.waitFor()).as(output).isZero();
        return output;
    }

    int awaitExit() throws InterruptedException {
        assertThat(process.waitFor(PATIENCE.toSeconds(), TimeUnit.SECONDS))
                .as(this::log)
                .isTrue();
        return process.exitValue();
    }

    /** Sends SIGTERM, and waits for the process to end. */
    void terminate() throws InterruptedException {
        process.destroy();
        awaitExit();
    }

    /** Sends SIGKILL, and waits for the process to end. */
    @Override
    public void close() {
        if (process != null) {
            process.destroyForcibly().onExit().join();
        }
    }
}
