package io.tightbeam.cli;

import static org.assertj.core.api.Assertions.assertThat;

import io.tightbeam.crypto.DevCa;
import io.tightbeam.crypto.Identity;
import io.tightbeam.crypto.KeyLoader;
import io.tightbeam.crypto.KeySource;
import io.tightbeam.crypto.Profile;
import io.tightbeam.crypto.Security;
import io.tightbeam.frame.Frame;
import io.tightbeam.servlet.Server;
import io.tightbeam.servlet.Servlet;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class RustDialectTest {
    private static final List<String> DIALECT = List.of("--dialect", "rs-0.17");

    @TempDir
    Path directory;

    private KeySource source(String name) {
        return KeySource.file(directory.resolve(name));
    }

    @Test
    void keysServeTheCmsHandshakeWithTheHybridExchange() throws IOException {
        assertThat(Run.of("keys", directory, DIALECT).succeeded().out())
                .contains("dialect: rs-0.17", "server-agreement.key");
        KeyLoader loader = KeyLoader.create();
        Identity identity = loader.addKeyAgreement(
                loader.identity(source("server.pem"), source("server.key")),
                source("server-agreement.pem"),
                source("server-agreement.key"));
        assertThat(identity.certificate().getSigAlgOID()).isEqualTo("2.16.840.1.101.3.4.3.10");
        Security security = Security.builder()
                .profile(Profile.named("rs-hybrid"))
                .identity(identity)
                .trustStore(DevCa.open(directory).trustStore())
                .build();
        Path request = Files.write(
                directory.resolve("request.der"),
                Frame.builder().message("hello").build().encode());

        try (Server server = Server.builder("127.0.0.1:0")
                .dialect("rs-0.17")
                .handshake("cms")
                .security(security)
                .servlet(Servlet.echo())
                .start()) {
            List<Object> call =
                    new ArrayList<>(List.of("call", server.address(), "--frame", request, "--handshake", "cms"));
            Map.of("--trust", "ca.pem", "--cert", "client.pem", "--key", "client.key")
                    .forEach((option, file) -> call.addAll(List.of(option, directory.resolve(file))));
            Run.of(call, DIALECT).failedWith("server-key-agreement");
            call.addAll(List.of("--server-key-agreement", directory.resolve("server-agreement.pem")));
            assertThat(Run.of(call, DIALECT, "--profile", "rs-hybrid")
                            .succeeded()
                            .out())
                    .contains("hello");
            Run.of(call, DIALECT, "--profile", "rs-hybrid", "--gateway").failedWith("no default servlet");
        }
    }

    @Test
    void keysThatRustWouldRefuseAreNotIssued() {
        Run.of("keys", directory, DIALECT, "--profile", "modern").failedWith("secp256k1");
        assertThat(directory).isEmptyDirectory();
    }
}
