package io.tightbeam.system;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.tightbeam.crypto.DevCa;
import io.tightbeam.crypto.KeyLoader;
import io.tightbeam.crypto.KeySource;
import io.tightbeam.crypto.Profile;
import io.tightbeam.crypto.Security;
import io.tightbeam.frame.Compression;
import io.tightbeam.frame.Frame;
import io.tightbeam.internal.util.Futures;
import io.tightbeam.system.unruly.Unruly.Order;
import io.tightbeam.system.unruly.Unruly.Words;
import io.tightbeam.transport.CallException;
import io.tightbeam.transport.Client;
import io.tightbeam.transport.Status;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.assertj.core.api.SoftAssertions;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.condition.EnabledIf;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.springframework.boot.convert.DurationStyle;

/**
 * A gateway and two hives with default settings and 256 MiB of heap, under callers who misbehave, for as long as {@code
 * -Dtightbeam.soak} says. Under {@code -Pfaults} alone it runs one round, which is too short to judge growth.
 */
@EnabledOnOs(OS.LINUX)
@EnabledIf(value = "io.tightbeam.system.SoakIT#isAskedFor", disabledReason = "Needs -Pfaults or -Dtightbeam.soak=10m")
class MisbehaviourIT {
    private static final Duration LENGTH = DurationStyle.detectAndParse(System.getProperty("tightbeam.soak", "0s"));
    private static final int MIB = 1 << 20;

    private final Path directory = Files.createTempDirectory(Path.of("target").toAbsolutePath(), "misbehaviour");
    private final DevCa ca = DevCa.create("colony", Profile.DEFAULT);
    private final App gateway = app("gateway", Jars.GATEWAY, "gateway").with("TIGHTBEAM_CLUSTER_TRUSTSTORE", "ca");
    private final List<App> hives = List.of(hive("first"), hive("second"));
    private final List<App> apps = List.of(gateway, hives.get(0), hives.get(1));
    private final ExecutorService callers = Executors.newCachedThreadPool();
    private final AtomicBoolean over = new AtomicBoolean();

    MisbehaviourIT() throws IOException {
        ca.write(directory);
        ca.issueTo(directory, "gateway", "127.0.0.1");
        ca.issueTo(directory, "hive");
        Jars.pack(directory.resolve("servlets/unruly.jar"), "unruly");
    }

    private App app(String name, Path jar, String identity) {
        return new App(name, jar, directory)
                .withOptions("-Xmx256m", "-XX:NativeMemoryTracking=summary")
                .with("TIGHTBEAM_STRICT", true)
                .with("TIGHTBEAM_IDENTITY_CERTIFICATE", identity + ".pem")
                .with("TIGHTBEAM_IDENTITY_PRIVATEKEY", identity + ".key")
                .with("TIGHTBEAM_TRUSTSTORES_CA_CERTIFICATES", "ca.pem")
                .with("TIGHTBEAM_SERVER_TRUSTSTORE", "ca");
    }

    private App hive(String name) {
        return app(name, Jars.HIVE, "hive")
                .with("TIGHTBEAM_HIVE_CLUSTERS", gateway.address())
                .with("TIGHTBEAM_HIVE_TRUSTSTORE", "ca")
                .with("TIGHTBEAM_APP_SERVLETDIRECTORY", "servlets");
    }

    @AfterEach
    void stop() {
        over.set(true);
        callers.shutdownNow();
        apps.forEach(App::close);
    }

    private Client client(String name, String address) {
        return Client.builder(address)
                .security(Security.builder()
                        .strict(true)
                        .identity(ca.issue(name))
                        .trustStore(ca.trustStore())
                        .build())
                .recipient(KeyLoader.create().recipient(KeySource.file(directory.resolve("hive.pem"))))
                .deadline(Duration.ofMinutes(1))
                .build();
    }

    @Test
    @Timeout(value = 25, unit = TimeUnit.HOURS)
    void honestCallerIsServedThroughoutAndMemoryStaysFlat() throws Exception {
        for (App app : apps) {
            app.start();
        }
        apps.forEach(App::awaitReady);
        List<Vitals> vitals = apps.stream().map(Vitals::new).toList();
        Future<List<Long>> honest = callers.submit(this::callHonestly);
        assertThat(slowCalls()).as("calls of 200 ms, 800 a second").containsOnlyKeys(Status.ACCEPTED);
        Frame bomb = Frame.builder()
                .message(new Words(Collections.nCopies(5_500_000, "a")))
                .compress(Compression.ZSTD)
                .build();

        Instant end = Instant.now().plus(LENGTH);
        int rounds = 0;
        do {
            List<Callable<Object>> round = List.of(
                    () -> sendBombs(bomb),
                    this::makeHandlersThrow,
                    this::stopReading,
                    this::readMuch,
                    this::callStuckServlet);
            for (Future<Object> each : callers.invokeAll(round)) {
                each.get();
            }
            for (Vitals each : vitals) {
                each.sample();
            }
            rounds++;
        } while (Instant.now().isBefore(end) && !honest.isDone());
        over.set(true);

        List<Long> millis = honest.get().stream().sorted().toList();
        System.out.printf(
                "Misbehaviour: %d rounds; %d honest calls took %d ms at the median, %d at the 99th percentile and %d at most%n",
                rounds,
                millis.size(),
                millis.get(millis.size() / 2),
                millis.get(millis.size() * 99 / 100),
                millis.get(millis.size() - 1));
        assertThat(gateway.log()).contains("is not reading its replies").doesNotContain("was evicted");
        assertThat(apps).allSatisfy(app -> assertThat(app.log()).doesNotContain("OutOfMemoryError", "Dropped a reply"));
        // Samples meet the honest caller's megabytes in flight, and the replay memory of up to a minute of its calls.
        SoftAssertions.assertSoftly(checks ->
                vitals.forEach(each -> each.assertFlat(checks, measure -> switch (measure) {
                    case HEAP_KIB, DIRECT_KIB -> 4096;
                    case POOLED_THREADS -> 20;
                    default -> measure.tolerance;
                })));
    }

    /** Calls each servlet that is abused, but for the stuck one. Any failure ends it. Returns how long each call took. */
    private List<Long> callHonestly() throws InterruptedException {
        List<Long> millis = new ArrayList<>();
        try (Client client = client("ada", gateway.address())) {
            List<Runnable> calls = List.of(
                    () -> assertThat(client.servlet("share", Order.class, Order.class)
                                    .call(new Order(4)))
                            .isEqualTo(new Order(25)),
                    () -> assertThat(client.servlet("words", Words.class, Integer.class)
                                    .call(new Words(Collections.nCopies(10_000, "word"))))
                            .isEqualTo(10_000),
                    () -> assertThat(client.servlet("bulk", Integer.class, byte[].class)
                                    .call(MIB))
                            .hasSize(MIB),
                    () -> assertThat(client.servlet("slow", Integer.class, Integer.class)
                                    .call(0))
                            .isZero());
            while (!over.get()) {
                long start = System.nanoTime();
                calls.get(millis.size() % calls.size()).run();
                millis.add(TimeUnit.NANOSECONDS.toMillis(System.nanoTime() - start));
                Thread.sleep(50);
            }
        }
        return millis;
    }

    /** Sends 800 calls a second straight to one hive, with never more in flight than a plain server would take. */
    private Map<Status, Long> slowCalls() throws InterruptedException {
        Semaphore inFlight = new Semaphore(1000);
        List<CompletableFuture<?>> calls = new ArrayList<>();
        try (Client client = Client.builder(hives.get(0).address())
                .insecureAnyServerName()
                .security(Security.builder()
                        .identity(ca.issue("busy"))
                        .trustStore(ca.trustStore())
                        .build())
                .build()) {
            var slow = client.servlet("slow", Integer.class, Integer.class);
            for (int step = 0; step < 400; step++) {
                inFlight.acquire(8);
                IntStream.range(0, 8)
                        .forEach(i ->
                                calls.add(slow.callAsync(200).whenComplete((reply, failure) -> inFlight.release())));
                Thread.sleep(10);
            }
            return statuses(calls.stream());
        }
    }

    private static Map<Status, Long> statuses(Stream<? extends CompletableFuture<?>> calls) {
        return calls
                .map(call -> call.handle((reply, failure) ->
                        failure == null ? Status.ACCEPTED : ((CallException) Futures.unwrap(failure)).status()))
                .toList()
                .stream()
                .collect(Collectors.groupingBy(CompletableFuture::join, Collectors.counting()));
    }

    private Object sendBombs(Frame bomb) {
        try (Client client = client("bomber", gateway.address())) {
            var words = client.servlet("words", Frame.class, Integer.class);
            return assertThat(statuses(
                            Stream.generate(() -> words.callAsync(bomb)).limit(10)))
                    .containsKey(Status.INVALID)
                    .doesNotContainKeys(Status.ACCEPTED, Status.UNAVAILABLE, Status.FAILED);
        }
    }

    private Object makeHandlersThrow() {
        try (Client client = client("thrower", gateway.address())) {
            var share = client.servlet("share", Order.class, Order.class);
            IntStream.range(0, 10)
                    .forEach(i ->
                            assertThatThrownBy(() -> share.call(new Order(0))).isInstanceOf(CallException.class));
            return assertThatThrownBy(() -> share.call(new Order(1))).hasMessageContaining("circuit breaker");
        }
    }

    private Object stopReading() throws Exception {
        try (DeafProxy proxy = new DeafProxy(gateway.port);
                Client client = client("deaf", proxy.address())) {
            var bulk = client.servlet("bulk", Integer.class, byte[].class);
            bulk.call(MIB);
            proxy.stopReading();
            var unread = Stream.generate(() -> bulk.callAsync(MIB)).limit(60).toList();
            Thread.sleep(15_000);
            proxy.close();
            return assertThat(statuses(unread.stream())).doesNotContainKey(Status.ACCEPTED);
        }
    }

    private Object readMuch() {
        try (Client client = client("reader", gateway.address())) {
            var bulk = client.servlet("bulk", Integer.class, byte[].class);
            return assertThat(statuses(Stream.generate(() -> bulk.callAsync(MIB).thenApply(reply -> reply.length))
                            .limit(400)))
                    .containsOnlyKeys(Status.ACCEPTED);
        }
    }

    private Object callStuckServlet() {
        try (Client client = client("waiter", gateway.address())) {
            var stuck = client.servlet("stuck", Integer.class, Integer.class).withDeadline(Duration.ofSeconds(10));
            return assertThat(statuses(Stream.generate(() -> stuck.callAsync(0)).limit(3000)))
                    .doesNotContainKey(Status.ACCEPTED);
        }
    }
}
