package io.tightbeam.spring;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowable;
import static org.awaitility.Awaitility.await;

import io.tightbeam.servlet.Server;
import io.tightbeam.servlet.Servlet;
import io.tightbeam.spring.autoconfigure.TightbeamAutoConfiguration;
import io.tightbeam.spring.autoconfigure.TightbeamHealthAutoConfiguration;
import io.tightbeam.spring.autoconfigure.TightbeamMetricsAutoConfiguration;
import io.tightbeam.spring.autoconfigure.TightbeamValidationAutoConfiguration;
import io.tightbeam.transport.Client;
import io.tightbeam.transport.ServletRef;
import java.io.File;
import java.io.IOException;
import java.net.InetAddress;
import java.net.Socket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledIfSystemProperty;
import org.junit.jupiter.api.io.TempDir;
import org.springframework.beans.factory.annotation.Qualifier;
import org.springframework.boot.SpringApplication;
import org.springframework.boot.autoconfigure.ImportAutoConfiguration;
import org.springframework.context.ConfigurableApplicationContext;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Profile;

/** Runs applications in JVMs of their own, without Actuator, Micrometer's meters, Bean Validation, a web server or Redis. */
@EnabledIfSystemProperty(named = "tightbeam.full", matches = "true", disabledReason = "Needs -Pfull")
class ProcessTest {
    @ImportAutoConfiguration({
        TightbeamAutoConfiguration.class,
        TightbeamHealthAutoConfiguration.class,
        TightbeamMetricsAutoConfiguration.class,
        TightbeamValidationAutoConfiguration.class
    })
    static class Child {
        public static void main(String[] args) {
            ConfigurableApplicationContext context = SpringApplication.run(Child.class, args);
            if (context.getEnvironment().matchesProfiles("server")) {
                System.out.println("port " + context.getEnvironment().getProperty("local.tightbeam.port"));
            } else {
                System.out.println(
                        "reply " + context.getBean(TightbeamTemplate.class).call("remote", "echo", "hi", String.class));
            }
        }

        @Bean
        AutoCloseable dependency() {
            return () -> System.out.println("dependency closed");
        }

        @Bean
        @Profile("server")
        Servlet slow(@Qualifier("dependency") AutoCloseable dependency) {
            return Servlet.builder("slow", String.class, String.class).handle((text, exchange) -> {
                System.out.println("handling");
                System.in.read();
                System.out.println("handled");
                return text;
            });
        }
    }

    @TempDir
    Path directory;

    private Process child;

    @AfterEach
    void endChild() {
        child.destroyForcibly();
    }

    @Test
    void serverOutlivesMainAndSigtermDrainsBeforeDependenciesClose() throws Exception {
        start("--spring.profiles.active=server", "--tightbeam.server.port=0", "--spring.main.lazy-initialization=true");
        int port = Integer.parseInt(awaitOutput("port (\\d+)\\R").group(1));
        try (Client client = Client.builder("127.0.0.1:" + port)
                .deadline(Duration.ofSeconds(90))
                .build()) {
            ServletRef<String, String> slow = client.servlet("slow", String.class, String.class);
            CompletableFuture<String> reply = slow.callAsync("in flight");
            awaitOutput("handling");
            assertThat(catchThrowable(() -> new Socket(InetAddress.getLoopbackAddress(), port).close()))
                    .isNull();

            // Process.destroy would also close the child's input, which holds the handler back.
            assertThat(child.toHandle().destroy()).isTrue();
            await().atMost(Duration.ofSeconds(20))
                    .until(() ->
                            catchThrowable(() -> new Socket(InetAddress.getLoopbackAddress(), port).close()) != null);
            child.getOutputStream().close();

            assertThat(reply.join()).isEqualTo("in flight");
        }
        assertThat(child.waitFor(60, TimeUnit.SECONDS)).isTrue();
        assertThat(child.exitValue()).as("ended by SIGTERM, not by itself").isEqualTo(143);
        assertThat(output()).containsSubsequence("handled", "dependency closed");
    }

    @Test
    void clientOnlyApplicationExitsByItself() throws Exception {
        try (Server server =
                Server.builder("127.0.0.1:0").servlet(Servlet.echo()).start()) {
            start("--tightbeam.clients.remote.address=" + server.address());
            assertThat(child.waitFor(90, TimeUnit.SECONDS)).isTrue();
            assertThat(output()).contains("reply hi");
            assertThat(child.exitValue()).isZero();
        }
    }

    private void start(String... arguments) throws IOException {
        String classPath = Arrays.stream(System.getProperty("java.class.path").split(File.pathSeparator))
                .filter(entry -> !new File(entry)
                        .getName()
                        .matches(".*(health|actuator|micrometer-core|validat|web|tomcat|redis).*\\.jar"))
                .collect(Collectors.joining(File.pathSeparator));
        List<String> command = new ArrayList<>(List.of(
                Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                "-XX:TieredStopAtLevel=1",
                "-cp",
                classPath,
                Child.class.getName()));
        command.addAll(List.of(arguments));
        child = new ProcessBuilder(command)
                .redirectErrorStream(true)
                .redirectOutput(directory.resolve("out").toFile())
                .start();
    }

    private Matcher awaitOutput(String regex) {
        return await().atMost(Duration.ofSeconds(60))
                .failFast(() -> assertThat(child.isAlive()).as(output()).isTrue())
                .until(() -> Pattern.compile(regex).matcher(output()), Matcher::find);
    }

    private String output() throws IOException {
        return Files.readString(directory.resolve("out"));
    }
}
