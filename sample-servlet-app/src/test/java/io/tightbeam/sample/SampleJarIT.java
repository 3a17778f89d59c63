package io.tightbeam.sample;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HexFormat;
import java.util.List;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Runs the packaged jar as a user would. */
class SampleJarIT {
    @TempDir
    static Path directory;

    private static Process sample;
    private static int port;

    @BeforeAll
    static void startSample() throws IOException {
        try (ServerSocket free = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
            port = free.getLocalPort();
        }
        sample = run("server", "--tightbeam.server.port=" + port);
        await().atMost(Duration.ofSeconds(120))
                .failFast(
                        () -> assertThat(sample.isAlive()).as(output("server")).isTrue())
                .until(() -> output("server").contains("Started SampleApplication"));
    }

    @AfterAll
    static void stopSample() {
        sample.destroyForcibly();
    }

    @Test
    void bareEnvelopeIsAcceptedAndItsMessageEchoed() throws IOException {
        try (Socket socket = new Socket(InetAddress.getLoopbackAddress(), port)) {
            socket.setSoTimeout(60_000);
            socket.getOutputStream()
                    .write(HexFormat.of().parseHex("a019a017301530130a01003006040161020101040630040c026869"));
            byte[] header = socket.getInputStream().readNBytes(2);
            String reply = HexFormat.of().formatHex(header)
                    + HexFormat.of().formatHex(socket.getInputStream().readNBytes(header[1]));
            // A response whose status is 1, around a V0 frame with the request's id and message.
            assertThat(reply).matches("a0..a1..30..0a0101(..)*?30..0a010030..04016102(..)+040630040c026869");
        }
    }

    @Test
    void demoCallsEachServletAndExits() throws Exception {
        Process demo =
                run("demo", "--spring.profiles.active=demo", "--tightbeam.clients.sample.address=127.0.0.1:" + port);
        try {
            assertThat(demo.waitFor(120, TimeUnit.SECONDS)).isTrue();
            assertThat(output("demo"))
                    .containsSubsequence(
                            "-> hello",
                            "-> Pong[text=ANYONE THERE?, count=1]",
                            "-> 42",
                            "-> invalid: The result is undefined",
                            "-> invalid: text breaks @NotBlank");
            assertThat(demo.exitValue()).isZero();
        } finally {
            demo.destroyForcibly();
        }
    }

    @Test
    void startUpWarnsOfCleartextAndNothingElse() throws IOException {
        assertThat(output("server").lines().filter(line -> line.matches(".* (WARN|ERROR) .*")))
                .singleElement()
                .asString()
                .contains("in cleartext");
    }

    private static Process run(String name, String... arguments) throws IOException {
        String java = Path.of(System.getProperty("java.home"), "bin", "java").toString();
        List<String> command =
                new ArrayList<>(List.of(java, "-XX:TieredStopAtLevel=1", "-jar", "target/sample-servlet-app.jar"));
        Collections.addAll(command, arguments);
        return new ProcessBuilder(command)
                .redirectErrorStream(true)
                .redirectOutput(directory.resolve(name).toFile())
                .start();
    }

    private static String output(String name) throws IOException {
        return Files.readString(directory.resolve(name));
    }
}
