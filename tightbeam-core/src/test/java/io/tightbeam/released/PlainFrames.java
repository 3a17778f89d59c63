package io.tightbeam.released;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.DynamicTest.dynamicTest;

import io.tightbeam.crypto.DigestAlgorithm;
import io.tightbeam.der.Oid;
import io.tightbeam.der.Tag;
import io.tightbeam.der.Unsigned;
import io.tightbeam.frame.Frame;
import io.tightbeam.frame.FrameBuilder;
import io.tightbeam.frame.FrameOpener;
import io.tightbeam.frame.Matrix;
import io.tightbeam.frame.Priority;
import io.tightbeam.frame.Version;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.time.Duration;
import java.time.Instant;
import java.time.LocalDate;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.UUID;
import java.util.function.UnaryOperator;
import org.junit.jupiter.api.DynamicTest;

/** Stored frames that need no key. Nothing in them is random, so today's builder must also write the same bytes. */
record PlainFrames(Release release) {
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

    List<DynamicTest> tests() {
        return List.of(
                dynamicTest("V0 has an id, an order and a message", this::v0),
                dynamicTest("V1 has both digests", this::v1),
                dynamicTest("V2 has a priority, a lifetime and a previous frame", this::v2),
                dynamicTest("V3 has a matrix", this::v3),
                dynamicTest("a message keeps the value of each built-in type", this::everyType));
    }

    private void v0() {
        open("v0", Version.V0, Payment.STORED, builder -> builder);
    }

    private void v1() {
        Frame frame = open(
                "v1",
                Version.V1,
                Payment.STORED,
                builder -> builder.messageIntegrity().frameIntegrity());

        assertThat(frame.messageIntegrity()).isPresent();
        assertThat(frame.frameIntegrity()).isPresent();
    }

    private void v2() {
        Frame previous = release.frame("frames/plain/v1");
        Frame frame = open(
                "v2",
                Version.V2,
                Payment.STORED,
                builder -> builder.priority(Priority.HIGH).lifetimeSeconds(300).previousFrame(previous));

        assertThat(frame.priority()).contains(Priority.HIGH);
        assertThat(frame.lifetime()).hasValue(300);
        assertThat(frame.previousFrame()).contains(previous.digest(DigestAlgorithm.SHA3_256));
    }

    private void v3() {
        Matrix matrix = Matrix.of(2, new byte[] {1, 2, 3, -1});
        Frame frame = open("v3", Version.V3, Payment.STORED, builder -> builder.matrix(matrix));

        assertThat(frame.matrix()).contains(matrix);
    }

    private void everyType() {
        Everything everything = new Everything(
                true,
                (byte) -128,
                'é',
                -1,
                -0.1,
                "zürich 🌍",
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

        open("every-type", Version.V0, everything, builder -> builder);
    }

    private Frame open(String name, Version version, Object message, UnaryOperator<FrameBuilder> fields) {
        Frame frame = release.frame("frames/plain/" + name);
        long order = release.clock().millis();

        assertThat(frame.version()).isEqualTo(version);
        assertThat(frame.id()).asString(UTF_8).isEqualTo(name);
        assertThat(frame.order()).isEqualTo(order);
        Object stored = FrameOpener.defaults().open(frame).message(message.getClass());
        assertThat(stored).usingRecursiveComparison().isEqualTo(message);
        assertThat(fields.apply(Frame.builder().id(name).order(order).message(message))
                        .build()
                        .encode())
                .isEqualTo(frame.encode());
        return frame;
    }
}
