package io.tightbeam.crypto;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import io.tightbeam.testing.Logs;
import io.tightbeam.testing.TestClock;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Supplier;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class ReloadableTest {
    private static final Duration NEVER = Duration.ofDays(1);
    private static final Cert ROOT = Cert.ca("root").selfSigned();

    @TempDir
    Path directory;

    private final TestClock clock = new TestClock(Cert.NOW);

    private static Cert issue(String name) {
        return Cert.leaf(name).by(ROOT);
    }

    private Reloadable<Identity> watch(Duration interval) {
        KeySource chain = KeySource.file(directory.resolve("tls.crt"));
        KeySource key = KeySource.file(directory.resolve("tls.key"));
        return Reloadable.watch(
                List.of(chain, key),
                interval,
                () -> KeyLoader.create().withClock(clock).identity(chain, key));
    }

    private static void write(Path folder, String chain, String key) throws IOException {
        Files.writeString(folder.resolve("tls.crt"), chain);
        Files.writeString(folder.resolve("tls.key"), key);
    }

    private Cert write(Cert cert) throws IOException {
        write(directory, cert.pem(), cert.keyPem());
        return cert;
    }

    /** Does what the kubelet does: fills a new folder, renames a link to it over the old, and deletes the old folder. */
    private Cert mount(Cert cert) throws IOException {
        Path data = directory.resolve("..data");
        Path old = Files.exists(data) ? data.toRealPath() : null;
        Path next = Files.createTempDirectory(directory, "..2030");
        write(next, cert.pem(), cert.keyPem());
        Files.move(
                Files.createSymbolicLink(directory.resolve("..data_tmp"), next.getFileName()),
                data,
                StandardCopyOption.ATOMIC_MOVE);
        for (String name : List.of("tls.crt", "tls.key")) {
            if (old == null) {
                Files.createSymbolicLink(directory.resolve(name), Path.of("..data", name));
            } else {
                Files.delete(old.resolve(name));
            }
        }
        if (old != null) {
            Files.delete(old);
        }
        return cert;
    }

    @Test
    void followsRepeatedKubernetesSwapsByItself() throws IOException {
        mount(issue("v0"));
        try (var identity = watch(Duration.ofMillis(10))) {
            for (int i = 1; i <= 3; i++) {
                Cert next = mount(issue("v" + i));
                await().until(() -> identity.get().certificate().equals(next.x509()));
            }
            assertThat(identity.previous())
                    .extracting(
                            each -> each.certificate().getSubjectX500Principal().getName())
                    .containsExactly("CN=v2", "CN=v1", "CN=v0");
        }
    }

    @Test
    void keepsEightEarlierValuesAndSeesARewriteOfTheSameSizeAndTime() throws IOException {
        Path file = Files.writeString(directory.resolve("value"), "a");
        var time = Files.getLastModifiedTime(file);
        try (var value = Reloadable.watch(
                List.of(KeySource.file(file)), NEVER, () -> Cert.unchecked(() -> Files.readString(file)))) {
            for (String next : "bcdefghijk".split("")) {
                Files.setLastModifiedTime(Files.writeString(file, next), time);
                assertThat(value.reload()).isTrue();
                assertThat(value.reload()).isFalse();
            }
            assertThat(value.get() + String.join("", value.previous())).isEqualTo("kjihgfedc");
        }
    }

    @Test
    void halfWrittenPairLeavesTheOldInUseAndIsLoggedOnce() throws IOException {
        Cert old = write(issue("old"));
        Cert next = issue("next");
        try (var identity = watch(NEVER);
                var logs = new Logs()) {
            write(directory, next.pem(), old.keyPem());
            assertThat(identity.reload()).isFalse();
            assertThat(identity.reload()).isFalse();

            assertThat(identity.get().certificate()).isEqualTo(old.x509());
            assertThat(identity.failure().orElseThrow()).hasMessageContainingAll("tls.key", "does not belong");
            assertThat(logs.aboveDebug()).singleElement().asString().contains("stays in use", "does not belong");

            write(next);
            assertThat(identity.reload()).isTrue();
            assertThat(identity.get().certificate()).isEqualTo(next.x509());
            assertThat(identity.failure()).isEmpty();
        }
    }

    @Test
    void puttingADeletedFileBackClearsTheFailureWithoutANewValue() throws IOException {
        Cert only = write(issue("only"));
        try (var identity = watch(NEVER)) {
            Files.delete(directory.resolve("tls.key"));
            identity.reload();
            assertThat(identity.failure().orElseThrow()).hasMessageContaining("does not exist");

            write(only);
            assertThat(identity.reload()).isFalse();
            assertThat(identity.failure()).isEmpty();
            assertThat(identity.previous()).isEmpty();
        }
    }

    @Test
    void certificateThatArrivesEarlyIsTakenOnceItIsValid() throws IOException {
        write(issue("old"));
        try (var identity = watch(NEVER)) {
            Cert early = write(Cert.leaf("early").from(Cert.NOW.plusSeconds(60)).by(ROOT));
            assertThat(identity.reload()).isFalse();
            clock.advance(Duration.ofSeconds(60));
            assertThat(identity.reload()).isTrue();
            assertThat(identity.get().certificate()).isEqualTo(early.x509());
        }
    }

    @Test
    void valueReadWhileItsFileChangedIsDiscarded() throws IOException {
        Path file = Files.writeString(directory.resolve("value"), "old");
        Supplier<String> loader = () -> Cert.unchecked(() -> {
            String read = Files.readString(file);
            Files.writeString(file, read.replace("half", "whole"));
            return read;
        });
        try (var value = Reloadable.watch(List.of(KeySource.file(file)), NEVER, loader)) {
            Files.writeString(file, "half");
            assertThat(value.reload()).isFalse();
            assertThat(value.reload()).isTrue();
            assertThat(value.get()).isEqualTo("whole");
            assertThat(value.previous()).containsExactly("old");
        }
    }

    @Test
    void closedValueIsNoLongerWatched() throws IOException {
        mount(issue("first"));
        var closed = watch(Duration.ofMillis(1));
        closed.close();
        try (var open = watch(Duration.ofMillis(20))) {
            mount(issue("second"));
            await().until(() -> !open.previous().isEmpty());
        }
        assertThat(closed.previous()).isEmpty();
    }

    @Test
    void firstFailureReachesTheCaller() {
        assertThatThrownBy(() -> watch(NEVER)).isInstanceOf(CredentialException.class);
    }

    @Test
    void onDemandValueLoadsOnEveryReloadAndAFixedOneNever() {
        var counted = Reloadable.onDemand("counter", new AtomicInteger()::incrementAndGet);
        var fixed = Reloadable.of("fixed");

        assertThat(counted.reload()).isTrue();
        assertThat(counted.get()).isEqualTo(2);
        assertThat(fixed.reload()).isFalse();
        assertThat(fixed.get()).isEqualTo("fixed");
    }
}
