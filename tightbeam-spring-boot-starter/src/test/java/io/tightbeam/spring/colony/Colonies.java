package io.tightbeam.spring.colony;

import static org.awaitility.Awaitility.await;

import io.tightbeam.cluster.Cluster;
import io.tightbeam.crypto.DevCa;
import io.tightbeam.crypto.Profile;
import io.tightbeam.frame.Frame;
import io.tightbeam.hive.GatewayLink;
import io.tightbeam.hive.Hive;
import io.tightbeam.spring.Handler;
import io.tightbeam.spring.TightbeamColony;
import io.tightbeam.spring.TightbeamServlet;
import io.tightbeam.spring.testing.Apps;
import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.nio.file.Path;
import java.time.Duration;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CountDownLatch;
import java.util.stream.Stream;
import org.springframework.boot.test.context.runner.ApplicationContextRunner;
import org.springframework.context.ApplicationContext;

/** Gateways and hives on loopback, with a CA for the colony and another for its callers. */
final class Colonies {
    @TightbeamServlet("slow")
    static class Slow {
        final CountDownLatch entered = new CountDownLatch(1);
        final CountDownLatch release = new CountDownLatch(1);

        static CompletableFuture<String> send(ApplicationContext context, String text) {
            return Apps.template(context)
                    .client("self")
                    .servlet("slow", String.class, String.class)
                    .withDeadline(Duration.ofSeconds(60))
                    .callAsync(text);
        }

        @Handler
        String hold(String text) {
            entered.countDown();
            Apps.pass(release);
            return text;
        }
    }

    @TightbeamServlet("broken")
    static class Broken {
        @Handler
        String fail(String text) {
            throw new IllegalStateException("Broken on purpose");
        }
    }

    final Path directory;

    Colonies(Path directory) throws IOException {
        this.directory = directory;
        DevCa colony = DevCa.create("colony", Profile.DEFAULT);
        colony.write(directory);
        colony.issueTo(directory, "gateway", "127.0.0.1");
        colony.issueTo(directory, "hive", "127.0.0.1");
        DevCa callers = DevCa.create("callers", Profile.DEFAULT);
        callers.write(directory.resolve("callers"));
        callers.issueTo(directory, "ada");
    }

    /** Adds properties: {@code @} stands for the directory, and {@code tightbeam.} is put before all but Spring's. */
    ApplicationContextRunner with(ApplicationContextRunner app, String... settings) {
        return app.withPropertyValues(expand(settings));
    }

    String[] expand(String... settings) {
        return Stream.of(settings)
                .flatMap(each -> Stream.of(each.split(" +")))
                .map(each -> (each.matches("(spring|management)\\..*") ? "" : "tightbeam.")
                        + each.replace("@", directory + "/"))
                .toArray(String[]::new);
    }

    /** Returns the properties of an application with the named identity, whose client {@code self} is ada and calls it. */
    String[] settings(String name, String... more) {
        Stream<String> usual = Stream.of(
                "identity.certificate=@" + name + ".pem identity.private-key=@" + name + ".key",
                "trust-stores.colony.certificates=@ca.pem trust-stores.callers.certificates=@callers/ca.pem",
                "server.trust-store=callers client.trust-store=colony clients.self.address=" + Apps.OWN_ADDRESS,
                "client.identity.certificate=@ada.pem client.identity.private-key=@ada.key");
        return expand(Stream.concat(usual, Stream.of(more)).toArray(String[]::new));
    }

    ApplicationContextRunner member(String name, Class<?>... beans) {
        return Apps.app(beans).withPropertyValues(settings(name));
    }

    /** Returns a frame that ada signed. */
    static Frame signed(ApplicationContext context, String text) {
        return Apps.template(context)
                .client("self")
                .frame()
                .message(text)
                .sign()
                .build();
    }

    static int freePort() throws IOException {
        try (ServerSocket socket = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
            return socket.getLocalPort();
        }
    }

    ApplicationContextRunner gateway(Class<?>... beans) {
        return with(member("gateway", beans), "cluster.trust-store=colony cluster.warm-up=0s");
    }

    ApplicationContextRunner hive(ApplicationContext gateway, Class<?>... beans) {
        return hive(Apps.port(gateway), beans);
    }

    ApplicationContextRunner hive(int gatewayPort, Class<?>... beans) {
        return with(member("hive", beans), "hive.trust-store=colony hive.clusters=127.0.0.1:" + gatewayPort);
    }

    static Cluster clusterOf(ApplicationContext context) {
        return context.getBean(TightbeamColony.class).cluster().orElseThrow();
    }

    static Hive hiveOf(ApplicationContext context) {
        return context.getBean(TightbeamColony.class).hive().orElseThrow();
    }

    /** Waits until the hive is registered, and returns its address. */
    static String registered(ApplicationContext context) {
        Hive hive = hiveOf(context);
        until(() -> hive.gateways().stream().anyMatch(GatewayLink::isRegistered));
        return hive.server().address();
    }

    static void until(Callable<Boolean> condition) {
        await().pollInterval(Duration.ofMillis(10))
                .atMost(Duration.ofSeconds(60))
                .until(condition);
    }
}
