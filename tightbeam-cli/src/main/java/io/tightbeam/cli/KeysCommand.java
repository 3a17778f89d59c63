package io.tightbeam.cli;

import io.tightbeam.command.CliException;
import io.tightbeam.command.Console;
import io.tightbeam.command.Subcommand;
import io.tightbeam.crypto.DevCa;
import io.tightbeam.crypto.Profile;
import io.tightbeam.crypto.internal.Certificates;
import io.tightbeam.transport.internal.spi.Dialect;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import javax.naming.ldap.Rdn;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** Makes a development CA and identities: all that were asked for, or none. */
@Command(
        name = "keys",
        description = "Makes a development CA and identities. Reuses the CA in DIR, and never overwrites a file.")
final class KeysCommand implements Subcommand {
    private static final String CLIENT = "client";
    private static final List<String> LOOPBACK = List.of("localhost", "127.0.0.1", "::1");

    @Parameters(index = "0", arity = "0..1", paramLabel = "DIR", description = "Where to write. Default: keys.")
    Path directory = Path.of("keys");

    @Parameters(index = "1..*", paramLabel = "NAME", description = "The identities. Default: server and client.")
    List<String> names = new ArrayList<>();

    @Option(
            names = "--host",
            paramLabel = "HOST",
            split = ",",
            description =
                    "A DNS name or address to certify besides loopback, for each NAME but 'client'. May be repeated.")
    List<String> hosts = new ArrayList<>();

    @Option(
            names = "--profile",
            paramLabel = "NAME",
            description =
                    "default, standard, high, modern or post-quantum. Default: that of the CA in DIR, or default.")
    @Nullable
    Profile profile;

    @Option(names = "--ca-name", paramLabel = "NAME", description = "The common name of a new CA.")
    @Nullable
    String caName;

    @Option(
            names = "--dialect",
            paramLabel = "NAME",
            description = "Issue what peers of this dialect accept: standard, the default, or rs-0.17.")
    String dialect = Dialect.STANDARD.name();

    @Override
    public void run(Console console) throws IOException {
        List<String> wanted = names.isEmpty() ? List.of("server", CLIENT) : names;
        boolean reused = Files.exists(directory.resolve("ca.pem")) || Files.exists(directory.resolve("ca.key"));
        DevCa ca = Dialect.named(dialect)
                .issuing(
                        reused
                                ? reopen()
                                : DevCa.create(
                                        caName == null ? "tightbeam development CA" : caName,
                                        profile == null ? Profile.DEFAULT : profile));
        String[] served = Stream.concat(LOOPBACK.stream(), hosts.stream().map(String::strip))
                .distinct()
                .toArray(String[]::new);
        List<Path> written = new ArrayList<>();
        try {
            if (!reused) {
                written.addAll(ca.write(directory));
            }
            for (String name : wanted) {
                // A client that bore the server's names could pose as it.
                written.addAll(ca.issueTo(directory, name, name.equals(CLIENT) ? new String[0] : served));
            }
        } catch (IOException | RuntimeException e) {
            for (Path file : written) {
                Files.deleteIfExists(file);
            }
            throw new CliException("Nothing was written: " + Failures.describe(e));
        }
        console.print((reused ? "Reused" : "Made") + " the CA " + Certificates.describe(ca.certificate())
                + ". These keys are for development only.");
        written.forEach(file -> console.print("  " + file));
        advise(console, ca.profile(), wanted);
    }

    private DevCa reopen() {
        DevCa ca = DevCa.open(directory);
        String subject = ca.certificate().getSubjectX500Principal().getName();
        if (caName != null && !subject.equals("CN=" + Rdn.escapeValue(caName))) {
            throw new CliException(
                    directory + " already holds the CA " + Certificates.describe(ca.certificate()),
                    "leave out --ca-name, or choose another directory");
        }
        return profile == null ? ca : ca.withProfile(profile);
    }

    private void advise(Console console, Profile used, List<String> wanted) {
        String server =
                wanted.stream().filter(name -> !name.equals(CLIENT)).findFirst().orElse(null);
        String client = wanted.contains(CLIENT) ? CLIENT : wanted.get(wanted.size() - 1);
        if (server != null) {
            settings(console, "A server's", used, server);
            console.print(
                    "  server: { trust-store: dev, client-auth: need" + (isStandard() ? ", schema: true }" : " }"));
        }
        settings(console, "A client's", used, client);
        console.print("  clients:");
        console.print("    server:");
        console.print("      address: \"localhost:7420\"");
        console.print("      trust-store: dev");
        if (server != null) {
            console.print("      recipient: "
                    + resource(server + (used.signature().canDecrypt() ? "" : "-agreement") + ".pem"));
        }
        String options = " --trust " + argument("ca.pem") + " --cert " + argument(client + ".pem") + " --key "
                + argument(client + ".key");
        console.print("");
        console.print("# From the command line");
        if (!isStandard()) {
            // Only the standard dialect can ask a server for its schema.
            console.print("tightbeam call localhost:7420 --dialect " + dialect + " --frame request.der" + options);
            console.print(
                    "tightbeam inspect request.der --dialect " + dialect + " --trust " + argument(client + ".pem"));
            return;
        }
        console.print("tightbeam list localhost:7420" + options);
        console.print(
                "tightbeam call localhost:7420 --servlet NAME --json '{...}' --save request.der --strict" + options);
        console.print("tightbeam inspect request.der --trust " + argument("ca.pem"));
    }

    private void settings(Console console, String whose, Profile used, String name) {
        console.print("");
        console.print("# " + whose + " application.yaml");
        console.print("tightbeam:");
        console.print(
                Profile.builtIn().contains(used)
                        ? "  profile: " + used
                        : "  # profile: name one under tightbeam.profiles with " + used);
        if (!isStandard()) {
            console.print("  dialect: " + dialect);
        } else {
            console.print("  strict: true");
        }
        console.print("  identity:");
        console.print("    certificate: " + resource(name + ".pem"));
        console.print("    private-key: " + resource(name + ".key"));
        if (Files.exists(directory.resolve(name + "-agreement.pem"))) {
            console.print("    key-agreement:");
            console.print("      certificate: " + resource(name + "-agreement.pem"));
            console.print("      private-key: " + resource(name + "-agreement.key"));
        }
        console.print("  trust-stores:");
        console.print("    dev: { certificates: [" + resource("ca.pem") + "] }");
    }

    private boolean isStandard() {
        return dialect.equals(Dialect.STANDARD.name());
    }

    private String resource(String file) {
        return resource(directory.resolve(file));
    }

    /** Returns a file's location as YAML spells it. */
    static String resource(Path file) {
        return "\"file:" + file.toString().replace("\\", "\\\\").replace("\"", "\\\"") + "\"";
    }

    private String argument(String file) {
        return Console.quoted(directory.resolve(file));
    }
}
