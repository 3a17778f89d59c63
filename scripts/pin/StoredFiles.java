import static java.nio.charset.StandardCharsets.UTF_8;

import io.tightbeam.crypto.Identity;
import io.tightbeam.crypto.KeyLoader;
import io.tightbeam.crypto.KeySource;
import io.tightbeam.crypto.Profile;
import io.tightbeam.crypto.SharedKey;
import io.tightbeam.der.Oid;
import io.tightbeam.der.Tag;
import io.tightbeam.der.Unsigned;
import io.tightbeam.frame.Compression;
import io.tightbeam.frame.Frame;
import io.tightbeam.frame.FrameBuilder;
import io.tightbeam.frame.Matrix;
import io.tightbeam.frame.Priority;
import io.tightbeam.speed.SpeedKey;
import io.tightbeam.speed.SpeedNode;
import io.tightbeam.speed.SpeedNodeBuilder;
import io.tightbeam.trace.EventKind;
import io.tightbeam.trace.Evidence;
import io.tightbeam.trace.Hash;
import io.tightbeam.trace.Trace;
import io.tightbeam.trace.TraceEvent;
import java.io.IOException;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.time.LocalDate;
import java.time.ZoneOffset;
import java.time.temporal.ChronoUnit;
import java.util.ArrayList;
import java.util.EnumSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.Set;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;

/**
 * Writes the files that pin a release. {@code scripts/pin-release.sh} runs it on that release's jars.
 *
 * <p>{@code ReleasedFilesTest} and {@code ReleasedDirectoryTest} expect the same content of every release, so add files
 * here and change none.
 */
final class StoredFiles {
    /** Later than the keys, which were made first. The tests set their clocks to it. */
    private static final Instant NOW = Instant.now().truncatedTo(ChronoUnit.MILLIS);

    private static final Payment PAYMENT = new Payment("ada", "bob", 1250);
    private static final SharedKey SHARED_KEY =
            SharedKey.of("archive", "0123456789abcdef0123456789abcdef".getBytes(UTF_8));
    private static final byte[] SALT = "a salt of more than sixteen bytes".getBytes(UTF_8);

    record Payment(String from, String to, long cents) {}

    enum Colour {
        RED,
        GREEN
    }

    sealed interface Shape {}

    @Tag(0)
    record Circle(int radius) implements Shape {}

    @Tag(value = 1, implicit = true)
    record Square(int side) implements Shape {}

    record Everything(
            boolean flag,
            byte tiny,
            char letter,
            @Unsigned long unsigned,
            double real,
            String text,
            byte[] octets,
            BigInteger big,
            BigDecimal decimal,
            Instant instant,
            LocalDate date,
            Duration duration,
            UUID uuid,
            Oid oid,
            Colour colour,
            List<Shape> shapes,
            Set<String> names,
            Map<String, Integer> counts,
            @Tag(0) Optional<String> absent,
            @Tag(1) Optional<String> present) {}

    public static void main(String[] args) throws Exception {
        Path core = Path.of(args[0]);
        Path speed = Path.of(args[1]);
        Files.writeString(core.resolve("written-at"), NOW + "\n");
        Files.writeString(speed.resolve("written-at"), NOW + "\n");
        for (String name : List.of("default", "standard", "high", "modern", "post-quantum")) {
            protectedFrames(Profile.named(name), core.resolve("keys/" + name), core.resolve("frames/" + name));
        }
        plainFrames(core.resolve("frames/plain"));
        chain(identity(core.resolve("keys/default"), "client"), core.resolve("chain"));
        Files.write(core.resolve("evidence.der"), evidence().encode());
        speedDirectory(speed.resolve("directory"), SpeedKey.read(speed.resolve("speed.key")));
    }

    private static void protectedFrames(Profile profile, Path keys, Path out) throws IOException {
        Identity client = identity(keys, "client");
        Identity server = identity(keys, "server");
        write(out, "signed", frame("signed").profile(profile).sign(client));
        write(
                out,
                "encrypted",
                digested("encrypted", profile)
                        .encryptTo(server.keyAgreementChain().get(0)));
        write(out, "shared-key", digested("shared-key", profile).encryptWith(SHARED_KEY));
        write(out, "zstd", digested("zstd", profile).compress(Compression.ZSTD));
        write(out, "zlib", digested("zlib", profile).compress(Compression.ZLIB));
        write(out, "salted", digested("salted", profile).messageIntegrity(SALT));
        Frame request = write(
                out,
                "request",
                digested("request", profile)
                        .compress(Compression.ZSTD)
                        .forServlet("payments")
                        .sign(client)
                        .encryptTo(server.keyAgreementChain().get(0))
                        .confidentialReply());
        write(
                out,
                "reply",
                frame("reply")
                        .profile(profile)
                        .inReplyTo(request)
                        .sign(server)
                        .encryptTo(client.keyAgreementChain().get(0)));
    }

    private static void plainFrames(Path out) throws IOException {
        write(out, "v0", frame("v0"));
        Frame v1 = write(out, "v1", frame("v1").messageIntegrity().frameIntegrity());
        write(out, "v2", frame("v2").priority(Priority.HIGH).lifetimeSeconds(300).previousFrame(v1));
        write(out, "v3", frame("v3").matrix(Matrix.of(2, new byte[] {1, 2, 3, -1})));
        Everything everything = new Everything(
                true,
                (byte) -128,
                '\u00e9',
                -1,
                -0.1,
                "z\u00fcrich \ud83c\udf0d",
                new byte[] {0, -1},
                BigInteger.TWO.pow(100).negate(),
                new BigDecimal("12.50"),
                Instant.parse("2001-02-03T04:05:06.000000007Z"),
                LocalDate.of(1969, 7, 20),
                Duration.ofMillis(-1500),
                new UUID(1, 2),
                Oid.of("1.2.840.113549"),
                Colour.GREEN,
                List.of(new Square(2), new Circle(1)),
                Set.of("b", "aa"),
                Map.of("one", 1, "three", 3),
                Optional.empty(),
                Optional.of("here"));
        write(out, "every-type", frame("every-type").message(everything));
    }

    private static void chain(Identity signer, Path out) throws IOException {
        Frame previous = null;
        for (int number = 1; number <= 3; number++) {
            FrameBuilder next = Frame.builder()
                    .id("chain")
                    .order(number)
                    .message("entry " + number)
                    .sign(signer);
            previous = write(out, "" + number, previous == null ? next : next.previousFrame(previous));
        }
    }

    /** Has one bare event of each kind, in the order of their numbers, and then one with every optional field. */
    private static Evidence evidence() {
        List<TraceEvent> events = new ArrayList<>();
        for (EventKind kind : List.of(EventKind.values()).subList(0, 25)) {
            boolean labelled = Set.of("ASSERT_LABEL", "ASSERT_PAYLOAD", "PROCESS_TRANSITION", "PROCESS_HIDDEN")
                    .contains(kind.name());
            events.add(new TraceEvent(
                    events.size(),
                    kind,
                    labelled ? Optional.of("step") : Optional.empty(),
                    Set.of(),
                    Optional.empty(),
                    Optional.empty(),
                    Optional.empty(),
                    Set.of(),
                    List.of()));
        }
        events.add(new TraceEvent(
                events.size(),
                EventKind.ASSERT_PAYLOAD,
                Optional.of("paid"),
                Set.of("side:server", "v2"),
                Optional.of(Hash.ofValue(PAYMENT)),
                Optional.of(Duration.ofMillis(7)),
                Optional.of(Duration.ofNanos(1500)),
                EnumSet.allOf(TraceEvent.Flag.class),
                List.of(-1L, 42L)));
        return new Evidence(
                Hash.digest("spec".getBytes(UTF_8)),
                new Trace(17, events),
                Evidence.Outcome.REJECT,
                OptionalLong.of(-5));
    }

    /** Leaves one message delivered, so that there is a cursor, and four from two senders waiting. */
    private static void speedDirectory(Path directory, SpeedKey key) throws Exception {
        SpeedNodeBuilder billing = node("billing", directory, key).allow("shop", "audit");
        try (SpeedNode shop = node("shop", directory, key).build().start();
                SpeedNode audit = node("audit", directory, key).build().start()) {
            try (SpeedNode listening = billing.build().start()) {
                CompletableFuture<String> heard = new CompletableFuture<>();
                listening.onMessage(message -> heard.complete(message.text()));
                shop.send("billing", "delivered");
                heard.get(1, TimeUnit.MINUTES);
            }
            try (SpeedNode deaf = billing.build().start()) {
                shop.send(deaf.name(), "order 17");
                shop.publish("prices", "tea 250".getBytes(UTF_8));
                shop.send(deaf.name(), new byte[] {0, -1, 13, 10});
                audit.send(deaf.name(), "books closed");
            }
        }
    }

    private static SpeedNodeBuilder node(String name, Path directory, SpeedKey key) {
        return SpeedNode.builder(name, directory, key).clock(Clock.fixed(NOW, ZoneOffset.UTC));
    }

    private static FrameBuilder frame(String id) {
        return Frame.builder().id(id).order(NOW.toEpochMilli()).message(PAYMENT);
    }

    private static FrameBuilder digested(String id, Profile profile) {
        return frame(id).profile(profile).messageIntegrity().frameIntegrity();
    }

    private static Frame write(Path directory, String name, FrameBuilder builder) throws IOException {
        Frame frame = builder.build();
        Files.write(Files.createDirectories(directory).resolve(name + ".der"), frame.encode());
        return frame;
    }

    private static Identity identity(Path keys, String name) {
        KeyLoader loader = KeyLoader.create();
        Identity identity = loader.identity(file(keys, name + ".pem"), file(keys, name + ".key"));
        return identity.algorithm().canDecrypt()
                ? identity
                : loader.addKeyAgreement(
                        identity, file(keys, name + "-agreement.pem"), file(keys, name + "-agreement.key"));
    }

    private static KeySource file(Path directory, String name) {
        return KeySource.file(directory.resolve(name));
    }
}
