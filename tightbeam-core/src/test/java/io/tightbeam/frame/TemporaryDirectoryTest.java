package io.tightbeam.frame;

import static org.assertj.core.api.Assertions.assertThat;

import io.tightbeam.crypto.DevCa;
import io.tightbeam.crypto.Profile;
import io.tightbeam.crypto.Security;
import io.tightbeam.servlet.Server;
import io.tightbeam.servlet.Servlet;
import io.tightbeam.testing.Programs;
import io.tightbeam.transport.Client;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HexFormat;
import java.util.function.Supplier;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledIfSystemProperty;
import org.junit.jupiter.api.io.TempDir;

/** A JVM whose temporary directory does not exist, so that none of epoll, secp256k1 and zstd can be unpacked there. */
@EnabledIfSystemProperty(named = "tightbeam.full", matches = "true", disabledReason = "Needs -Pfull")
class TemporaryDirectoryTest {
    @TempDir
    Path directory;

    @Beamable(compressed = true)
    record Packed(String text) {}

    static final class Program {
        public static void main(String[] arguments) {
            DevCa ca = DevCa.create("dev", Profile.DEFAULT);
            Security security = Security.builder()
                    .identity(ca.issue("bank", "127.0.0.1"))
                    .trustStore(ca.trustStore())
                    .build();
            attempt("plain", () -> call(security, String.class, "hello"));
            attempt("demanded", () -> call(security, Packed.class, new Packed("hello")));
            attempt("zlib", () -> packed(Compression.ZLIB).isCompressed());
            attempt("sent", () -> packed(Compression.ZSTD).isCompressed());
            attempt(
                    "received",
                    () -> FrameOpener.defaults()
                            .open(Frame.decode(HexFormat.of().parseHex(arguments[0])))
                            .message(String.class));
        }

        private static <T> T call(Security security, Class<T> type, T message) {
            try (Server server = Server.builder("127.0.0.1:0")
                            .security(security)
                            .servlet(Servlet.builder("same", type, type).handle((request, exchange) -> request))
                            .start();
                    Client client =
                            Client.builder(server.address()).security(security).build()) {
                System.out.println("started for " + type.getSimpleName());
                return client.servlet("same", type, type).call(message);
            }
        }

        private static void attempt(String name, Supplier<Object> step) {
            try {
                System.out.println(name + ": " + step.get());
            } catch (RuntimeException e) {
                System.out.println(name + ": " + e);
            }
        }

        static Frame packed(Compression compression) {
            return Frame.builder().message("hello").compress(compression).build();
        }
    }

    private String run(Path home) {
        return Programs.run(
                directory,
                Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                "-XX:TieredStopAtLevel=1",
                "-Djava.io.tmpdir=" + directory.resolve("absent"),
                "-Duser.home=" + home,
                "-cp",
                System.getProperty("java.class.path"),
                Program.class.getName(),
                HexFormat.of().formatHex(Program.packed(Compression.ZSTD).encode()));
    }

    @Test
    void everythingWorksThroughTheHomeDirectoryAndNothingIsLeftThere() throws IOException {
        Path home = Files.createDirectory(directory.resolve("home"));

        assertThat(run(home).lines())
                .contains("plain: hello", "demanded: Packed[text=hello]", "sent: true", "received: hello");
        assertThat(home).isEmptyDirectory();
    }

    @Test
    void withNoDirectoryAtAllOnlyZstdFailsAndStartUpNamesTheFix() {
        assertThat(run(directory.resolve("homeless")))
                .containsSubsequence("zstd will be refused", "set -Djava.io.tmpdir", "started for String")
                .contains("plain: hello", "zlib: true")
                .containsPattern("demanded: .*Servlet 'same' receives Packed.*absent.*set -Djava.io.tmpdir")
                .doesNotContain("started for Packed")
                .containsPattern("sent: .*IllegalStateException.*set -Djava.io.tmpdir")
                .containsPattern("received: .*FrameException: This receiver cannot load zstd");
    }
}
