package io.tightbeam.semp;

import static org.assertj.core.api.Assertions.assertThat;

import io.tightbeam.semp.internal.etf.EtfReader;
import io.tightbeam.semp.internal.etf.EtfWriter;
import io.tightbeam.semp.internal.net.FuzzedInbox;
import io.tightbeam.semp.tempus.FuzzedTempus;
import io.tightbeam.semp.trust.FuzzedTrust;
import io.tightbeam.testing.fuzz.FuzzTarget;
import io.tightbeam.testing.fuzz.Parser;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.time.Duration;
import java.time.Instant;
import java.time.LocalDate;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.OptionalInt;
import java.util.OptionalLong;
import java.util.UUID;
import java.util.function.Function;
import java.util.stream.Stream;

class EtfFuzzTest extends FuzzTarget {
    enum Colour {
        RED,
        DARK_BLUE
    }

    sealed interface Shape {
        record Circle(double radius) implements Shape {}

        record Group(List<Shape> members) implements Shape {}
    }

    record Numbers(
            byte tiny,
            short small,
            int usual,
            long wide,
            char letter,
            float rough,
            BigInteger huge,
            BigDecimal amount,
            OptionalInt count,
            OptionalLong total,
            OptionalDouble mean) {}

    record Texts(String text, UUID id, Instant time, LocalDate day, Duration span, byte[] bytes, boolean flag) {}

    record Nested(Map<String, List<Colour>> named, Map<Long, Optional<String>> numbered, Shape shape, Term any) {}

    @Override
    protected List<Parser> parsers() {
        Numbers numbers = new Numbers(
                (byte) 1,
                (short) -2,
                300,
                1L << 40,
                'é',
                1.5f,
                BigInteger.TEN.pow(700),
                new BigDecimal("1.5E+3"),
                OptionalInt.of(1),
                OptionalLong.empty(),
                OptionalDouble.of(2));
        Texts texts = new Texts(
                "héllo", new UUID(1, 2), Instant.EPOCH, LocalDate.EPOCH, Duration.ofMillis(1500), new byte[3], true);
        Nested nested = new Nested(
                Map.of("a", List.of(Colour.DARK_BLUE)),
                Map.of(1L, Optional.empty()),
                new Shape.Group(List.of(new Shape.Circle(1))),
                new Term.Tuple(List.of(Term.of(List.of(1, 2)), new Term.Atom("é".repeat(200)))));
        List<Parser> parsers = new ArrayList<>(List.of(
                Parser.of(
                        "term",
                        Stream.of(numbers, texts, nested)
                                .map(EtfFuzzTest::write)
                                .toList(),
                        EtfFuzzTest::term,
                        IllegalArgumentException.class),
                mapped(numbers),
                mapped(texts),
                mapped(nested)));
        parsers.addAll(FuzzedTrust.parsers());
        parsers.addAll(new FuzzedTempus().parsers());
        parsers.add(FuzzedInbox.parser());
        return parsers;
    }

    private static byte[] write(Object value) {
        return EtfWriter.write(Term.of(value));
    }

    private static Term read(byte[] bytes) {
        return EtfReader.read(bytes, size -> {});
    }

    /** A term has several encodings, so it is the terms that must be equal. */
    private static void term(byte[] bytes) {
        Term term = read(bytes);
        assertThat(Parser.must(() -> read(write(term)))).isEqualTo(term).hasSameHashCodeAs(term);
    }

    private static Parser mapped(Object seed) {
        Function<byte[], Object> reader = bytes -> read(bytes).as(seed.getClass());
        return Parser.of(
                seed.getClass().getSimpleName(),
                List.of(write(seed)),
                bytes -> Parser.settles(reader.apply(bytes), EtfFuzzTest::write, reader),
                IllegalArgumentException.class);
    }
}
