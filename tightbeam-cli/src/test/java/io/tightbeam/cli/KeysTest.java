package io.tightbeam.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.tightbeam.crypto.DevCa;
import io.tightbeam.crypto.Identity;
import io.tightbeam.crypto.KeyLoader;
import io.tightbeam.crypto.KeySource;
import io.tightbeam.crypto.Profile;
import io.tightbeam.crypto.TrustException;
import io.tightbeam.crypto.TrustStore;
import io.tightbeam.crypto.internal.trust.HostNames;
import io.tightbeam.frame.Frame;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.security.KeyStore;
import java.security.cert.X509Certificate;
import java.time.Instant;
import java.util.Base64;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class KeysTest {
    @TempDir
    Path directory;

    private Map<String, String> files() throws IOException {
        Map<String, String> files = new TreeMap<>();
        try (Stream<Path> all = Files.list(directory)) {
            for (Path file : all.toList()) {
                files.put(file.getFileName().toString(), Files.readString(file));
            }
        }
        return files;
    }

    private X509Certificate certificate(String name) {
        return KeyLoader.create()
                .certificates(KeySource.file(directory.resolve(name + ".pem")))
                .get(0);
    }

    @Test
    void makesACaAServerAndAClientThatCannotPoseAsIt() throws IOException {
        Run run = Run.of("keys", directory, "--host", "bank.example").succeeded();

        assertThat(files())
                .containsOnlyKeys("ca.pem", "ca.key", "server.pem", "server.key", "client.pem", "client.key");
        for (String host : List.of("localhost", "127.0.0.1", "::1", "bank.example")) {
            HostNames.check(certificate("server"), host);
            assertThatThrownBy(() -> HostNames.check(certificate("client"), host))
                    .isInstanceOf(TrustException.class);
        }
        assertThat(run.out())
                .contains("private-key: \"file:" + directory.resolve("server.key"), "trust-stores:", "tightbeam call ");
    }

    @Test
    void reusesTheCaAndItsProfile() throws IOException {
        Run.of("keys", directory, "bank", "--profile", "modern", "--ca-name", "Our, CA")
                .succeeded();
        Map<String, String> before = files();

        assertThat(Run.of("keys", directory, "ada", "--ca-name", "Our, CA")
                        .succeeded()
                        .out())
                .contains("Reused", "profile: modern", "key-agreement:");

        assertThat(files()).containsAllEntriesOf(before).containsKeys("ada-agreement.pem", "ada-agreement.key");
        TrustStore.of(certificate("ca"))
                .validate(List.of(certificate("ada")), TrustStore.Purpose.SIGNER, Instant.now());
    }

    @ParameterizedTest
    @CsvSource({
        "ada bank, already exists",
        "ada ada, already exists",
        "ada ca, already exists",
        "ada ../up, name",
        "ada --ca-name new, already holds",
        "ada --host a/b, a/b"
    })
    void changesNothingUnlessItCanDoEverything(String arguments, String reason) throws IOException {
        Run.of("keys", directory, "bank").succeeded();
        Map<String, String> before = files();

        Run.of("keys", directory, List.of(arguments.split(" "))).failedWith(reason);

        assertThat(files()).isEqualTo(before);
    }

    @Test
    void doesNotReplaceACaWhoseKeyIsGone() throws IOException {
        Run.of("keys", directory).succeeded();
        Files.delete(directory.resolve("ca.key"));

        Run.of("keys", directory, "ada").failedWith("ca.key does not exist");
    }

    @Test
    void takesAKeysPasswordFromTheEnvironmentOrAFile() throws Exception {
        Identity ada = DevCa.create("ca", Profile.STANDARD).issue("ada");
        KeyStore store = KeyStore.getInstance("PKCS12");
        store.load(null, null);
        store.setKeyEntry(
                "ada",
                ada.insecurePrivateKey().orElseThrow(),
                "open up".toCharArray(),
                ada.chain().toArray(X509Certificate[]::new));
        try (OutputStream out = Files.newOutputStream(directory.resolve("ada.p12"))) {
            store.store(out, "open up".toCharArray());
        }
        Path frame = Files.write(
                directory.resolve("f"),
                Frame.builder()
                        .message("secret")
                        .encryptTo(ada.certificate())
                        .build()
                        .encode());
        Path password = Files.writeString(directory.resolve("password"), "open up\r\n");
        List<Object> inspect = List.of("inspect", frame, "--cert", directory.resolve("ada.p12"), "--key-password");

        assertThat(Run.of(inspect, "file:" + password).succeeded().out()).contains("\"secret\"");
        assertThat(Run.with("", Map.of("P", "open up"), inspect, "env:P")
                        .succeeded()
                        .out())
                .contains("\"secret\"");
        Run.with("", Map.of("P", "wrong"), inspect, "env:P").failedWith("does not open");
        Run.of(inspect, "env:P").failedWith("no variable P");
    }

    @Test
    void speedKeyIsPrivateAndNeverOverwritten(@TempDir Path parent) throws IOException {
        Path file = parent.resolve("new/speed.key");

        Run made = Run.of("speed-key", file).succeeded();

        List<String> lines = Files.readAllLines(file);
        assertThat(lines.get(0)).isEqualTo("SPEED-KEY-V1");
        assertThat(Base64.getDecoder().decode(lines.get(1))).hasSize(32);
        assertThat(Files.getPosixFilePermissions(file)).isEqualTo(PosixFilePermissions.fromString("rw-------"));
        assertThat(made.out()).contains("key: \"file:" + file + "\"").doesNotContain(lines.get(1));
        Run.of("speed-key", file).failedWith("is in the way");
        assertThat(Files.readAllLines(file)).isEqualTo(lines);
    }
}
