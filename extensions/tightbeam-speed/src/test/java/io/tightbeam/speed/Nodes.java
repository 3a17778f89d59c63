package io.tightbeam.speed;

import static io.tightbeam.testing.Calls.take;
import static io.tightbeam.testing.Calls.until;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowableOfType;

import io.tightbeam.crypto.KeySource;
import io.tightbeam.speed.internal.format.Envelope;
import io.tightbeam.speed.internal.format.EnvelopeType;
import io.tightbeam.speed.internal.format.Lane;
import io.tightbeam.speed.internal.format.Names;
import io.tightbeam.speed.internal.format.Sealer;
import io.tightbeam.speed.internal.format.Track;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Base64;
import java.util.HexFormat;
import java.util.List;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.io.TempDir;

/** A directory for one test, with the nodes that it starts there. */
abstract class Nodes {
    static final byte[] SECRET =
            HexFormat.of().parseHex("000102030405060708090a0b0c0d0e0f101112131415161718191a1b1c1d1e1f");
    static final String KEY_TEXT = "SPEED-KEY-V1\n" + Base64.getEncoder().encodeToString(SECRET) + "\n";
    static final SpeedKey KEY = SpeedKey.read(KeySource.text("key", KEY_TEXT));
    static final Duration LONG = Duration.ofSeconds(60);

    final BlockingQueue<String> heard = new LinkedBlockingQueue<>();
    private final List<SpeedNode> started = new CopyOnWriteArrayList<>();

    @TempDir
    Path temporary;

    Path directory() {
        return temporary.resolve("speed");
    }

    SpeedNodeBuilder node(String name) {
        return SpeedNode.builder(name, directory(), KEY)
                .pollInterval(Duration.ofMillis(20))
                .drainTimeout(Duration.ofSeconds(20));
    }

    SpeedNode start(SpeedNodeBuilder builder) {
        SpeedNode node = builder.build();
        started.add(node);
        return node.start();
    }

    /** Starts a node whose messages go to {@link #heard}. */
    SpeedNode listening(SpeedNodeBuilder builder) {
        SpeedNode node = start(builder);
        node.onMessage(message -> heard.add(message.text()));
        return node;
    }

    @AfterEach
    void closeNodes() {
        started.forEach(SpeedNode::close);
    }

    List<String> hear(int count) {
        return Stream.generate(() -> take(heard)).limit(count).toList();
    }

    Path inbox(String node) {
        return directory().resolve(node).resolve("inbox");
    }

    Path message(String sender, String receiver, long sequence) {
        return inbox(receiver).resolve(new Track(sender, Lane.MESSAGES).fileName(sequence));
    }

    static byte[] envelope(EnvelopeType type, String sender, String receiver, long sequence, String payload) {
        return new Sealer(SECRET)
                .seal(new Envelope(
                        type,
                        sequence,
                        System.currentTimeMillis(),
                        Names.idOf(sender),
                        Names.idOf(receiver),
                        payload.getBytes(UTF_8)));
    }

    /** Makes a file appear whole, as a sender does. */
    void put(Path file, byte[] content) throws IOException {
        Files.move(Files.write(temporary.resolve("draft"), content), file);
    }

    void put(EnvelopeType type, String sender, String receiver, long sequence, String payload) throws IOException {
        put(
                inbox(receiver).resolve(new Track(sender, type.lane()).fileName(sequence)),
                envelope(type, sender, receiver, sequence, payload));
    }

    static void awaitAside(SpeedNode node, SetAsideReason reason, long count) {
        until(() -> node.stats().setAside(reason) >= count);
        assertThat(node.stats().setAside(reason)).isEqualTo(count);
    }

    static SpeedException refusal(SpeedException.Code code, Runnable action) {
        SpeedException failure = catchThrowableOfType(SpeedException.class, action::run);
        assertThat(failure).isNotNull();
        assertThat(failure.code()).as(failure.getMessage()).isEqualTo(code);
        return failure;
    }

    static List<String> numbers(int from, int to) {
        return IntStream.rangeClosed(from, to).mapToObj(String::valueOf).toList();
    }
}
