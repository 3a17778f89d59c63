package io.tightbeam.der;

import static io.tightbeam.der.CodecExamplesTest.bytes;
import static io.tightbeam.der.CodecExamplesTest.generalizedTime;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatExceptionOfType;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.junit.jupiter.params.provider.Arguments.arguments;

import io.tightbeam.der.CodecExamplesTest.Colour;
import io.tightbeam.der.CodecExamplesTest.Expr;
import io.tightbeam.der.CodecExamplesTest.Pick;
import io.tightbeam.der.CodecExamplesTest.UriCodec;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.net.URI;
import java.time.Duration;
import java.time.Instant;
import java.time.LocalDate;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.UUID;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

class CodecErrorsTest {
    record Line(String sku, short count) {}

    record Order(List<Line> lines, @Tag(0) Optional<Pick> pick) {}

    record U32(@Unsigned int value) {}

    record U64(@Unsigned long value) {}

    record Vector(@IntegerSequence byte[] value) {}

    record Members(Set<Integer> set) {}

    record Entries(Map<Integer, Boolean> map) {}

    record Implicit(@Tag(value = 1, implicit = true) int value) {}

    record Link(@EncodedWith(UriCodec.class) URI uri) {}

    static DerException refusal(Class<?> type, String hex) {
        return assertThatExceptionOfType(DerException.class)
                .isThrownBy(() -> Codec.of(type).decode(bytes(hex)))
                .actual();
    }

    static Stream<Arguments> badInput() {
        return Stream.of(
                arguments(byte.class, "02020080", "outside -128 to 127"),
                arguments(short.class, "0203ff7fff", "outside -32768 to 32767"),
                arguments(char.class, "0201ff", "outside 0 to 65535"),
                arguments(int.class, "02050080000000", "outside -2147483648 to 2147483647"),
                arguments(long.class, "0209008000000000000000", "wider than 64 bits"),
                arguments(U32.class, "3003 0201ff", "outside 0 to 4294967295"),
                arguments(U32.class, "3007 02050100000000", "outside 0 to 4294967295"),
                arguments(U64.class, "3003 0201ff", "outside 0 to 2^64-1"),
                arguments(U64.class, "300b 0209010000000000000000", "outside 0 to 2^64-1"),
                arguments(Vector.class, "3006 3004 02020100", "outside 0 to 255"),
                arguments(float.class, "0909 80c90ccccccccccccd", "does not fit a float"),
                arguments(float.class, "0904 81008001", "does not fit a float"),
                arguments(double.class, "0903 800002", "even mantissa"),
                arguments(double.class, "0904 80000001", "padded"),
                arguments(double.class, "0904 81000001", "padded"),
                arguments(double.class, "0903 900001", "not a base-2"),
                arguments(double.class, "0902 0131", "not a base-2"),
                arguments(double.class, "0902 8000", "not a base-2"),
                arguments(double.class, "0901 44", "no special value"),
                arguments(double.class, "0904 81040001", "does not fit a double"),
                arguments(double.class, "0904 81fbcd01", "does not fit a double"),
                arguments(double.class, "0909 80 00 20000000000001", "does not fit a double"),
                arguments(BigInteger.class, "02820401" + "01".repeat(1025), "more than 1024 octets"),
                arguments(BigDecimal.class, "3009 020101 0204c4653601", "outside -2000 to 2000"),
                arguments(UUID.class, "040100", "16 octets"),
                arguments(LocalDate.class, "02067fffffffffff", "outside"),
                arguments(Duration.class, "3009 020100 02043b9aca00", "outside 0 to 999999999"),
                arguments(Colour.class, "0a0103", "No constant of Colour"),
                arguments(Pick.class, "a2023000", "No alternative of Pick starts with [2]"),
                arguments(Pick.class, "a004 3000 3000", "after the last field"),
                arguments(Implicit.class, "3003 020101", "Expected [1] primitive but found INTEGER"),
                arguments(Implicit.class, "3004 81020001", "padded"),
                arguments(Members.class, "3008 3106 020102 020101", "not in DER order"),
                arguments(Members.class, "3008 3106 020101 020101", "repeated"),
                arguments(Entries.class, "3012 3110 3006020101010100 30060201010101ff", "repeated"),
                arguments(Line.class, "3002 0c00", "Line.count: Expected INTEGER but found the end"));
    }

    @ParameterizedTest(name = "{0} {2}")
    @MethodSource("badInput")
    void refusesWhatItWouldNotHaveWritten(Class<?> type, String hex, String reason) {
        assertThat(refusal(type, hex)).hasMessageContaining(reason);
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "",
                "20240101000000",
                "202401010000Z",
                "20240101000000.Z",
                "20240101000000.10Z",
                "20240101000000,1Z",
                "20240101000000.0123456789Z",
                "20240101000000+0100",
                "20230229000000Z",
                "20240101240000Z",
                "20161231235960Z",
                "2024010100000aZ",
                "-0240101000000Z"
            })
    void refusesTimesThatAreNotCanonicalOrDoNotExist(String text) {
        assertThat(refusal(Instant.class, generalizedTime(text)))
                .hasMessageContaining("GeneralizedTime")
                .hasNoCause();
    }

    @Test
    void decodeErrorsNameTheComponentAndTheOffset() {
        DerException inList = refusal(Order.class, "3010 300e 30050c00020101 30050c000101ff");
        assertThat(inList).hasMessage("Order.lines[1].count: Expected INTEGER but found BOOLEAN (at offset 15)");
        assertThat(inList.offset()).isEqualTo(15);
        assertThat(refusal(Order.class, "300a 3000 a006a10430020500"))
                .hasMessage("Order.pick.Text.text: Expected UTF8String but found NULL (at offset 10)");
    }

    @Test
    void aThrowingConstructorIsReportedWithoutItsMessage() {
        record Pin(String digits) {
            Pin {
                throw new IllegalStateException("bad pin " + digits);
            }
        }
        record Card(boolean active, Pin pin) {}
        assertThat(refusal(Card.class, "3009 0101ff 30040c023432"))
                .hasMessage("Card.pin: The constructor of Pin threw java.lang.IllegalStateException (at offset 5)")
                .hasCauseInstanceOf(IllegalStateException.class);
    }

    @Test
    void aThrowingCustomCodecIsReportedWithoutItsMessage() {
        assertThat(refusal(Link.class, "3005 0c03612062"))
                .hasMessage("Link.uri: UriCodec threw java.lang.IllegalArgumentException (at offset 2)");
    }

    @Test
    void aThrowingAccessorIsReportedWithoutItsMessage() {
        record Secret(String value) {
            @Override
            public String value() {
                throw new IllegalStateException(value);
            }
        }
        assertUnwritable(Secret.class, new Secret("x"), "Secret: An accessor of Secret threw");
    }

    static <T> void assertUnwritable(Class<T> type, T value, String start) {
        assertThatIllegalArgumentException()
                .isThrownBy(() -> Codec.of(type).encode(value))
                .withMessageStartingWith("Cannot encode " + start);
    }

    @Test
    void nullsAreRefusedByName() {
        assertUnwritable(Order.class, null, "Order: It is null");
        assertUnwritable(Order.class, new Order(List.of(), null), "Order.pick: It is null");
        assertUnwritable(
                Order.class, new Order(Arrays.asList((Line) null), Optional.empty()), "Order.lines[0]: It is null");
        assertUnwritable(
                Order.class,
                new Order(List.of(new Line("a", (short) 1), new Line(null, (short) 1)), Optional.empty()),
                "Order.lines[1].sku: It is null");
        assertUnwritable(Entries.class, new Entries(Collections.singletonMap(1, null)), "Entries.map[0]: It is null");
    }

    @Test
    void writersKeepToTheLimitsOfReaders() {
        BigInteger tooLong = BigInteger.ONE.shiftLeft(8191);
        BigDecimal longest = new BigDecimal(tooLong.subtract(BigInteger.ONE), -2000);
        Codec<BigDecimal> decimals = Codec.of(BigDecimal.class);
        assertThat(decimals.decode(decimals.encode(longest))).isEqualTo(longest);
        assertUnwritable(BigInteger.class, tooLong, "BigInteger: The number takes more than 1024 octets");
        assertUnwritable(BigDecimal.class, new BigDecimal("1E+2001"), "BigDecimal: The scale is outside");
        assertUnwritable(Instant.class, Instant.MAX, "Instant: An Instant must lie in");
        assertUnwritable(Instant.class, Instant.MIN, "Instant: An Instant must lie in");
        assertUnwritable(Line.class, new Line("\ud800", (short) 0), "Line.sku: Text has half a surrogate pair");
    }

    @Test
    void recursionStopsAtTheSameDepthOnBothSides() {
        Expr deepest = new Expr.Literal(0);
        for (int depth = 1; depth < DerReader.MAX_DEPTH; depth++) {
            deepest = new Expr.Negate(deepest);
        }
        Codec<Expr> codec = Codec.of(Expr.class);
        byte[] der = codec.encode(deepest);
        assertThat(codec.decode(der)).isEqualTo(deepest);

        Expr tooDeep = new Expr.Negate(deepest);
        assertThatIllegalArgumentException()
                .isThrownBy(() -> codec.encode(tooDeep))
                .withMessageContaining("nest deeper");
        byte[] wrapped = new DerWriter().writeContent(Tags.explicit(0), der).toByteArray();
        assertThatExceptionOfType(DerException.class)
                .isThrownBy(() -> codec.decode(wrapped))
                .withMessageContaining("nest deeper");
    }
}
