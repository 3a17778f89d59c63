package io.tightbeam.speed;

import static io.tightbeam.testing.Calls.until;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowableOfType;

import io.tightbeam.crypto.CredentialException;
import io.tightbeam.speed.internal.format.Cursor;
import io.tightbeam.speed.internal.format.EnvelopeType;
import io.tightbeam.speed.internal.format.Sealer;
import io.tightbeam.speed.internal.format.Unfit;
import io.tightbeam.testing.TestClock;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.time.Duration;
import java.time.Instant;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.stream.Stream;
import org.bouncycastle.crypto.modes.ChaCha20Poly1305;
import org.bouncycastle.crypto.params.AEADParameters;
import org.bouncycastle.crypto.params.KeyParameter;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.springframework.util.FileSystemUtils;

class FormatTest extends Nodes {
    @Test
    void headerIsTheSixtyFourBytesAndAnotherLibraryOpensTheRest() throws Exception {
        start(node("billing").allow("shop").clock(new TestClock(Instant.ofEpochMilli(0x0102030405L))));
        start(node("shop").clock(new TestClock(Instant.ofEpochMilli(0x0102030405L))))
                .send("billing", "hello");

        byte[] file = Files.readAllBytes(message("shop", "billing", 1));

        assertThat(HexFormat.of().formatHex(file, 0, 64))
                .isEqualTo("01" + "01" + "0000" + "00000040" + "0000000000000001" + "0000000102030405"
                        + "0000000000000005" + "36bf2fa3a73e5cd3897dcea9cadd4bb2" + "311451e6c9105237ac233123ad7009a0");
        ChaCha20Poly1305 cipher = new ChaCha20Poly1305();
        cipher.init(
                false,
                new AEADParameters(
                        new KeyParameter(SECRET), 128, Arrays.copyOfRange(file, 64, 76), Arrays.copyOf(file, 64)));
        byte[] plain = new byte[5];
        cipher.doFinal(plain, cipher.processBytes(file, 76, file.length - 76, plain, 0));
        assertThat(plain).asString(UTF_8).isEqualTo("hello");
    }

    @Test
    void everyChangedBitAndEveryCutIsRefused() throws Unfit {
        Sealer sealer = new Sealer(SECRET);
        byte[] file = envelope(EnvelopeType.MESSAGE, "shop", "billing", 1, "hello");

        for (int bit = 0; bit < 8 * file.length; bit++) {
            byte[] changed = file.clone();
            changed[bit / 8] ^= (byte) (1 << bit % 8);
            assertThatThrownBy(() -> sealer.open(changed)).isInstanceOf(Unfit.class);
        }
        for (int length = 0; length < file.length; length++) {
            byte[] cut = Arrays.copyOf(file, length);
            assertThat(catchThrowableOfType(Unfit.class, () -> sealer.open(cut)).reason())
                    .isEqualTo(SetAsideReason.TRUNCATED);
        }
        assertThat(sealer.open(file).payload())
                .isEqualTo(sealer.open(file).payload())
                .asString(UTF_8)
                .isEqualTo("hello");
    }

    @Test
    void theSameEnvelopeSealedAfreshNeverHasTheSameNonce() {
        assertThat(Stream.generate(() -> envelope(EnvelopeType.MESSAGE, "a", "b", 1, ""))
                        .limit(1000)
                        .map(file -> HexFormat.of().formatHex(file, 64, 76)))
                .doesNotHaveDuplicates();
    }

    /** libsodium sealed these files. They must never be made anew. */
    @Test
    void directoryOfVersionOneIsStillRead() throws Exception {
        FileSystemUtils.copyRecursively(
                Path.of(getClass().getResource("/version-1").toURI()), directory());
        TestClock clock = new TestClock(Instant.ofEpochMilli(1_800_000_001_000L));
        assertThatThrownBy(() -> start(node("billing").clock(clock))).hasMessageContaining("is taken");
        SpeedPeer stored = start(node("audit").clock(clock)).peers().get(0);
        assertThat(stored.allowed()).containsExactly("shop");
        assertThat(stored.groups()).containsExactly("Finance");
        closeNodes();
        clock.advance(Duration.ofMinutes(1));

        SpeedNode billing = start(node("billing").allow("shop").clock(clock));
        start(node("shop").clock(clock)).send("billing", "new");
        billing.onMessage(
                message -> heard.add(message.sequence() + " " + message.topic().orElse("-") + " " + message.text()));

        assertThat(hear(4)).containsExactly("2 - two", "3 prices three", "5 - five", "6 - new");
        awaitAside(billing, SetAsideReason.REPLAYED, 1);
        until(() -> Cursor.read(directory().resolve("billing/cursors/shop.m")) == 6);
    }

    @Test
    void directoryOfAnotherKeyOrVersionIsRefusedUntouched() throws IOException {
        SpeedNode billing = start(node("billing").allow("billing"));
        billing.send("billing", "kept");
        billing.close();

        assertThatThrownBy(() -> start(SpeedNode.builder("billing", directory(), SpeedKey.generate())))
                .isInstanceOf(CredentialException.class)
                .hasMessageContaining("another SPEED key");
        Files.writeString(directory().resolve("speed_registry/format"), "{\"version\":2}");
        assertThatThrownBy(billing::start).hasMessageContaining("version 2");
        assertThat(message("billing", "billing", 1)).exists();
    }

    @Test
    void damagedCursorStopsTheStartRatherThanAllowReplays() throws IOException {
        start(node("billing")).close();
        Files.write(directory().resolve("billing/cursors/shop.m"), "twelve bytes".getBytes(UTF_8));

        assertThatThrownBy(() -> start(node("billing"))).hasMessageContaining("shop.m is damaged");
        assertThat(directory().resolve("speed_registry/billing.node")).doesNotExist();
    }

    @ParameterizedTest
    @CsvSource({"false, rwx------, rw-------", "true, rwxrwx---, rw-rw----"})
    void everythingIsClosedToOthers(boolean group, String directories, String files) throws IOException {
        SpeedNode billing = start(node("billing").allow("shop").groupAccess(group));
        SpeedNode shop = start(node("shop").groupAccess(group));
        shop.send("billing", "waits");
        shop.ping("billing");
        shop.close();
        billing.close();

        try (Stream<Path> all = Files.walk(directory())) {
            assertThat(all)
                    .hasSizeGreaterThan(15)
                    .allSatisfy(path -> assertThat(PosixFilePermissions.toString(Files.getPosixFilePermissions(path)))
                            .as("%s", path)
                            .isEqualTo(Files.isDirectory(path) ? directories : files));
        }
    }

    @ParameterizedTest
    @ValueSource(
            strings = {"", "..", "../up", "/etc", "a/b", "a\\b", "a.b", "a b", "a\n", "7up", "é", "Speed_Registry"})
    void namesCannotLeaveTheDirectory(String name) {
        SpeedNode shop = start(node("shop"));

        assertThatIllegalArgumentException().isThrownBy(() -> node(name));
        assertThatIllegalArgumentException().isThrownBy(() -> shop.allow(name));
        assertThatIllegalArgumentException().isThrownBy(() -> shop.send(name, "x"));
        assertThatIllegalArgumentException().isThrownBy(() -> shop.call(name, "x", null, Void.class));
    }

    @Test
    void linkInPlaceOfANodesDirectoryIsNotFollowed() throws IOException {
        Path elsewhere = Files.createDirectory(temporary.resolve("elsewhere"));
        Files.createSymbolicLink(Files.createDirectory(directory()).resolve("billing"), elsewhere);

        assertThatThrownBy(() -> start(node("billing"))).hasMessageContaining("not a link");
        assertThat(elsewhere).isEmptyDirectory();
    }
}
