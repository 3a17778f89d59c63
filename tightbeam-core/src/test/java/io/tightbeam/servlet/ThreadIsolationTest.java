package io.tightbeam.servlet;

import static io.tightbeam.testing.Calls.result;
import static io.tightbeam.testing.Calls.until;
import static org.assertj.core.api.Assertions.assertThat;

import io.tightbeam.transport.Client;
import io.tightbeam.transport.ServletRef;
import io.tightbeam.transport.Status;
import java.io.IOException;
import java.net.URL;
import java.net.URLClassLoader;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Function;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.slf4j.MDC;

/** What one servlet's calls may do to the threads that all share. */
class ThreadIsolationTest extends ServerFixture {
    private final CountDownLatch release = new CountDownLatch(1);
    private final AtomicInteger stuck = new AtomicInteger();

    private Servlet stuck(String name) {
        return text(name).handle((text, exchange) -> {
            stuck.incrementAndGet();
            release.await();
            return text;
        });
    }

    private static ServletRef<String, String> ref(Client client, String servlet) {
        return client.servlet(servlet, String.class, String.class);
    }

    @Test
    void stuckServletsLeaveThreadsAndQueueToTheOthers() {
        Server server = start(server().queueCapacity(50)
                .servlet(stuck("a"))
                .servlet(stuck("b"))
                .servlet(text("c").handle((text, exchange) -> text)));
        Client client = connect(server);
        List<CompletableFuture<String>> calls = new ArrayList<>();

        for (var step : List.of(Map.entry("a", 180), Map.entry("b", 198))) {
            while (stuck.get() < step.getValue()) {
                int before = stuck.get();
                calls.add(ref(client, step.getKey()).callAsync("x"));
                until(() -> stuck.get() > before);
            }
            int waiting = server.queuedCalls();
            IntStream.range(0, 50)
                    .forEach(i -> calls.add(ref(client, step.getKey()).callAsync("x")));
            until(() -> server.queuedCalls() == waiting + 50);
            assertFails(ref(client, step.getKey()).callAsync("x"), Status.BUSY, true);
            assertThat(ref(client, "c").call("served")).isEqualTo("served");
            assertThat(stuck).hasValue(step.getValue());
        }

        release.countDown();
        assertThat(calls.stream().map(call -> result(call))).containsOnly("x");
    }

    @Test
    void callsThatGaveUpOnAStuckServletFreeTheirConnection() {
        Server server = start(
                server().maxThreads(4).servlet(stuck("a")).servlet(text("c").handle((text, exchange) -> text)));
        Client client = connect(server);

        for (int round = 0; round < 2; round++) {
            var calls = Stream.generate(() -> ref(client, "a").callAsync("x"))
                    .limit(600)
                    .toList();
            until(() -> server.activeCalls() >= 600);
            calls.forEach(call -> call.cancel(false));
            until(() -> server.activeCalls() == 3);
        }

        assertThat(ref(client, "c").call("served")).isEqualTo("served");
        release.countDown();
    }

    @Test
    void callsThatGaveUpOnTheirTurnLeaveTheLine() {
        Server server = start(server().servlet(text("a").ordered().handle((text, exchange) -> {
            release.await();
            return text;
        })));
        var ref = ref(connect(server), "a").withFrame(frame -> frame.id("one"));
        var first = ref.callAsync("first");
        until(() -> server.activeCalls() == 1);
        var impatient = Stream.generate(() -> ref.callAsync("x")).limit(50).toList();
        var last = ref.callAsync("last");
        until(() -> server.activeCalls() == 52);

        impatient.forEach(call -> call.cancel(false));

        until(() -> server.activeCalls() == 2);
        release.countDown();
        assertThat(List.of(result(first), result(last))).containsExactly("first", "last");
    }

    @ParameterizedTest
    @ValueSource(booleans = {true, false})
    void handlersAndWorkersHaveTheirOwnClassLoaderAndLeaveNoLogContext(boolean nonBlocking) throws IOException {
        ClassLoader usual = Thread.currentThread().getContextClassLoader();
        Function<String, String> look = text -> {
            String found = Thread.currentThread().getContextClassLoader().getName() + " " + MDC.get("user");
            MDC.put("user", text);
            return found;
        };
        Function<String, Servlet> servlet = name ->
                (nonBlocking ? text(name).nonBlocking() : text(name)).handle((text, exchange) -> look.apply(text));
        ServerBuilder builder = server().maxThreads(1).servlet(servlet.apply("outer"));
        WorkerRef<String, String> worker;
        try (URLClassLoader jar = new URLClassLoader("jar", new URL[0], usual)) {
            Thread.currentThread().setContextClassLoader(jar);
            builder.servlet(servlet.apply("inner"));
            worker = closing(WorkerRef.<String, String>builder("worker", look::apply)
                    .threadFactory(Thread::new)
                    .build());
        } finally {
            Thread.currentThread().setContextClassLoader(usual);
        }
        Client client = connect(start(builder));

        assertThat(Stream.of("inner", "outer", "inner")
                        .map(name -> ref(client, name).call("ada")))
                .containsExactly("jar null", usual.getName() + " null", "jar null");
        assertThat(List.of(worker.call("ada"), worker.call("eve"))).containsOnly("jar null");
    }
}
