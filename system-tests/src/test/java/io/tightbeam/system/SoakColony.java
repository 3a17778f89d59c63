package io.tightbeam.system;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.File;
import java.io.IOException;
import java.nio.file.DirectoryStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.jar.Attributes;
import java.util.jar.JarOutputStream;
import java.util.jar.Manifest;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** A client, a gateway and two hives as processes, with a proxy on every link. Their files stay in {@code target/soak*}. */
final class SoakColony implements AutoCloseable {
    static final Duration KEEP_ALIVE = Duration.ofSeconds(2);
    static final Duration KEEP_ALIVE_TIMEOUT = Duration.ofSeconds(5);

    final Path directory = Files.createTempDirectory(Path.of("target").toAbsolutePath(), "soak");
    final SoakKeys keys = new SoakKeys(directory);
    final List<FaultyProxy> proxies = new ArrayList<>();
    final App gateway = app("gateway", Jars.GATEWAY, 48).with("SPRING_CONFIG_IMPORT", "gateway.yaml");
    final App client = app("client", directory.resolve("client.jar"), 48);

    /** Lives throughout, so that its growth means something. */
    final App steady;

    /** Is stopped and killed. */
    final App restless;

    /** Carries the client's calls. */
    final FaultyProxy front;

    private final SplittableRandom random;

    SoakColony(long seed, long maxCalls) throws IOException {
        random = new SplittableRandom(seed);
        steady = hive("steady");
        restless = hive("restless");
        front = proxy(client, gateway);
        client.with("SOAK_GATEWAY", front.address())
                .with("SOAK_SEED", random.nextLong())
                .with("SOAK_MAX_CALLS", maxCalls)
                .withOptions("-Dlogback.configurationFile=logback.xml");
        Jars.pack(directory.resolve("servlets/depot.jar"), "depot");
        writeSettings();
        packClient();
        Runtime.getRuntime().addShutdownHook(new Thread(() -> apps().forEach(App::close)));
    }

    private App app(String name, Path jar, int heapMib) {
        return new App(name, jar, directory)
                .withOptions(
                        "-Xms" + heapMib + "m",
                        "-Xmx" + heapMib + "m",
                        "-XX:NativeMemoryTracking=summary",
                        "-Dio.netty.leakDetection.level=paranoid",
                        "-Dio.netty.leakDetection.targetRecords=1");
    }

    private App hive(String name) throws IOException {
        App hive = app(name, Jars.HIVE, 64);
        return hive.with("SPRING_CONFIG_IMPORT", "hive.yaml")
                .with("TIGHTBEAM_HIVE_CLUSTERS", proxy(hive, gateway).address())
                .with("TIGHTBEAM_HIVE_ADVERTISED_ADDRESS", proxy(gateway, hive).address())
                .with("DEPOT_HIVE", name);
    }

    private FaultyProxy proxy(App from, App to) throws IOException {
        FaultyProxy proxy = new FaultyProxy(from.name + " to " + to.name, to.port, random);
        proxies.add(proxy);
        return proxy;
    }

    private void writeSettings() throws IOException {
        String common = """
                tightbeam:
                  reload-interval: 250ms
                  trust-stores:
                    gateways: { certificates: gateway-cas.pem }
                    hives: { certificates: hive-cas.pem }
                    clients: { certificates: client-cas.pem }
                  server: { trust-store: clients, keep-alive: %s, keep-alive-timeout: %s }
                """.formatted(KEEP_ALIVE, KEEP_ALIVE_TIMEOUT);
        Files.writeString(directory.resolve("gateway.yaml"), common + """
                  identity: { certificate: gateway.pem, private-key: gateway.key }
                  cluster: { trust-store: hives, warm-up: 1s, heartbeat: { interval: 1s, timeout: 5s } }
                """);
        Files.writeString(directory.resolve("hive.yaml"), common + """
                  identity:
                    certificate: secret/..data/hive.pem
                    private-key: secret/..data/hive.key
                    retired: [{ certificate: secret/..data/retired.pem, private-key: secret/..data/retired.key }]
                  hive: { trust-store: gateways, registration-interval: 3s }
                  app.servlet-directory: servlets
                """);
        Files.writeString(directory.resolve("logback.xml"), """
                <configuration>
                  <appender name="out" class="ch.qos.logback.core.ConsoleAppender">
                    <encoder><pattern>%d{yyyy-MM-dd'T'HH:mm:ss.SSSXXX} %5level %logger : %msg%n</pattern></encoder>
                  </appender>
                  <root level="INFO"><appender-ref ref="out"/></root>
                </configuration>
                """);
    }

    private void packClient() throws IOException {
        Manifest manifest = new Manifest();
        Attributes main = manifest.getMainAttributes();
        main.put(Attributes.Name.MANIFEST_VERSION, "1.0");
        main.put(Attributes.Name.MAIN_CLASS, SoakClient.class.getName());
        main.put(
                Attributes.Name.CLASS_PATH,
                Stream.of(System.getProperty("java.class.path").split(File.pathSeparator))
                        .map(entry -> Path.of(entry).toUri().toString())
                        .collect(Collectors.joining(" ")));
        new JarOutputStream(Files.newOutputStream(directory.resolve("client.jar")), manifest).close();
    }

    List<App> apps() {
        return List.of(client, gateway, steady, restless);
    }

    /** Returns the processes that live throughout. */
    List<App> lasting() {
        return List.of(client, gateway, steady);
    }

    void start() throws IOException {
        for (App app : List.of(gateway, steady, restless)) {
            app.start();
        }
        awaitHealthy();
        client.start().awaitStarted();
    }

    /** Waits until the gateway holds both hives to be healthy. */
    void awaitHealthy() {
        List.of(gateway, steady, restless).forEach(App::awaitReady);
        gateway.eventually(() -> assertThat(gateway.json("/actuator/tightbeam")
                        .path("hives")
                        .valueStream()
                        .map(hive -> hive.path("state").asString() + " "
                                + hive.path("breaker").asString()))
                .containsExactly("healthy closed", "healthy closed"));
    }

    /** Replaces every key as the manual says to: the client's recipient only once the hives have their new key. */
    void rotateKeys() throws IOException {
        Map<App, Long> before = Map.of(steady, identityReloads(steady), restless, identityReloads(restless));
        keys.rotate();
        before.forEach((hive, reloads) ->
                hive.eventually(() -> assertThat(identityReloads(hive)).isGreaterThan(reloads)));
        keys.moveClient();
    }

    private static long identityReloads(App hive) {
        return hive.log()
                .lines()
                .filter(line -> line.contains("Reloaded ") && line.contains("hive.key"))
                .count();
    }

    /** Returns the calls that have ended so far. */
    List<SoakCall> calls() throws IOException {
        String written = Files.readString(client.file("calls"));
        return written.substring(0, written.lastIndexOf('\n') + 1)
                .lines()
                .map(SoakCall::parse)
                .toList();
    }

    /** Returns the id of a call for each time that a hive has run it. */
    List<String> runs() throws IOException {
        return lines("*.journal");
    }

    /** Returns what every start of every process has logged. */
    List<String> logs() throws IOException {
        return lines("*.log");
    }

    private List<String> lines(String glob) throws IOException {
        List<String> lines = new ArrayList<>();
        try (DirectoryStream<Path> files = Files.newDirectoryStream(directory, glob)) {
            for (Path file : files) {
                lines.addAll(Files.readAllLines(file));
            }
        }
        return lines;
    }

    @Override
    public void close() throws IOException {
        apps().forEach(App::close);
        for (FaultyProxy proxy : proxies) {
            proxy.close();
        }
    }
}
