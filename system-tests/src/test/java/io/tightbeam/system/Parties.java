package io.tightbeam.system;

import static org.assertj.core.api.Assertions.assertThat;

import io.tightbeam.crypto.DevCa;
import io.tightbeam.crypto.Profile;
import io.tightbeam.system.party.Party;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;

/** Runs {@link Party} on either build. Its keys and logs are left in {@code target/released*}. */
final class Parties {
    private static final String OF_BOTH = """
            plain: hello
            not multiplexed: hello
            several chunks: the same
            sealed: Payment[from=ada, to=bob, cents=250] from CN=client
            sealed and compressed: Payment[from=ada, to=bob, cents=250] from CN=client
            stream of bytes: one two
            duplex bytes: the same
            """;
    private static final String OF_COLONY = OF_BOTH + "unknown servlet: FORBIDDEN";
    private static final String OF_SERVER = OF_BOTH + """
            unknown servlet: NOT_FOUND
            peer: hello %s
            refused: forbidden: Closed today
            sealed stream: 321 from CN=client
            sealed duplex: [1 from CN=client, 20 from CN=client, 300 from CN=client]
            """;

    final Path directory = Files.createTempDirectory(Path.of("target").toAbsolutePath(), "released");

    /** Makes a CA, {@code server} and {@code client} for each profile, in a directory of its name. */
    Parties(Profile... profiles) throws IOException {
        for (Profile profile : profiles) {
            Path keys = directory.resolve(profile.name());
            DevCa ca = DevCa.create(profile.name(), profile);
            ca.write(keys);
            ca.issueTo(keys, "server", "127.0.0.1");
            ca.issueTo(keys, "client");
        }
    }

    /** Returns a process with a server for each link, which has yet to be started. */
    App servers(UpgradeStep step, List<String> links) throws IOException {
        return new App("servers-" + step, step.build.program(Party.class, directory), directory)
                .with("PARTY_SWITCH", step.builderSwitch)
                .withOptions("-Dparty.links=" + String.join(",", links));
    }

    /** Makes every kind of call over each of the links, and checks each outcome. */
    void callServers(UpgradeStep step, App servers, List<String> links) throws IOException {
        assertThat(outcomes(step, servers, links))
                .as("A client at %s of %s", step, servers.name)
                .containsExactlyElementsOf(links.stream()
                        .flatMap(link ->
                                over(link, OF_SERVER.formatted(link.endsWith("/none") ? "stranger" : "CN=client")))
                        .toList());
    }

    /** Makes every kind of call over each of the links, and returns a line for each. */
    List<String> outcomes(UpgradeStep step, App servers, List<String> links) throws IOException {
        List<String> addresses = servers.log()
                .lines()
                .filter(line -> links.contains(line.split("=")[0]))
                .toList();
        return run(step, "call", addresses).lines().toList();
    }

    /** Calls {@code echo} and the sample's {@code payments} through a gateway, and checks each outcome. */
    void callColony(UpgradeStep step, App gateway, String link) throws IOException {
        assertThat(run(step, "call-colony", List.of(link + "=" + gateway.address()))
                        .lines())
                .as("A client at %s of %s", step, gateway.name)
                .containsExactlyElementsOf(over(link, OF_COLONY).toList());
    }

    private String run(UpgradeStep step, String mode, List<String> addresses) throws IOException {
        return Build.java(step.build.program(Party.class, directory))
                .with("PARTY_SWITCH", step.builderSwitch)
                .run(Stream.concat(Stream.of(mode, directory.toString()), addresses.stream())
                        .toArray(String[]::new));
    }

    private static Stream<String> over(String link, String outcomes) {
        return outcomes.lines().map(outcome -> link + " " + outcome);
    }
}
