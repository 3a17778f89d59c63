package io.tightbeam.system;

import static org.assertj.core.api.Assertions.assertThat;

import io.tightbeam.system.ledger.Ledger.Entry;
import io.tightbeam.transport.Client;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledIfSystemProperty;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.api.io.TempDir;

@EnabledIfSystemProperty(named = "tightbeam.full", matches = "true", disabledReason = "Needs -Pfull")
@ExtendWith(Colony.Shared.class)
class ServletJarsIT {
    @TempDir
    Path directory;

    @Test
    void servletFromAJarUsesItsWorkerConfigurationClientAndLibraryAndSeesTheSigner(Colony colony) {
        try (Client client = colony.client()) {
            assertThat(client.servlet("greet", Entry.class, String.class).call(new Entry("bob")))
                    .isEqualTo("Hello BOB from CN=ada");
        }
    }

    @Test
    void missingDirectoryStopsTheHiveAndNamesTheProperty() throws Exception {
        assertThat(refusal()).contains("servlets does not exist", "tightbeam.app.servlet-directory");
    }

    @Test
    void truncatedJarStopsTheHiveAndIsNamed() throws Exception {
        Path jar = Jars.pack(directory.resolve("servlets/ledger.jar"), "ledger");
        Files.write(jar, Arrays.copyOf(Files.readAllBytes(jar), 2000));
        assertThat(refusal()).contains("ledger.jar cannot be read as a jar", "build it again");
    }

    @Test
    void bootApplicationStopsTheHiveAndPointsToThePlainJar() throws Exception {
        Files.copy(
                Jars.SAMPLE,
                Files.createDirectory(directory.resolve("servlets")).resolve("sample.jar"));
        assertThat(refusal()).contains("sample.jar is a whole Spring Boot application", "plain jar");
    }

    @Test
    void beanWithAMissingClassStopsTheHiveAndNamesTheClassAndTheJar() throws Exception {
        Jars.pack(directory.resolve("servlets/ledger.jar"), "ledger", "Journal");
        assertThat(refusal()).contains("ledger.jar cannot be loaded", "ledger/Journal", "servlets/lib");
    }

    @Test
    void twoBeansOfOneNameStopTheHiveAndAreBothNamed() throws Exception {
        Jars.pack(directory.resolve("servlets/ledger.jar"), "ledger");
        Jars.pack(directory.resolve("servlets/rival.jar"), "rival");
        assertThat(refusal()).contains("rival.Journal and io.tightbeam.system.ledger.Journal", "bean 'journal'");
    }

    private String refusal() throws Exception {
        try (App hive = new App("hive", Jars.HIVE, directory).with("TIGHTBEAM_APP_SERVLET_DIRECTORY", "servlets")) {
            assertThat(hive.start().awaitExit()).isOne();
            assertThat(hive.log()).contains("APPLICATION FAILED TO START").doesNotContain("\tat ");
            return hive.log();
        }
    }
}
