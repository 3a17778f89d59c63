package io.tightbeam.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowableOfType;

import io.tightbeam.crypto.DevCa;
import io.tightbeam.crypto.Identity;
import io.tightbeam.crypto.KeyLoader;
import io.tightbeam.crypto.KeySource;
import io.tightbeam.crypto.Profile;
import io.tightbeam.der.DerException;
import io.tightbeam.frame.Frame;
import io.tightbeam.frame.FrameBuilder;
import io.tightbeam.servlet.Server;
import io.tightbeam.servlet.Servlet;
import java.io.IOException;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.time.ZoneOffset;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class InspectTest {
    @TempDir
    Path directory;

    private Path save(String name, Frame frame) throws IOException {
        return Files.write(directory.resolve(name), frame.encode());
    }

    private Bank pay(Profile profile) {
        Bank bank = new Bank(directory, profile);
        try (Server server = bank.server().start()) {
            Run.of(
                            "call",
                            server.address(),
                            "--json",
                            Bank.PAYMENT,
                            bank.as("client"),
                            "--save",
                            bank.file("request.der"),
                            "--save-reply",
                            bank.file("reply.der"))
                    .succeeded();
        }
        return bank;
    }

    /** Goes round the parser of arguments, which would take most of the time. */
    private List<Integer> flipsThatPass(Path file, List<Path> trust) throws IOException {
        KeyOptions options = new KeyOptions();
        options.trust = trust;
        Inspector inspector = new Inspector(options.load(null, true), false, false);
        byte[] der = Files.readAllBytes(file);
        List<Integer> passed = new ArrayList<>();
        assertThat(inspector.inspect("", Frame.decode(der)).failures()).isEmpty();
        for (int bit = 0; bit < der.length * 8; bit++) {
            byte[] flipped = der.clone();
            flipped[bit / 8] ^= (byte) (1 << bit % 8);
            boolean decodes = catchThrowableOfType(DerException.class, () -> Frame.decode(flipped)) == null;
            if (decodes
                    && inspector.inspect("", Frame.decode(flipped)).failures().isEmpty()) {
                passed.add(bit);
            }
        }
        return passed;
    }

    @Test
    void aSignedFrameFailsAfterAnyOneFlippedBit() throws IOException {
        Bank bank = pay(Profile.DEFAULT);

        assertThat(flipsThatPass(bank.file("request.der"), List.of(bank.file("ca.pem"))))
                .isEmpty();
    }

    @Test
    void anUnsignedFrameFromCallFailsAfterAnyOneFlippedBit() throws IOException {
        Path saved = directory.resolve("saved.der");
        try (Server server = Server.builder("127.0.0.1:0")
                .schema(true)
                .servlet(Servlet.echo())
                .start()) {
            Run.of("call", server.address(), "--json", "[1]", "--save", saved).succeeded();
        }

        assertThat(flipsThatPass(saved, List.of())).isEmpty();
    }

    @Test
    void saysWhatItCheckedAndWhatItCouldNot() throws IOException {
        Bank bank = pay(Profile.MODERN);
        Path request = bank.file("request.der");
        Path reply = bank.file("reply.der");

        assertThat(Files.readAllBytes(request)).isEqualTo(bank.received.get(0).encode());
        assertThat(Run.of("inspect", request).succeeded().out())
                .contains("signature: ok", "signer: NOT CHECKED", "decryption: NOT CHECKED", "but 2 could not be made")
                .doesNotContain("\"ada\"");
        assertThat(Run.of("inspect", request, bank.as("server")).succeeded().out())
                .contains(
                        "signer: ok - 'CN=client'",
                        "servlet: payments",
                        "UTF8String \"ada\"",
                        "INTEGER 9007199254740993",
                        "No check failed.");
        assertThat(Run.of("inspect", reply, request, bank.as("client"))
                        .succeeded()
                        .out())
                .contains("answers " + request, "message integrity: ok");
        assertThat(Run.of("inspect", reply).succeeded().out()).contains("request: NOT CHECKED");
        Run.of("inspect", request, new Bank(directory.resolve("b"), Profile.MODERN).trust())
                .failedWith("not trusted");
    }

    @Test
    void anUnsignedFrameFailsOnlyWhenASignatureIsRequired() throws IOException {
        Bank bank = new Bank(directory, Profile.STANDARD);
        Path file = save("plain.der", Frame.builder().message("hi\033[2J").build());

        assertThat(Run.of("inspect", file, bank.trust()).succeeded().out()).contains("not signed", "hi\\u001b[2J");
        Run.of("inspect", file, bank.trust(), "--require-signature").failedWith("not signed");
        Run.of("inspect", file, "--export-cms", directory.resolve("out")).failedWith("no signature");
    }

    @Test
    void acceptsAnExpiredSignerOnlyWithTheFlagAndOnlyWithinItsDates() throws IOException {
        Clock then = Clock.fixed(Instant.now().minus(Duration.ofDays(800)), ZoneOffset.UTC);
        DevCa ca = DevCa.create("old", Profile.STANDARD, then);
        ca.write(directory);
        ca.issueTo(directory, "ada");
        Identity ada = KeyLoader.create()
                .withClock(then)
                .identity(KeySource.file(directory.resolve("ada.pem")), KeySource.file(directory.resolve("ada.key")));
        FrameBuilder builder = Frame.builder().message("old news").sign(ada).encryptTo(ada.certificate());
        Path old = save("old.der", builder.order(then.millis()).build());
        Path late = save("late.der", builder.order(System.currentTimeMillis()).build());
        List<Object> keys = List.of(
                "--trust",
                directory.resolve("ca.pem"),
                "--cert",
                directory.resolve("ada.pem"),
                "--key",
                directory.resolve("ada.key"));

        Run.of("inspect", old, keys).failedWith("expired", "--at-signing-time");
        assertThat(Run.of("inspect", old, keys, "--at-signing-time").succeeded().out())
                .contains("though not now", "old news");
        Run.of("inspect", late, keys, "--at-signing-time").failedWith("expired");
    }

    @Test
    void followsAChainInAnyOrderAndFindsWhatBreaksIt() throws IOException {
        Frame first = Frame.builder().message("one").build();
        Frame second = Frame.builder().message("two").previousFrame(first).build();
        Frame third = Frame.builder().message("three").previousFrame(second).build();
        Path a = save("a", first);
        Path b = save("b", second);
        Path c = save("c", third);
        Path altered = save(
                "altered",
                Frame.builder()
                        .message("TWO")
                        .id(second.id())
                        .order(second.order())
                        .previousFrame(first)
                        .build());

        assertThat(Run.of("inspect", c, a, b).succeeded().out())
                .contains("starts here", "follows " + a, "follows " + b, "No check failed.");
        assertThat(Run.of("inspect", b, c).succeeded().out()).contains("chain: NOT CHECKED");
        Run.of("inspect", a, c).failedWith("missing");
        Run.of("inspect", a, altered, c).failedWith("altered");
        Run.of("inspect", a, b, altered).failedWith("same place");
        Run.of("inspect", a, b, b).failedWith("twice");
        Run.of(
                        "inspect",
                        a,
                        b,
                        save("unlinked", Frame.builder().message("three").build()))
                .failedWith("same place");
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "30120a010030060401610201010405 0c03616263",
                "\r\n30 12 0A 01 00 30 06 04\r\n01 61 02 01 01 04 05 0C 03 61 62 63\r\n",
                "# a frame\n30:12:0a:01:00:30:06:04:01:61:02:01:01:04:05:0c:03:61:62:63",
                "\"0x30120a0100300604016102010104050c03616263\"",
                "[0x30, 0x12, 0x0a, 0x01, 0x00, 0x30, 0x06, 0x04, 0x01, 0x61, 0x02, 0x01, 0x01, 0x04, 0x05, 0x0c, 0x03, 0x61, 0x62, 0x63]",
                "00000000: 3012 0a01 0030 0604 0161 0201 0104 050c  0....0...a......\n00000010: 0361 6263                                .abc\n",
                "00000000  30 12 0a 01 00 30 06 04  01 61 02 01 01 04 05 0c  |0....0...a......|\n00000010  03 61 62 63    |.abc|\n00000014\n"
            })
    void readsHexHoweverItWasSaved(String hex) throws IOException {
        for (String encoding : List.of("UTF-8", "UTF-16LE", "UTF-16BE", "UTF-32LE", "UTF-32BE")) {
            for (String mark : List.of("", Character.toString(0xfeff))) {
                Path file = Files.writeString(directory.resolve("f.hex"), mark + hex, Charset.forName(encoding));

                assertThat(Run.of("inspect", file).succeeded().out())
                        .contains("20 bytes", "id: 61 \"a\"", "UTF8String \"abc\"");
            }
        }
    }

    @ParameterizedTest
    @CsvSource({
        "'', is empty",
        "301, 3 hex digits",
        "30 zz, line 1 is neither",
        "3000, is not a frame",
        "00000000: 30\t00000010: 12, line 2"
    })
    void saysWhyAFileIsNoFrame(String content, String reason) throws IOException {
        Run.of("inspect", Files.writeString(directory.resolve("f"), content.replace('\t', '\n')))
                .failedWith(reason);
    }

    @Test
    void oneUnreadableFileFailsTheRunButHidesNoOther() throws IOException {
        Path good = save("good", Frame.builder().message("hi").build());

        assertThat(Run.of("inspect", directory.resolve("absent"), directory, good)
                        .failedWith("no such file", "1 more")
                        .out())
                .contains("is a directory", "\"hi\"");
    }
}
