package io.tightbeam.cli.internal.json;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowable;

import io.tightbeam.command.CliException;
import io.tightbeam.der.Codec;
import io.tightbeam.der.DerException;
import io.tightbeam.der.DerReader;
import io.tightbeam.der.DerWriter;
import io.tightbeam.der.Discriminant;
import io.tightbeam.der.EncodedWith;
import io.tightbeam.der.Extensible;
import io.tightbeam.der.IntegerSequence;
import io.tightbeam.der.Oid;
import io.tightbeam.der.Tag;
import io.tightbeam.der.Tags;
import io.tightbeam.der.Unsigned;
import io.tightbeam.der.internal.Schema;
import io.tightbeam.der.internal.Shape;
import io.tightbeam.der.internal.Shapes;
import java.io.IOException;
import java.io.StringWriter;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.time.DayOfWeek;
import java.time.Duration;
import java.time.Instant;
import java.time.LocalDate;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Random;
import java.util.Set;
import java.util.UUID;
import java.util.function.Function;
import java.util.regex.Matcher;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;

/** The codec that Java derives is the oracle: JSON must become its bytes, and its bytes that JSON. */
class JsonCodecTest {
    record Numbers(
            long a, @Unsigned long b, byte c, BigInteger d, BigDecimal e, double f, float g, double h, double i) {}

    record Texts(
            String a,
            char b,
            byte[] c,
            @IntegerSequence byte[] d,
            Instant e,
            LocalDate f,
            Duration g,
            UUID h,
            Oid i,
            boolean j) {}

    sealed interface Pick {
        @Tag(value = 0, implicit = true)
        record One(int n) implements Pick {}

        @Tag(1)
        enum Two implements Pick {
            @Discriminant(7)
            SEVEN
        }
    }

    record Held(long value) {}

    static final class HeldCodec implements Codec<Held> {
        @Override
        public Set<Integer> tags() {
            return Set.of(Tags.INTEGER);
        }

        @Override
        public void write(Held held, DerWriter out) {
            out.writeLong(held.value());
        }

        @Override
        public Held read(DerReader in) {
            return new Held(in.readLong());
        }
    }

    @Extensible
    record Parts(
            @Tag(0) Optional<List<Pick>> picks,
            @Tag(value = 1, implicit = true) Optional<Set<DayOfWeek>> days,
            @Tag(2) Optional<Map<Long, Parts>> byId,

            @Tag(value = 3, implicit = true) @EncodedWith(HeldCodec.class)
            Optional<Held> held,

            @Tag(4) Optional<Numbers> numbers,
            @Tag(5) Optional<Texts> texts) {}

    private static final String NUMBERS = "{\"a\":-9223372036854775808,\"b\":18446744073709551615,\"c\":127,\"d\":"
            + "9".repeat(2000) + ",\"e\":1.2300,\"f\":0.1,\"g\":0.1,\"h\":-0.0,\"i\":\"NaN\"}";
    static final String TEXTS =
            "{\"a\":\"é\\n😀\",\"b\":\"x\",\"c\":\"00ff\",\"d\":\"80\",\"e\":\"2030-01-31T12:00:00.000000001Z\",\"f\":\"2030-01-31\","
                    + "\"g\":\"PT1.5S\",\"h\":\"00000000-0000-0001-0000-000000000002\",\"i\":\"1.2.3\",\"j\":true}";

    private static JsonCodec codec(Schema schema) {
        return JsonCodec.of(Codec.of(Schema.class).encode(schema));
    }

    private static byte[] encode(Class<?> type, String json) {
        return codec(Shapes.of(type)).encode(JsonText.parse("--json", json));
    }

    private static String print(Class<?> type, byte[] der) throws IOException {
        StringWriter out = new StringWriter();
        codec(Shapes.of(type)).print(der, out);
        return out.toString().replaceAll("\n *", "").replace("\": ", "\":");
    }

    private static <T> void assertSame(Class<T> type, T value, String json) throws IOException {
        assertThat(encode(type, json)).isEqualTo(Codec.of(type).encode(value));
        assertThat(print(type, Codec.of(type).encode(value))).isEqualTo(json);
    }

    @Test
    void losesNoDigitOfAnyNumber() throws IOException {
        assertSame(
                Numbers.class,
                new Numbers(
                        Long.MIN_VALUE,
                        -1,
                        (byte) 127,
                        new BigInteger("9".repeat(2000)),
                        new BigDecimal("1.2300"),
                        0.1,
                        0.1f,
                        -0.0,
                        Double.NaN),
                NUMBERS);
        for (String spelling : List.of("\"9007199254740993\"", "9007199254740993.0", "9.007199254740993e15")) {
            assertThat(Codec.of(Long.class).decode(encode(Long.class, spelling)))
                    .isEqualTo(9007199254740993L);
        }
    }

    @Test
    void printsAnExponentOnlyForAVeryLongNumberOrToKeepAScale() throws IOException {
        for (String decimal :
                List.of("0.00000001", "-0.000000010", "0.00000000", "0.000000000000000001", "1E-40", "1E+3")) {
            assertSame(BigDecimal.class, new BigDecimal(decimal), decimal);
        }
        for (String real : List.of("0.00000001", "-0.00025", "10000000.0", "12345678.9", "1.0E300", "4.9E-324")) {
            assertSame(Double.class, Double.valueOf(real), real);
        }
        assertSame(Float.class, 1e-8f, "0.00000001");

        StringWriter untyped = new StringWriter();
        Untyped.print(Codec.of(Double.class).encode(1e-8), untyped);
        assertThat(untyped.toString()).isEqualTo("0.00000001\n");
    }

    @Test
    void convertsEveryOtherScalar() throws IOException {
        assertSame(
                Texts.class,
                new Texts(
                        "é\n😀",
                        'x',
                        new byte[] {0, -1},
                        new byte[] {-128},
                        Instant.parse("2030-01-31T12:00:00.000000001Z"),
                        LocalDate.of(2030, 1, 31),
                        Duration.ofMillis(1500),
                        new UUID(1, 2),
                        Oid.of("1.2.3"),
                        true),
                TEXTS);
    }

    @Test
    void convertsChoicesCollectionsTagsAndCustomCodecs() throws IOException {
        Parts blank = Codec.of(Parts.class).decode(new byte[] {0x30, 0});
        Parts parts = new Parts(
                Optional.of(List.of(new Pick.One(1), Pick.Two.SEVEN)),
                Optional.of(Set.of(DayOfWeek.MONDAY, DayOfWeek.FRIDAY)),
                Optional.of(Map.of(Long.MAX_VALUE, blank)),
                Optional.of(new Held(5)),
                Optional.empty(),
                Optional.empty());

        assertSame(
                Parts.class,
                parts,
                "{\"picks\":[{\"One\":{\"n\":1}},{\"Two\":\"SEVEN\"}],\"days\":[\"MONDAY\",\"FRIDAY\"],\"byId\":{\"9223372036854775807\":{}},\"held\":\"020105\"}");
        assertThat(encode(Parts.class, "{\"days\":[\"FRIDAY\",\"MONDAY\"],\"picks\":null}"))
                .isEqualTo(encode(Parts.class, "{\"days\":[\"MONDAY\",\"FRIDAY\"]}"));
        assertThat(print(Parts.class, HexFormat.of().parseHex("3003890101"))).isEqualTo("{}");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            {"picks":[{"One":{"n":1}},{"One":{"n":2147483648}}]} | $.picks[1].One.n: the number must lie from -2147483648 to 2147483647
            {"picks":[{"One":{"n":1.5}}]}         | $.picks[0].One.n: expected a whole number
            {"picks":[{"One":{"n":1e999999999}}]} | $.picks[0].One.n: the number is out of range
            {"picks":[{"One":{"n":null}}]}        | $.picks[0].One.n: expected a number but found null
            {"picks":[{"One":{}}]}                | $.picks[0].One.n: it is required
            {"picks":[{"Three":1}]}               | $.picks[0]: expected an object with exactly one of the members [One, Two]
            {"picks":{}}                          | $.picks: expected an array but found an object
            {"pick":[]}                           | $.pick: there is no such field; the fields are [picks,
            {"days":["monday"]}                   | $.days[0]: expected one of [MONDAY,
            {"days":["MONDAY","MONDAY"]}          | $.days[1]: it repeats
            {"byId":{"1":{},"1.0":{}}}            | $.byId["1.0"]: it repeats
            {"byId":{"x":{}}}                     | $.byId.x: expected a number
            {"held":"0500"}                       | $.held: the type has a custom codec
            {"held":"02","held":"02"}             | $.held: it is given twice
            {"held":secret}                       | not JSON at line 1, column 9: Unrecognized token: was expecting
            {"picks":[                            | not JSON at line 1
            {"held":NaN}                          | put NaN and Infinity in quotes
            {} {}                                 | more than one JSON value
            """)
    void namesThePathOfWhatDoesNotFit(String json, String message) {
        assertThatThrownBy(() -> encode(Parts.class, json))
                .isInstanceOf(CliException.class)
                .hasMessageContaining(message);
    }

    @ParameterizedTest
    @CsvSource({"b, -1", "c, 128", "d, 1e3000", "e, 1e-2001", "f, 1e309", "g, 1e39", "g, 1e-60"})
    void refusesANumberThatItsTypeCannotHold(String field, String number) {
        String json = NUMBERS.replaceFirst("(\"" + field + "\":)[^,]*", "$1" + number);

        assertThatThrownBy(() -> encode(Numbers.class, json)).hasMessageStartingWith("JSON at $." + field + ": ");
    }

    @ParameterizedTest
    @CsvSource({
        "a, \\ud800",
        "b, xy",
        "c, 0",
        "e, 2030-01-31",
        "e, +10000-01-01T00:00:00Z",
        "f, 31/01/2030",
        "g, 5s",
        "h, 1-1-1-1-1",
        "i, x"
    })
    void refusesTextOfTheWrongForm(String field, String text) {
        String json = TEXTS.replaceFirst("(\"" + field + "\":)[^,]*", "$1\"" + Matcher.quoteReplacement(text) + "\"");

        assertThatThrownBy(() -> encode(Texts.class, json)).hasMessageStartingWith("JSON at $." + field + ": ");
    }

    @Test
    void refusesJsonNestedDeeperThanAMessageMayBe() {
        assertThatThrownBy(() -> encode(Parts.class, "{\"byId\":{\"1\":".repeat(40) + "{}" + "}}".repeat(40)))
                .isInstanceOf(CliException.class)
                .hasMessageContaining("64");
        assertThatThrownBy(() -> encode(Parts.class, "[".repeat(100_000)))
                .isInstanceOf(CliException.class)
                .hasMessageContaining("nesting");
    }

    static Stream<Arguments> hostileSchemas() {
        Shape.Ref self = new Shape.Ref("0");
        Map<String, Shape> ladder = new HashMap<>(Map.of("12", new Shape.Enumeration(List.of())));
        Map<String, Shape> chain = new HashMap<>(Map.of("5000", new Shape.Enumeration(List.of())));
        for (int i = 0; i < 5000; i++) {
            Shape.Alternative next = new Shape.Alternative("a", new Shape.Ref("" + (i + 1)));
            chain.put("" + i, new Shape.Choice(List.of(next)));
            if (i < 12) {
                ladder.put("" + i, new Shape.Choice(Collections.nCopies(50, next)));
            }
        }
        Function<Shape, Map<String, Shape>> choice =
                shape -> Map.of("0", new Shape.Choice(List.of(new Shape.Alternative("a", shape))));
        return Stream.of(
                Arguments.of(self, Map.of(), "does not define"),
                Arguments.of(self, Map.of("0", self), "no type"),
                Arguments.of(self, choice.apply(self), "endlessly"),
                Arguments.of(self, choice.apply(new Shape.Tagged(0, true, self)), "impossible tag"),
                Arguments.of(self, chain, "too deep"),
                Arguments.of(self, ladder, "start alike"),
                Arguments.of(self, Map.of("0", new Shape.Opaque(Set.of())), "no type"),
                Arguments.of(new Shape.Int(Integer.MAX_VALUE, true), Map.of(), "width"),
                Arguments.of(new Shape.Tagged(31, false, Shape.Scalar.STRING), Map.of(), "impossible tag"),
                Arguments.of(
                        self,
                        Map.of("0", new Shape.Sequence(List.of(new Shape.Field("x".repeat(256), self, true)), false)),
                        "too long"),
                Arguments.of(new Shape.Ref("x".repeat(1 << 20)), Map.of(), "1 MiB"));
    }

    @ParameterizedTest(name = "{2}")
    @MethodSource("hostileSchemas")
    void refusesASchemaThatCouldNotBeFollowedSafely(Shape root, Map<String, Shape> definitions, String reason) {
        assertThatThrownBy(() -> codec(new Schema(root, definitions)))
                .isInstanceOf(CliException.class)
                .hasMessageContaining(reason);
    }

    @Test
    void aDamagedSchemaIsRefusedOrFollowedButNeverCrashes() throws IOException {
        byte[] schema = Codec.of(Schema.class).encode(Shapes.of(Parts.class));
        JsonText json = JsonText.parse(
                "",
                "{\"picks\":[{\"One\":{\"n\":1}}],\"byId\":{\"1\":{\"days\":[\"MONDAY\"]}},\"texts\":" + TEXTS + "}");
        byte[] der = JsonCodec.of(schema).encode(json);
        Random random = new Random(4);
        int followed = 0;
        for (int i = 0; i < 3000; i++) {
            byte[] damaged = schema.clone();
            damaged[random.nextInt(damaged.length)] ^= (byte) (1 << random.nextInt(8));
            Throwable failure = catchThrowable(() -> {
                JsonCodec codec = JsonCodec.of(damaged);
                codec.outline(line -> {});
                codec.print(der, new StringWriter());
                codec.encode(json);
            });
            if (failure == null) {
                followed++;
            } else {
                assertThat(failure).isInstanceOfAny(CliException.class, DerException.class);
            }
        }
        assertThat(followed).isPositive();
    }

    @Test
    void outlinesEachTypeOnce() {
        List<String> lines = new ArrayList<>();
        codec(Shapes.of(Parts.class)).outline(lines::add);

        assertThat(lines)
                .startsWith(
                        "{\"picks\"?: [Pick], \"days\"?: [distinct DayOfWeek], \"byId\"?: {<int64>: Parts}, \"held\"?: der-hex, \"numbers\"?: Numbers, \"texts\"?: Texts}",
                        "Pick = {\"One\": One} | {\"Two\": Two}")
                .endsWith("One = {\"n\": int32}", "Two = \"SEVEN\"");
    }
}
