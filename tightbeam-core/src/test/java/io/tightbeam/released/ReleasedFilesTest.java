package io.tightbeam.released;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.DynamicContainer.dynamicContainer;
import static org.junit.jupiter.api.DynamicTest.dynamicTest;

import io.tightbeam.crypto.Profile;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.DynamicNode;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestFactory;
import org.junit.jupiter.api.parallel.Execution;
import org.junit.jupiter.api.parallel.ExecutionMode;

/** Opens what each release wrote, through the public API. A release's last test needs the others to have run. */
@Execution(ExecutionMode.SAME_THREAD)
class ReleasedFilesTest {
    private static final List<Profile> PROFILES =
            List.of(Profile.DEFAULT, Profile.STANDARD, Profile.HIGH, Profile.MODERN, Profile.POST_QUANTUM);

    @Test
    void latestReleaseIsPinned() throws IOException {
        Path named = Path.of(System.getProperty("tightbeam.root", ".."), "config", "released-commit");

        assertThat(Release.all())
                .as("The pinned releases; run scripts/pin-release.sh")
                .extracting(Release::commit)
                .contains(Files.readString(named).substring(0, 7));
    }

    @TestFactory
    Stream<DynamicNode> filesOfEveryReleaseStillOpen() throws IOException {
        return Release.all().stream().map(release -> dynamicContainer(release.commit(), tests(release)));
    }

    private static List<DynamicNode> tests(Release release) {
        List<DynamicNode> tests = new ArrayList<>();
        for (Profile profile : PROFILES) {
            String name = profile.name();
            tests.add(dynamicContainer(name + " keys", new StoredKeys(release, name, profile).tests()));
            tests.add(dynamicContainer(name + " frames", new ProtectedFrames(release, profile).tests()));
        }
        tests.add(dynamicContainer("rs-0.17 keys", new StoredKeys(release, "rs-0.17", Profile.DEFAULT).tests()));
        tests.add(dynamicContainer("plain frames", new PlainFrames(release).tests()));
        tests.add(dynamicContainer("chain", new StoredChain(release).tests()));
        tests.add(dynamicContainer("evidence", new StoredEvidence(release).tests()));
        tests.add(dynamicTest(
                "every file was read",
                () -> assertThat(release.unread()).as("Files that no test read").isEmpty()));
        return tests;
    }
}
