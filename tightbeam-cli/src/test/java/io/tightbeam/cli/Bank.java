package io.tightbeam.cli;

import io.tightbeam.crypto.DevCa;
import io.tightbeam.crypto.Identity;
import io.tightbeam.crypto.KeyLoader;
import io.tightbeam.crypto.KeySource;
import io.tightbeam.crypto.Profile;
import io.tightbeam.crypto.Security;
import io.tightbeam.frame.Beamable;
import io.tightbeam.frame.Frame;
import io.tightbeam.servlet.Server;
import io.tightbeam.servlet.ServerBuilder;
import io.tightbeam.servlet.Servlet;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;

/** Keys made by the command itself, and a server that uses them. */
final class Bank {
    static final String PAYMENT = "{\"from\":\"ada\",\"to\":\"bob\",\"cents\":9007199254740993}";
    static final String RECEIPT = "{\"payer\":\"CN=client\",\"cents\":9007199254740993}";

    @Beamable(nonRepudiable = true, confidential = true)
    record Payment(String from, String to, long cents) {}

    @Beamable(nonRepudiable = true, confidential = true, messageIntegrity = true)
    record Receipt(String payer, long cents) {}

    final Path directory;
    final Profile profile;
    final List<Frame> received = new CopyOnWriteArrayList<>();

    Bank(Path directory, Profile profile) {
        this.directory = directory;
        this.profile = profile;
        Run.of("keys", directory, "server", "client", "other", "--profile", profile)
                .succeeded();
    }

    Path file(String name) {
        return directory.resolve(name);
    }

    List<Object> trust() {
        return List.of("--trust", file("ca.pem"));
    }

    List<Object> as(String name) {
        return List.of("--trust", file("ca.pem"), "--cert", file(name + ".pem"), "--key", file(name + ".key"));
    }

    Identity identity(String name) {
        KeyLoader loader = KeyLoader.create();
        Identity identity = loader.identity(KeySource.file(file(name + ".pem")), KeySource.file(file(name + ".key")));
        return identity.decrypter().isPresent()
                ? identity
                : loader.addKeyAgreement(
                        identity,
                        KeySource.file(file(name + "-agreement.pem")),
                        KeySource.file(file(name + "-agreement.key")));
    }

    Security.Builder security() {
        return Security.builder()
                .profile(profile)
                .identity(identity("server"))
                .trustStore(DevCa.open(directory).trustStore());
    }

    ServerBuilder server() {
        return Server.builder("127.0.0.1:0")
                .security(security().build())
                .schema(true)
                .servlet(Servlet.builder("payments", Payment.class, Receipt.class)
                        .handle((payment, exchange) -> {
                            received.add(exchange.frame());
                            return new Receipt(
                                    exchange.signer()
                                            .orElseThrow()
                                            .getSubjectX500Principal()
                                            .getName(),
                                    payment.cents());
                        }));
    }
}
