package io.tightbeam.speed;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.tightbeam.crypto.CredentialException;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.time.ZoneOffset;
import java.util.HexFormat;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.Parameter;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.provider.MethodSource;
import org.springframework.util.FileSystemUtils;

/** Starts today's nodes on a copy of the directory that {@code scripts/pin-release.sh} had each release leave. */
@ParameterizedClass
@MethodSource("releases")
class ReleasedDirectoryTest extends Nodes {
    private static final String ORDER = "shop 2 - " + hex("order 17");
    private static final String PRICES = "shop 3 prices " + hex("tea 250");
    private static final String BINARY = "shop 4 - 00ff0d0a";
    private static final String BOOKS = "audit 1 - " + hex("books closed");

    @Parameter
    Path release;

    private Instant writtenAt;

    static List<Path> releases() throws IOException {
        // The sources, since Maven's copy keeps files that have been removed.
        try (Stream<Path> directories = Files.list(Path.of("src/test/resources/released"))) {
            List<Path> releases = directories.sorted().toList();
            Path latest = Path.of(System.getProperty("tightbeam.root", "../.."), "config", "released-commit");
            assertThat(releases)
                    .as("The pinned releases; run scripts/pin-release.sh")
                    .extracting(release -> release.getFileName().toString())
                    .contains(Files.readString(latest).substring(0, 7));
            return releases;
        }
    }

    @BeforeEach
    void copyDirectory() throws IOException {
        writtenAt =
                Instant.parse(Files.readString(release.resolve("written-at")).strip());
        FileSystemUtils.copyRecursively(release.resolve("directory"), directory());
    }

    @Test
    void releaseHasOnlyFilesThatTheseTestsUse() throws IOException {
        try (Stream<Path> files = Files.walk(release)) {
            assertThat(files.filter(Files::isRegularFile).map(release::relativize))
                    .containsExactlyInAnyOrderElementsOf(Stream.of(
                                    "written-at",
                                    "speed.key",
                                    "directory/speed_registry/format",
                                    "directory/speed_registry/lock",
                                    "directory/audit/owner",
                                    "directory/shop/owner",
                                    "directory/billing/owner",
                                    "directory/billing/cursors/audit.m",
                                    "directory/billing/cursors/shop.m",
                                    "directory/billing/inbox/audit.m.00000000000000000001",
                                    "directory/billing/inbox/shop.m.00000000000000000002",
                                    "directory/billing/inbox/shop.m.00000000000000000003",
                                    "directory/billing/inbox/shop.m.00000000000000000004")
                            .map(Path::of)
                            .toList());
        }
    }

    @Test
    void waitingMessagesAreDeliveredInOrderBeforeNewOnes() {
        SpeedNode billing = startBilling();
        start(stored("shop")).send("billing", "new");
        start(stored("audit")).send("billing", "new");

        listen(billing);

        List<String> all = hear(6);
        assertThat(all)
                .filteredOn(message -> message.startsWith("shop"))
                .containsExactly(ORDER, PRICES, BINARY, "shop 5 - " + hex("new"));
        assertThat(all)
                .filteredOn(message -> message.startsWith("audit"))
                .containsExactly(BOOKS, "audit 2 - " + hex("new"));
        billing.close();
        assertThat(SetAsideReason.values()).allMatch(reason -> billing.stats().setAside(reason) == 0);
    }

    @Test
    void cursorStillRemembersTheMessageThatWasDelivered() throws IOException {
        for (int sequence = 2; sequence <= 4; sequence++) {
            Files.delete(message("shop", "billing", sequence));
        }
        SpeedNode billing = startBilling();
        start(stored("shop")).send("billing", "new");

        listen(billing);

        assertThat(hear(2)).containsExactlyInAnyOrder(BOOKS, "shop 2 - " + hex("new"));
    }

    @Test
    void envelopeWithAChangedByteIsSetAside() throws IOException {
        changeLastByte(message("shop", "billing", 3));
        SpeedNode billing = startBilling();

        listen(billing);

        assertThat(hear(3)).containsExactlyInAnyOrder(ORDER, BINARY, BOOKS);
        awaitAside(billing, SetAsideReason.FORGED, 1);
    }

    @Test
    void cursorWithAChangedByteStopsTheStart() throws IOException {
        changeLastByte(directory().resolve("billing/cursors/shop.m"));

        assertThatThrownBy(this::startBilling).hasMessageContaining("shop.m is damaged");
    }

    @Test
    void directoryStillKnowsItsKey() {
        assertThatThrownBy(() -> start(SpeedNode.builder("billing", directory(), SpeedKey.generate())))
                .isInstanceOf(CredentialException.class)
                .hasMessageContaining("another SPEED key");
    }

    private SpeedNode startBilling() {
        return start(stored("billing").allow("shop", "audit"));
    }

    /** The clock stands still, so that no message grows too old. */
    private SpeedNodeBuilder stored(String name) {
        return SpeedNode.builder(name, directory(), SpeedKey.read(release.resolve("speed.key")))
                .pollInterval(Duration.ofMillis(20))
                .clock(Clock.fixed(writtenAt, ZoneOffset.UTC));
    }

    private void listen(SpeedNode node) {
        node.onMessage(message -> heard.add("%s %d %s %s%s"
                .formatted(
                        message.sender(),
                        message.sequence(),
                        message.topic().orElse("-"),
                        HexFormat.of().formatHex(message.bytes()),
                        message.sentAt().equals(writtenAt) ? "" : " at " + message.sentAt())));
    }

    private static void changeLastByte(Path file) throws IOException {
        byte[] content = Files.readAllBytes(file);
        content[content.length - 1] ^= 1;
        Files.write(file, content);
    }

    private static String hex(String text) {
        return HexFormat.of().formatHex(text.getBytes(UTF_8));
    }
}
