package io.tightbeam.spring;

import static io.tightbeam.spring.testing.Apps.app;
import static io.tightbeam.spring.testing.Apps.call;
import static io.tightbeam.spring.testing.Apps.echoing;
import static io.tightbeam.spring.testing.Apps.lazily;
import static io.tightbeam.spring.testing.Apps.pass;
import static io.tightbeam.spring.testing.Apps.port;
import static io.tightbeam.spring.testing.Apps.serving;
import static io.tightbeam.spring.testing.Apps.template;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.tightbeam.servlet.Server;
import io.tightbeam.servlet.Servlet;
import io.tightbeam.servlet.WorkerRef;
import io.tightbeam.spring.internal.server.ServerLifecycle;
import io.tightbeam.spring.testing.Logs;
import io.tightbeam.transport.Client;
import io.tightbeam.transport.ServletRef;
import java.io.IOException;
import java.lang.reflect.Proxy;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.springframework.beans.factory.DisposableBean;
import org.springframework.boot.health.contributor.HealthIndicator;
import org.springframework.boot.web.server.context.WebServerApplicationContext;
import org.springframework.context.SmartLifecycle;

class LifecycleTest {
    @Test
    void freePortIsPublishedAndReleased() throws IOException {
        AtomicInteger port = new AtomicInteger();
        lazily(echoing()).run(context -> {
            port.set(port(context));
            try (Client client = Client.builder("127.0.0.1:" + port).build()) {
                assertThat(client.defaultServlet(String.class, String.class).call("hi"))
                        .isEqualTo("hi");
            }
        });
        try (ServerSocket again = new ServerSocket(port.get(), 1, InetAddress.getLoopbackAddress())) {
            assertThat(again.isBound()).isTrue();
        }
    }

    @Test
    void noServerStartsWithoutAServletOrWhenDisabled() {
        Stream.of(
                        app(),
                        app(WorkerBeansTest.Length.class),
                        app(WorkerBeansTest.Upper.class).withPropertyValues("tightbeam.server.enabled=false"))
                .forEach(app ->
                        app.run(context -> assertThat(context.getEnvironment().containsProperty("local.tightbeam.port"))
                                .isFalse()));
    }

    @Test
    void applicationsOwnServerAndTemplateReplaceOurs() {
        TightbeamTemplate own = (TightbeamTemplate) Proxy.newProxyInstance(
                getClass().getClassLoader(),
                new Class<?>[] {TightbeamTemplate.class},
                (proxy, method, arguments) -> method.invoke(this, arguments));
        app(WorkerBeansTest.Upper.class)
                .withBean(
                        Server.class,
                        () -> Server.builder("inprocess:own")
                                .servlet(Servlet.echo())
                                .start())
                .withBean("own", TightbeamTemplate.class, () -> own)
                .run(context -> {
                    assertThat(context.getEnvironment().containsProperty("local.tightbeam.port"))
                            .isFalse();
                    assertThat(context.getBeanNamesForType(TightbeamTemplate.class))
                            .containsExactly("own");
                    assertThat(context.getBean(HealthIndicator.class).health().getDetails())
                            .containsEntry("address", "inprocess:own");
                });
    }

    @Test
    void pausedContextFreesItsPortAndRestartsOnAnother() {
        serving(WorkerBeansTest.Upper.class).run(context -> {
            assertThat(call(context, "upper", "one")).isEqualTo("ONE");
            int before = port(context);
            context.pause();
            try (ServerSocket taken = new ServerSocket(before, 1, InetAddress.getLoopbackAddress())) {
                context.restart();
                assertThat(port(context)).isNotEqualTo(taken.getLocalPort());
                assertThat(call(context, "upper", "two")).isEqualTo("TWO");
            }
        });
    }

    @Test
    void handleTakenBeforeAPauseWorksAfterItAtAFixedAddress() {
        app(WorkerBeansTest.Upper.class)
                .withPropertyValues(
                        "tightbeam.server.address=inprocess:fixed", "tightbeam.clients.self.address=inprocess:fixed")
                .run(context -> {
                    ServletRef<String, String> upper =
                            template(context).servlet("self", "upper", String.class, String.class);
                    assertThat(upper.call("one")).isEqualTo("ONE");
                    context.pause();
                    context.restart();
                    assertThat(upper.call("two")).isEqualTo("TWO");
                });
    }

    /** Has the default phase, in which Spring would stop it before anything else. */
    static class Resource implements SmartLifecycle, DisposableBean {
        final List<String> events = new CopyOnWriteArrayList<>();
        volatile boolean running;

        @Override
        public void start() {
            running = true;
        }

        @Override
        public void stop() {
            running = false;
            events.add("stopped");
        }

        @Override
        public boolean isRunning() {
            return running;
        }

        @Override
        public void destroy() {
            events.add("destroyed");
        }
    }

    @Worker
    static class Audit {
        final CountDownLatch release = new CountDownLatch(1);
        private final Resource resource;

        Audit(Resource resource) {
            this.resource = resource;
        }

        @Handler
        void write(String entry) {
            pass(release);
            resource.events.add("audited " + entry);
        }
    }

    @TightbeamServlet("relay")
    static class Relay {
        final CountDownLatch entered = new CountDownLatch(1);
        final CountDownLatch release = new CountDownLatch(1);
        private final TightbeamTemplate template;
        private final WorkerRef<String, Void> audit;

        Relay(TightbeamTemplate template, WorkerRef<String, Void> audit) {
            this.template = template;
            this.audit = audit;
        }

        @Handler
        String handle(String text) {
            entered.countDown();
            pass(release);
            audit.relay(text);
            return template.call("remote", "echo", text, String.class);
        }
    }

    @Test
    void closingDrainsCallsThenWorkersThenStopsWhatTheyUse() {
        try (Server remote =
                Server.builder("127.0.0.1:0").servlet(Servlet.echo()).start()) {
            serving(Resource.class, Audit.class, Relay.class)
                    .withPropertyValues("tightbeam.clients.remote.address=" + remote.address())
                    .run(context -> {
                        Relay relay = context.getBean(Relay.class);
                        Audit audit = context.getBean(Audit.class);
                        Resource resource = context.getBean(Resource.class);
                        HealthIndicator health = context.getBean(HealthIndicator.class);
                        CompletableFuture<String> reply =
                                template(context).callAsync("self", "relay", "a", String.class);
                        pass(relay.entered);

                        Thread closer = new Thread(context.getSourceApplicationContext()::close);
                        closer.start();
                        await().until(() ->
                                health.health().getStatus().getCode().equals("OUT_OF_SERVICE"));
                        relay.release.countDown();
                        assertThat(reply.join()).isEqualTo("a");

                        await().until(() -> Arrays.stream(closer.getStackTrace())
                                .anyMatch(at -> at.getMethodName().equals("awaitIdle")));
                        audit.release.countDown();
                        closer.join();
                        assertThat(resource.events).containsExactly("audited a", "stopped", "destroyed");
                    });
        }
    }

    @Test
    void tcpProbesLogNothingAboveDebug() {
        echoing().run(context -> {
            HealthIndicator health = context.getBean(HealthIndicator.class);
            try (Logs collected = new Logs()) {
                for (boolean reset : new boolean[] {false, true}) {
                    try (Socket probe = new Socket(InetAddress.getLoopbackAddress(), port(context))) {
                        await().until(() ->
                                health.health().getDetails().get("connections").equals(1));
                        probe.setSoLinger(reset, 0);
                    }
                    await().until(() ->
                            health.health().getDetails().get("connections").equals(0));
                    try (Socket hasty = new Socket(InetAddress.getLoopbackAddress(), port(context))) {
                        hasty.setSoLinger(reset, 0);
                    }
                }
                context.stop();
                assertThat(collected.lines()).isEmpty();
                context.start();
                assertThat(collected.lines()).anyMatch(line -> line.startsWith("INFO Serving [echo]"));
            }
        });
    }

    @TightbeamServlet("threads")
    record Threads(WorkerRef<String, String> worker) {
        @Handler
        String handle(String text) {
            return Thread.currentThread() + " " + worker.call(text);
        }
    }

    @Worker
    static class ThreadWorker {
        @Handler
        String handle(String text) {
            return Thread.currentThread().toString();
        }
    }

    @ParameterizedTest
    @ValueSource(booleans = {true, false})
    void threadsAreVirtualWhenAskedForAndTheJdkHasThem(boolean enabled) {
        String kind = enabled && Runtime.version().feature() >= 21 ? "VirtualThread" : "Thread";
        serving(Threads.class, ThreadWorker.class)
                .withPropertyValues("spring.threads.virtual.enabled=" + enabled)
                .run(context -> assertThat(call(context, "threads", "x"))
                        .matches(kind + "\\[.*tightbeam-handler.* " + kind + "\\[.*tightbeam-worker-threadWorker.*"));
    }

    @Test
    void serverStopsBetweenAWebServersDrainAndItsClose() {
        assertThat(ServerLifecycle.PHASE)
                .isStrictlyBetween(
                        WebServerApplicationContext.START_STOP_LIFECYCLE_PHASE,
                        WebServerApplicationContext.GRACEFUL_SHUTDOWN_PHASE);
    }
}
