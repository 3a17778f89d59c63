package io.tightbeam.system;

import static org.assertj.core.api.Assertions.assertThat;

import io.tightbeam.crypto.Profile;
import java.io.IOException;
import java.nio.file.FileSystem;
import java.nio.file.FileSystems;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Comparator;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** A client of one build calls a server of the other. At both ends, the program was compiled against the release. */
@NeedsRelease
class ReleasedServerIT {
    /** Each profile with each handshake that can take its key. */
    private static final List<String> LINKS = List.of(
            "default/none",
            "default/ecies",
            "default/cms",
            "standard/ecies",
            "standard/cms",
            "standard/tls",
            "high/ecies",
            "high/cms",
            "high/tls",
            "modern/ecies",
            "modern/cms",
            "modern/tls",
            "post-quantum/ecies",
            "post-quantum/cms");

    private static Parties parties;
    private static Path upgradedSample;

    @BeforeAll
    static void prepare() throws IOException {
        parties = new Parties(Profile.DEFAULT, Profile.STANDARD, Profile.HIGH, Profile.MODERN, Profile.POST_QUANTUM);
        upgradedSample = upgradeSample(parties.directory.resolve("upgraded-sample.jar"));
    }

    @ParameterizedTest(name = "{0} server")
    @EnumSource
    void everyKindOfCallWorksWithEachProfileAndHandshake(Build server) throws IOException {
        try (App servers = parties.servers(UpgradeStep.of(server), LINKS).start()) {
            parties.callServers(UpgradeStep.of(server.other()), servers.awaitStarted(), LINKS);
        }
    }

    @ParameterizedTest(name = "{0} server")
    @EnumSource
    void releasedSpringApplicationWorksOnTheCurrentStarter(Build server) throws IOException {
        try (App sample = new App("sample-" + server, sample(server), parties.directory).start()) {
            sample.awaitStarted();

            String shown = Build.java(sample(server.other()))
                    .run("--spring.profiles.active=demo", "--tightbeam.clients.sample.address=" + sample.address());

            assertThat(shown)
                    .containsSubsequence(
                            "-> hello",
                            "-> Pong[text=ANYONE THERE?, count=1]",
                            "-> 42",
                            "-> invalid: The result is undefined",
                            "-> invalid: text breaks @NotBlank");
            assertThat(sample.log()).doesNotContain("has no effect");
        }
    }

    private static Path sample(Build libraries) {
        return libraries == Build.RELEASED ? libraries.jar("sample-servlet-app") : upgradedSample;
    }

    /** Returns the current sample's jar with the release's classes and settings in place of its own. */
    private static Path upgradeSample(Path jar) throws IOException {
        Files.copy(Build.CURRENT.jar("sample-servlet-app"), jar);
        try (FileSystem released = FileSystems.newFileSystem(Build.RELEASED.jar("sample-servlet-app"));
                FileSystem upgraded = FileSystems.newFileSystem(jar)) {
            for (Path file :
                    classes(upgraded).stream().sorted(Comparator.reverseOrder()).toList()) {
                Files.delete(file);
            }
            for (Path file : classes(released)) {
                Files.copy(file, upgraded.getPath(file.toString()));
            }
        }
        return jar;
    }

    private static List<Path> classes(FileSystem jar) throws IOException {
        try (Stream<Path> files = Files.walk(jar.getPath("BOOT-INF/classes"))) {
            return files.toList();
        }
    }
}
