package io.tightbeam.system;

import static org.assertj.core.api.Assertions.assertThat;

import io.tightbeam.crypto.Profile;
import java.io.IOException;
import java.util.List;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;

/** The manual's upgrade to strict, during which each end meets peers that are one step behind it or ahead. */
@NeedsRelease
class StrictUpgradeIT {
    private static final List<String> LINKS = List.of("default/ecies");

    private static Parties parties;

    @BeforeAll
    static void prepare() throws IOException {
        parties = new Parties(Profile.DEFAULT);
    }

    @ParameterizedTest(name = "server at {0}")
    @EnumSource
    void everyKindOfCallWorksBetweenNeighbouringSteps(UpgradeStep server) throws IOException {
        try (App servers = parties.servers(server, LINKS).start()) {
            for (UpgradeStep client : UpgradeStep.values()) {
                if (Math.abs(client.ordinal() - server.ordinal()) <= 1) {
                    parties.callServers(client, servers.awaitStarted(), LINKS);
                }
            }
        }
    }

    @ParameterizedTest(name = "client at {0}, server at {1}")
    @CsvSource({
        "RELEASED, STRICT, sealed, upgrade its sender",
        "STRICT, RELEASED, sealed, upgrade its sender",
        "NEW_CODE, STRICT, sealed stream, does not send strict"
    })
    void skippedStepFailsWithWhatToDo(UpgradeStep client, UpgradeStep server, String call, String advice)
            throws IOException {
        try (App servers = parties.servers(server, LINKS).start()) {
            assertThat(parties.outcomes(client, servers.awaitStarted(), LINKS))
                    .contains("default/ecies plain: hello")
                    .filteredOn(line -> line.startsWith("default/ecies " + call + ":"))
                    .singleElement()
                    .asString()
                    .contains(advice);
        }
    }
}
