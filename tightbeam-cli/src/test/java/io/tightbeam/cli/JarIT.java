package io.tightbeam.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import io.tightbeam.command.CliException;
import io.tightbeam.command.Console;
import io.tightbeam.command.Subcommand;
import io.tightbeam.crypto.Profile;
import io.tightbeam.servlet.Server;
import java.io.File;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.jar.JarFile;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledIfSystemProperty;
import org.junit.jupiter.api.io.TempDir;
import picocli.CommandLine.Command;

/** The packaged jar, run as a user runs it, against a real server. */
class JarIT {
    private static final String JAR =
            Path.of("target", "tightbeam-cli.jar").toAbsolutePath().toString();
    private static final String JAVA =
            Path.of(System.getProperty("java.home"), "bin", "java").toString();

    @TempDir
    Path directory;

    @Command(name = "loudly")
    public static final class Loudly implements Subcommand {
        @Override
        public void run(Console console) {
            throw new CliException("Too loud", "greet softly");
        }
    }

    @Command(name = "greet", subcommands = Loudly.class)
    public static final class Greet implements Subcommand {
        @Override
        public void run(Console console) {
            console.print("hello");
        }
    }

    private Run exec(Object... command) throws Exception {
        Path out = Files.createTempFile(directory, "out", "");
        Path err = Files.createTempFile(directory, "err", "");
        Process process = new ProcessBuilder(Run.words(command))
                .directory(directory.toFile())
                .redirectOutput(out.toFile())
                .redirectError(err.toFile())
                .start();
        try {
            assertThat(process.waitFor(1, TimeUnit.MINUTES)).isTrue();
            return new Run(process.exitValue(), Files.readString(out), Files.readString(err));
        } finally {
            process.destroyForcibly();
        }
    }

    private Run tightbeam(Object... arguments) throws Exception {
        return exec(JAVA, "-XX:TieredStopAtLevel=1", "-jar", JAR, Run.words(arguments));
    }

    @Test
    void aFrameSentByCallVerifiesAndFailsAfterOneFlippedBit() throws Exception {
        Bank bank = new Bank(directory, Profile.DEFAULT);
        tightbeam("keys", ".", "ada").succeeded();
        try (Server server = bank.server().start()) {
            Run call = tightbeam(
                    "call",
                    server.address(),
                    "--servlet",
                    "payments",
                    "--json",
                    Bank.PAYMENT,
                    bank.as("ada"),
                    "--save",
                    "f.der");

            assertThat(call.json()).isEqualTo(Bank.RECEIPT.replace("client", "ada"));
            assertThat(call.err()).hasLineCount(2);
        }
        Run inspect = tightbeam("inspect", "f.der", bank.as("server")).succeeded();
        assertThat(inspect.out()).contains("'CN=ada' is trusted", "\"bob\"", "No check failed.");
        assertThat(inspect.err()).isEmpty();

        byte[] der = Files.readAllBytes(bank.file("f.der"));
        der[20] ^= 1;
        Files.write(bank.file("f.der"), der);
        assertThat(tightbeam("inspect", "f.der", bank.trust())
                        .failedWith("signature")
                        .status())
                .isEqualTo(1);
    }

    @Test
    @EnabledIfSystemProperty(named = "tightbeam.full", matches = "true", disabledReason = "Needs -Pfull")
    void openSslAcceptsAnExportedSignatureAndRefusesItForOtherContent() throws Exception {
        assumeTrue(
                Stream.of(System.getenv("PATH").split(File.pathSeparator))
                        .anyMatch(each -> Files.isExecutable(Path.of(each, "openssl"))),
                "openssl is not on the PATH");
        Bank bank = new Bank(directory.resolve("our keys"), Profile.STANDARD);
        try (Server server = bank.server().start()) {
            Run.of(
                            "call",
                            server.address(),
                            "--json",
                            Bank.PAYMENT,
                            bank.as("client"),
                            "--save",
                            directory.resolve("f.der"))
                    .succeeded();
        }
        List<String> lines = tightbeam("inspect", "f.der", bank.trust(), "--export-cms", "f.p7s")
                .succeeded()
                .out()
                .lines()
                .toList();
        String command = lines.get(lines.size() - 1);

        assertThat(command).startsWith("openssl cms -verify");
        assertThat(exec("sh", "-c", command).succeeded().err()).contains("Verification successful");

        new Bank(directory.resolve("their keys"), Profile.STANDARD);
        assertThat(exec("sh", "-c", command.replace("our keys", "their keys")).err())
                .contains("certificate verify error");
        byte[] content = Files.readAllBytes(directory.resolve("f.p7s.content"));
        content[20] ^= 1;
        Files.write(directory.resolve("f.p7s.content"), content);
        assertThat(exec("sh", "-c", command).status()).isNotZero();
    }

    @Test
    @EnabledIfSystemProperty(named = "tightbeam.full", matches = "true", disabledReason = "Needs -Pfull")
    void holdsTheNativeCurveAndFindsSubcommandsOnTheClassPath() throws Exception {
        try (JarFile jar = new JarFile(JAR)) {
            assertThat(jar.stream()).anyMatch(entry -> entry.getName().endsWith("libsecp256k1-jni.so"));
        }
        Files.writeString(
                Files.createDirectories(directory.resolve("META-INF/services")).resolve(Subcommand.class.getName()),
                Greet.class.getName());
        String classPath = String.join(
                File.pathSeparator,
                JAR,
                ".",
                Path.of("target", "test-classes").toAbsolutePath().toString());

        assertThat(exec(JAVA, "-cp", classPath, Main.class.getName(), "greet")
                        .succeeded()
                        .out()
                        .strip())
                .isEqualTo("hello");
        Run nested = exec(JAVA, "-cp", classPath, Main.class.getName(), "greet", "loudly");
        assertThat(nested.status()).isEqualTo(1);
        assertThat(nested.err().strip()).isEqualTo("error: Too loud; greet softly");
    }
}
