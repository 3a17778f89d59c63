package io.tightbeam.speed;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.tightbeam.crypto.CredentialException;
import io.tightbeam.speed.internal.format.Cursor;
import io.tightbeam.speed.internal.format.Disk;
import io.tightbeam.speed.internal.format.Entry;
import io.tightbeam.speed.internal.format.Envelope;
import io.tightbeam.speed.internal.format.EnvelopeType;
import io.tightbeam.speed.internal.format.InboxTerms;
import io.tightbeam.speed.internal.format.Lane;
import io.tightbeam.speed.internal.format.Message;
import io.tightbeam.speed.internal.format.Names;
import io.tightbeam.speed.internal.format.Sealer;
import io.tightbeam.speed.internal.format.SpeedDirectory;
import io.tightbeam.speed.internal.format.Track;
import io.tightbeam.speed.internal.format.Unfit;
import io.tightbeam.speed.internal.transport.FuzzedCalls;
import io.tightbeam.testing.fuzz.FuzzTarget;
import io.tightbeam.testing.fuzz.Parser;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.UUID;

class SpeedFuzzTest extends FuzzTarget {
    private static final Disk DISK = new Disk(false);
    private static final UUID SHOP = Names.idOf("shop");

    private final Sealer sealer = new Sealer(new byte[32]);

    @Override
    protected List<Parser> parsers() throws IOException {
        byte[] event = Message.event("orders", new byte[3]);
        Entry entry = new Entry(
                "shop",
                "run",
                true,
                7,
                "scope",
                Instant.EPOCH,
                1000,
                5000,
                Set.of("tills"),
                Set.of("billing"),
                Set.of("stock"),
                new InboxTerms(true, 100, 10, 1000));
        try (Cursor cursor = new Cursor(DISK, scratch().resolve("cursor"), false)) {
            cursor.write(7);
        }
        SpeedDirectory directory = SpeedDirectory.open(scratch().resolve("shared"), DISK, sealer);
        Path format = directory.registry().resolve("format");
        List<Parser> parsers = new ArrayList<>(List.of(
                Parser.of(
                        "envelope",
                        List.of(seal(EnvelopeType.EVENT, event)),
                        file -> assertThat(sealer.open(file))
                                .as("the one envelope that was sealed")
                                .usingRecursiveComparison()
                                .isEqualTo(new Envelope(EnvelopeType.EVENT, 1, 2, SHOP, SHOP, event)),
                        Unfit.class),
                Parser.of("event behind its encryption", List.of(event), this::event, Unfit.class),
                Parser.of("entry", List.of(entry.encode()), this::entry),
                Parser.of(
                        "cursor",
                        List.of(Files.readAllBytes(scratch().resolve("cursor"))),
                        this::cursor,
                        IOException.class),
                Parser.of(
                        "format file",
                        List.of(Files.readAllBytes(format)),
                        content -> {
                            Files.write(format, content);
                            SpeedDirectory.open(directory.root(), DISK, sealer);
                        },
                        IllegalStateException.class,
                        CredentialException.class),
                Parser.ofText("file name", List.of(new Track("shop", Lane.CALLS).fileName(7)), SpeedFuzzTest::fileName),
                Parser.of(
                        "key file",
                        List.of(("SPEED-KEY-V1\n" + "A".repeat(43) + "=\n").getBytes(UTF_8)),
                        content -> assertThat(
                                        SpeedKey.read(Files.write(scratch().resolve("key"), content))
                                                .secret())
                                .hasSize(32),
                        CredentialException.class)));
        parsers.addAll(FuzzedCalls.parsers());
        return parsers;
    }

    private byte[] seal(EnvelopeType type, byte[] payload) {
        return sealer.seal(new Envelope(type, 1, 2, SHOP, SHOP, payload));
    }

    private void event(byte[] payload) throws Unfit {
        Message message = Message.of("shop", sealer.open(seal(EnvelopeType.EVENT, payload)));
        Parser.writesBack(payload, () -> Message.event(message.topic().orElseThrow(), message.bytes()));
    }

    private void entry(byte[] content) throws IOException {
        Path file = scratch().resolve("entry");
        Entry entry = Entry.read(Files.write(file, content));
        if (entry != null) {
            assertThat(Entry.read(Files.write(file, entry.encode()))).isEqualTo(entry);
        }
    }

    private void cursor(byte[] content) throws IOException {
        Path file = scratch().resolve("cursor");
        long sequence = Cursor.read(Files.write(file, content));
        if (content.length > 0) {
            try (Cursor cursor = new Cursor(DISK, file, false)) {
                cursor.write(sequence);
            }
            Parser.writesBack(content, () -> Files.readAllBytes(file));
        }
    }

    private static void fileName(String name) {
        Track.Place place = Track.placeOf(name);
        if (place != null) {
            assertThat(place.track().fileName(place.sequence())).isEqualTo(name).matches("[\\w-]+\\.[mc]\\.\\d+");
        }
    }
}
