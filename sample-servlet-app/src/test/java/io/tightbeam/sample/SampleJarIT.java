package io.tightbeam.sample;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import io.tightbeam.crypto.DevCa;
import io.tightbeam.crypto.KeyLoader;
import io.tightbeam.crypto.KeySource;
import io.tightbeam.crypto.Profile;
import io.tightbeam.crypto.Security;
import io.tightbeam.frame.Frame;
import io.tightbeam.transport.Client;
import java.io.IOException;
import java.net.InetAddress;
import java.net.Socket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HexFormat;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.zip.ZipEntry;
import java.util.zip.ZipFile;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledIfSystemProperty;
import org.junit.jupiter.api.io.TempDir;

/** Runs the packaged jar as a user would. */
class SampleJarIT {
    private static final String JAR =
            Path.of("target/sample-servlet-app.jar").toAbsolutePath().toString();
    private static final Duration PATIENCE = Duration.ofSeconds(120);

    @TempDir
    static Path directory;

    private static Process sample;
    private static int port;
    private static String startUp;

    @BeforeAll
    static void startSample() throws IOException {
        sample = run("server", "--tightbeam.server.port=0");
        port = awaitPort(sample, "server");
        startUp = output("server");
    }

    /** Waits for the application to start, and returns the port that the system gave it. */
    private static int awaitPort(Process process, String name) throws IOException {
        await().atMost(PATIENCE)
                .failFast(() -> assertThat(process.isAlive()).as(output(name)).isTrue())
                .until(() -> output(name).contains("Started SampleApplication"));
        Matcher serving = Pattern.compile(" on \\S+:(\\d+) with handshake").matcher(output(name));
        assertThat(serving.find()).as(output(name)).isTrue();
        return Integer.parseInt(serving.group(1));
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
    @EnabledIfSystemProperty(named = "tightbeam.full", matches = "true", disabledReason = "Needs -Pfull")
    void demoCallsEachServletAndExits() throws Exception {
        Process demo = run(
                "demo",
                "--spring.profiles.active=demo",
                "--tightbeam.clients.sample.address=127.0.0.1:" + port,
                "--tightbeam.clients.sample.deadline=" + PATIENCE);
        try {
            assertThat(demo.waitFor(PATIENCE.toSeconds(), TimeUnit.SECONDS)).isTrue();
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
    void startUpWarnsOfCleartextAndNothingElse() {
        assertThat(startUp.lines().filter(line -> line.matches(".* (WARN|ERROR) .*")))
                .singleElement()
                .asString()
                .contains("in cleartext");
    }

    @Test
    @EnabledIfSystemProperty(named = "tightbeam.full", matches = "true", disabledReason = "Needs -Pfull")
    void givenKeysItTakesSignedEncryptedPaymentsAndNoOthers() throws Exception {
        DevCa ca = DevCa.create("test", Profile.DEFAULT);
        Path keys = directory.resolve("keys");
        ca.write(keys);
        ca.issueTo(keys, "bank", "127.0.0.1");
        Process bank = run(
                "bank",
                "--tightbeam.server.port=0",
                "--tightbeam.identity.certificate=keys/bank.pem",
                "--tightbeam.identity.private-key=file:keys/bank.key",
                "--tightbeam.trust-stores.partners.certificates=keys/ca.pem",
                "--tightbeam.server.trust-store=partners");
        try (Client client = Client.builder("127.0.0.1:" + awaitPort(bank, "bank"))
                .deadline(PATIENCE)
                .security(Security.builder()
                        .identity(ca.issue("ada"))
                        .trustStore(ca.trustStore())
                        .build())
                .recipient(KeyLoader.create().recipient(KeySource.file(keys.resolve("bank.pem"))))
                .build()) {
            Payment payment = new Payment("ada", "bob", 1250);
            assertThat(client.servlet("payments", Payment.class, Receipt.class).call(payment))
                    .isEqualTo(new Receipt(1, payment, "CN=ada"));
            Frame bare =
                    client.frame().message(new Unprotected("ada", "bob", 1250)).build();
            assertThatThrownBy(() ->
                            client.servlet("payments", Frame.class, Frame.class).call(bare))
                    .hasMessageStartingWith("unauthorized");
            assertThat(output("bank")).doesNotContain("cleartext");
            assertThat(output("server")).doesNotContain("payments");
        } finally {
            bank.destroyForcibly();
        }
    }

    record Unprotected(String from, String to, long cents) {}

    @Test
    void jarHoldsTheNativeCurveLibrary() throws IOException {
        try (ZipFile jar = new ZipFile(JAR)) {
            assertThat(jar.stream().map(ZipEntry::getName))
                    .anyMatch(name -> name.contains("secp256k1-kmp-jni-jvm-linux"))
                    .anyMatch(name -> name.contains("secp256k1-kmp-jvm"));
        }
    }

    private static Process run(String name, String... arguments) throws IOException {
        String java = Path.of(System.getProperty("java.home"), "bin", "java").toString();
        List<String> command =
                new ArrayList<>(List.of(java, "-XX:TieredStopAtLevel=1", "-XX:+UseSerialGC", "-jar", JAR));
        Collections.addAll(command, arguments);
        return new ProcessBuilder(command)
                .directory(directory.toFile())
                .redirectErrorStream(true)
                .redirectOutput(directory.resolve(name).toFile())
                .start();
    }

    private static String output(String name) throws IOException {
        return Files.readString(directory.resolve(name));
    }
}
