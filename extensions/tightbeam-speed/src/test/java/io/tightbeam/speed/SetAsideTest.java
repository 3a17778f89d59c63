package io.tightbeam.speed;

import static io.tightbeam.testing.Calls.until;
import static org.assertj.core.api.Assertions.assertThat;

import io.tightbeam.speed.internal.format.Disk;
import io.tightbeam.speed.internal.format.Envelope;
import io.tightbeam.speed.internal.format.EnvelopeType;
import io.tightbeam.speed.internal.format.Names;
import io.tightbeam.speed.internal.format.Sealer;
import io.tightbeam.testing.Programs;
import java.io.IOException;
import java.io.RandomAccessFile;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Clock;
import java.time.Duration;
import java.util.Arrays;
import java.util.Map;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

class SetAsideTest extends Nodes {
    private SpeedNode billing;

    @BeforeEach
    void startBilling() {
        billing = start(node("billing").allow("shop").maxPayload(1024));
    }

    private void listen() {
        billing.onMessage(message -> heard.add(message.text()));
    }

    private void putMessage(long sequence, String text) throws IOException {
        put(EnvelopeType.MESSAGE, "shop", "billing", sequence, text);
    }

    private Path place(long sequence) {
        return message("shop", "billing", sequence);
    }

    @Test
    void nothingInTheWayHoldsUpTheMessageBehindIt() throws IOException {
        billing.close();
        Path outside = Files.write(
                temporary.resolve("outside"), envelope(EnvelopeType.MESSAGE, "shop", "billing", 2, "linked"));
        putMessage(1, "first");
        Files.createSymbolicLink(place(2), outside);
        Programs.run(temporary, "mkfifo", place(3).toString());
        Files.createDirectories(place(4).resolve("inner"));
        try (RandomAccessFile huge = new RandomAccessFile(place(5).toFile(), "rw")) {
            huge.setLength(5L << 30);
        }
        put(place(6), Arrays.copyOf(envelope(EnvelopeType.MESSAGE, "shop", "billing", 6, "cut short"), 95));
        put(place(7), new byte[0]);
        put(
                place(8),
                new Sealer(new byte[32])
                        .seal(new Envelope(
                                EnvelopeType.MESSAGE,
                                8,
                                System.currentTimeMillis(),
                                Names.idOf("shop"),
                                Names.idOf("billing"),
                                new byte[1])));
        put(place(9), envelope(EnvelopeType.MESSAGE, "shop", "audit", 9, "another's"));
        put(place(10), envelope(EnvelopeType.MESSAGE, "audit", "billing", 10, "posing"));
        put(place(11), envelope(EnvelopeType.SPC_REQUEST, "shop", "billing", 11, "{}"));
        put(EnvelopeType.EVENT, "shop", "billing", 12, "\177no topic");
        put(inbox("billing").resolve("notes\n.txt"), new byte[200]);
        putMessage(13, "last");

        listen();
        billing.start();

        assertThat(hear(2)).containsExactly("first", "last");
        Map.of(
                        SetAsideReason.FOREIGN,
                        4,
                        SetAsideReason.OVERSIZED,
                        1,
                        SetAsideReason.TRUNCATED,
                        2,
                        SetAsideReason.FORGED,
                        4,
                        SetAsideReason.MALFORMED,
                        1)
                .forEach((reason, count) -> {
                    awaitAside(billing, reason, count);
                    assertThat(directory()
                                    .resolve("billing/aside")
                                    .resolve(reason.label())
                                    .toFile()
                                    .list())
                            .hasSize(count);
                });
        until(() -> inbox("billing").toFile().list().length == 0);
        assertThat(outside).exists();
    }

    @Test
    void junkUnderItsNameNeitherMovesNorStopsASender() throws IOException {
        SpeedNode shop = start(node("shop"));
        shop.send("billing", "1");
        shop.close();
        until(() -> Files.exists(directory().resolve("billing/cursors/shop.m")));
        put(place(2), new byte[200]);
        put(place(Long.MAX_VALUE), new byte[200]);

        shop.start().send("billing", "2");
        billing.onMessage(message -> heard.add(message.sequence() + ":" + message.text()));

        assertThat(hear(2)).containsExactly("1:1", "3:2");
        awaitAside(billing, SetAsideReason.FOREIGN, 2);
        shop.send("billing", "3");
        assertThat(hear(1)).containsExactly("4:3");
    }

    @Test
    void receiverChecksAccessItself() throws IOException {
        listen();

        put(EnvelopeType.MESSAGE, "stranger", "billing", 1, "unwanted");

        awaitAside(billing, SetAsideReason.DENIED, 1);
        billing.allow("stranger");
        put(EnvelopeType.MESSAGE, "stranger", "billing", 1, "unwanted");
        awaitAside(billing, SetAsideReason.REPLAYED, 1);
        assertThat(heard).isEmpty();
    }

    @Test
    void oldMessageIsStale() throws IOException {
        billing.close();
        putMessage(1, "old");

        SpeedNode later =
                listening(node("billing").allow("shop").clock(Clock.offset(Clock.systemUTC(), Duration.ofDays(8))));

        awaitAside(later, SetAsideReason.STALE, 1);
        assertThat(heard).isEmpty();
    }

    @Test
    void numbersWithGapsKeepTheirOrder() throws IOException {
        listen();
        for (int i = 1; i <= 300; i++) {
            putMessage(7L * i, String.valueOf(i));
        }

        assertThat(hear(300)).isEqualTo(numbers(1, 300));
    }

    @Test
    void onlyTheNewestThousandOfAReasonAreKept() throws IOException {
        put(place(1), new byte[1]);
        awaitAside(billing, SetAsideReason.TRUNCATED, 1);
        Files.createDirectories(temporary.resolve("tree/inner"));
        Files.move(temporary.resolve("tree"), inbox("billing").resolve("tree"));
        awaitAside(billing, SetAsideReason.FOREIGN, 1);
        for (int i = 0; i < 1000; i++) {
            Files.createFile(inbox("billing").resolve("junk" + i));
        }

        awaitAside(billing, SetAsideReason.FOREIGN, 1001);
        billing.close();

        assertThat(directory().resolve("billing/aside/foreign").toFile().list())
                .hasSize(1000)
                .allMatch(name -> name.contains("junk"));
        assertThat(directory().resolve("billing/aside/truncated").toFile().list())
                .hasSize(1);
        assertThat(directory().resolve("billing/cursors")).isEmptyDirectory();
    }

    @Test
    void filesAreStillSetAsideAfterSomeoneRemovedTheWholeDirectory() throws IOException {
        put(place(1), new byte[1]);
        awaitAside(billing, SetAsideReason.TRUNCATED, 1);
        Disk.remove(directory().resolve("billing/aside"));

        put(place(2), new byte[1]);

        awaitAside(billing, SetAsideReason.TRUNCATED, 2);
        assertThat(inbox("billing")).isEmptyDirectory();
    }
}
