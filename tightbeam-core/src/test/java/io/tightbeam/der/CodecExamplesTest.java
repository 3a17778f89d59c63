package io.tightbeam.der;

import static java.nio.charset.StandardCharsets.US_ASCII;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.tightbeam.testing.Shared;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.net.URI;
import java.time.Duration;
import java.time.Instant;
import java.time.LocalDate;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.OptionalInt;
import java.util.OptionalLong;
import java.util.Set;
import java.util.UUID;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class CodecExamplesTest {
    static byte[] bytes(String hex) {
        return HexFormat.of().parseHex(hex.replace(" ", ""));
    }

    /** Asserts both directions. */
    static <T> void assertEncoding(Class<T> type, T value, String hex) {
        assertThat(HexFormat.of().formatHex(Codec.of(type).encode(value))).isEqualTo(hex.replace(" ", ""));
        assertThat(Codec.of(type).decode(bytes(hex))).usingRecursiveComparison().isEqualTo(value);
    }

    enum Colour {
        RED,
        GREEN {},
        BLUE
    }

    sealed interface Pick {
        @Tag(1)
        record Text(String text) implements Pick {}

        @Tag(0)
        record Nothing() implements Pick {}
    }

    record Assorted(
            String text,
            @Unsigned long big,
            int small,
            boolean flag,
            @IntegerSequence byte[] vector,
            @IntegerSequence byte[] array,
            byte[] octets,
            List<String> names,
            Optional<String> absent,
            Colour colour,
            @Unsigned Optional<Byte> defaulted,
            Pick pick,
            @Tag(2) @Unsigned Optional<Short> port) {}

    @Test
    void matchesTheBodyRecordedFromRust() {
        String recorded = Shared.vectors("frames.json")
                .get("frames")
                .valueStream()
                .filter(frame -> frame.get("name").asString().equals("v0-assorted-body"))
                .findFirst()
                .orElseThrow()
                .at("/expected/plaintext")
                .asString();
        var value = new Assorted(
                "héllo",
                128,
                -129,
                true,
                bytes("0180"),
                bytes("ff00"),
                bytes("0180"),
                List.of("x", "y"),
                Optional.empty(),
                Colour.BLUE,
                Optional.empty(),
                new Pick.Text("z"),
                Optional.of((short) 513));
        assertEncoding(Assorted.class, value, recorded);
    }

    @Test
    void builtInTypesAreMessagesOnTheirOwn() {
        assertEncoding(String.class, "hi", "0c02 6869");
        assertEncoding(byte[].class, bytes("0180"), "0402 0180");
        assertEncoding(boolean.class, true, "0101ff");
        assertEncoding(Integer.class, -129, "0202 ff7f");
        assertEncoding(long.class, 128L, "0202 0080");
        assertEncoding(Character.class, '\uffff', "0203 00ffff");
        assertEncoding(Colour.class, Colour.GREEN, "0a0101");
        assertEncoding(BigInteger.class, BigInteger.ONE.shiftLeft(64), "0209 010000000000000000");
        assertEncoding(BigDecimal.class, new BigDecimal("1.50"), "3007 02020096 020102");
        assertEncoding(LocalDate.class, LocalDate.of(1970, 1, 3), "020102");
        assertEncoding(Duration.class, Duration.ofNanos(-999_999_999), "3006 0201ff 020101");
        assertEncoding(UUID.class, new UUID(1, -2), "0410 0000000000000001 fffffffffffffffe");
        assertEncoding(Oid.class, Oid.of("1.3.132.0.10"), "0605 2b8104000a");
    }

    @ParameterizedTest
    @CsvSource({
        "0.0, 0900",
        "-0.0, 090143",
        "Infinity, 090140",
        "-Infinity, 090141",
        "NaN, 090142",
        "1.0, 0903 80 00 01",
        "-10.0, 0903 c0 01 05",
        "0.15625, 0903 80 fb 05",
        "0.1, 0909 80 c9 0ccccccccccccd",
        "4.9E-324, 0904 81 fbce 01",
        "1.7976931348623157E308, 090a 81 03cb 1fffffffffffff"
    })
    void doublesAreCanonicalReals(double value, String hex) {
        assertThat(Codec.of(double.class).encode(value)).isEqualTo(bytes(hex));
        assertThat(List.of(Codec.of(double.class).decode(bytes(hex)))).isEqualTo(List.of(value));
    }

    @ParameterizedTest
    @CsvSource({
        "1970-01-01T00:00:00Z, 19700101000000Z",
        "2024-02-29T23:59:58.120Z, 20240229235958.12Z",
        "0000-01-01T00:00:00.000000001Z, 00000101000000.000000001Z",
        "9999-12-31T23:59:59.999999999Z, 99991231235959.999999999Z"
    })
    void instantsAreGeneralizedTimes(Instant value, String text) {
        assertEncoding(Instant.class, value, generalizedTime(text));
    }

    static String generalizedTime(String text) {
        return "18%02x%s".formatted(text.length(), HexFormat.of().formatHex(text.getBytes(US_ASCII)));
    }

    @Test
    void unsignedValuesUseTheWholeWidth() {
        record Wide(
                @Unsigned byte a,
                @Unsigned short b,
                @Unsigned int c,
                @Unsigned long d,
                @Unsigned List<Integer> e) {}
        assertEncoding(
                Wide.class,
                new Wide((byte) -1, (short) -1, -1, -1, List.of(-1)),
                "3024 020200ff 020300ffff 020500ffffffff 020900ffffffffffffffff 3007020500ffffffff");
    }

    @Test
    void implicitTagsReplaceAndExplicitTagsWrap() {
        record Tagged(
                @Tag(0) int a,
                @Tag(value = 1, implicit = true) int b,
                @Tag(value = 30, implicit = true) Optional<List<String>> c) {}
        assertEncoding(Tagged.class, new Tagged(5, 6, Optional.of(List.of(""))), "300c a003020105 810106 be020c00");
    }

    @Test
    void absentOptionalsAreLeftOut() {
        record Sparse(@Tag(0) OptionalInt a, OptionalLong b, OptionalDouble c) {}
        assertEncoding(
                Sparse.class, new Sparse(OptionalInt.empty(), OptionalLong.empty(), OptionalDouble.empty()), "3000");
        assertEncoding(
                Sparse.class,
                new Sparse(OptionalInt.of(1), OptionalLong.of(2), OptionalDouble.of(0)),
                "300a a003020101 020102 0900");
    }

    @Test
    void collectionsAreSortedOnTheWireAndUnmodifiableOnceRead() {
        record Bag(List<Integer> list, Set<String> set, Map<Integer, Boolean> map) {}
        String hex = "3023 3006020102020101 31070c01620c026161 3110 30060201010101ff 3006020102010100";
        assertEncoding(Bag.class, new Bag(List.of(2, 1), Set.of("aa", "b"), Map.of(2, false, 1, true)), hex);
        Bag bag = Codec.of(Bag.class).decode(bytes(hex));
        assertThat(bag.list()).isUnmodifiable();
        assertThat(bag.set()).isUnmodifiable();
        assertThat(bag.map()).isUnmodifiable();
    }

    record Page<T>(List<? extends T> items, Optional<Page<T>> next) {}

    sealed interface Result<V, E> {
        @Tag(0)
        record Ok<A, B>(A value) implements Result<A, B> {}

        @Tag(1)
        record Failed<X, Y>(X error) implements Result<Y, X> {}
    }

    @Test
    void typeArgumentsReachNestedRecordsAndAlternatives() {
        record Report(Page<Result<Long, String>> page, Page<Boolean> flags) {}
        var last = new Page<Result<Long, String>>(List.of(new Result.Failed<>("x")), Optional.empty());
        var first = new Page<Result<Long, String>>(List.of(new Result.Ok<>(7L)), Optional.of(last));
        assertEncoding(
                Report.class,
                new Report(first, new Page<>(List.of(true), Optional.empty())),
                "301d 3014 3007a0053003020107 3009 3007a10530030c0178 3005 30030101ff");
    }

    sealed interface Expr {
        record Literal(int value) implements Expr {}

        enum Symbol implements Expr {
            PI {}
        }

        sealed interface Operation extends Expr {}

        @Tag(value = 0, implicit = true)
        record Negate(Expr operand) implements Operation {}

        @Tag(1)
        sealed interface Binary extends Operation {}

        @Tag(0)
        record Add(Expr left, Expr right) implements Binary {}
    }

    @Test
    void sealedInterfacesNestAndRecurse() {
        assertEncoding(
                Expr.class,
                new Expr.Negate(new Expr.Add(new Expr.Literal(1), Expr.Symbol.PI)),
                "a00e a10c a00a 3008 3003020101 0a0100");
        assertThat(Codec.of(Expr.class).tags()).containsExactlyInAnyOrder(0x30, 0x0a, 0xa0, 0xa1);
    }

    @Test
    void anAlternativeOnItsOwnHasNoTag() {
        assertEncoding(Pick.Text.class, new Pick.Text("z"), "3003 0c017a");
    }

    static final class UriCodec implements Codec<URI> {
        @Override
        public Set<Integer> tags() {
            return Set.of(Tags.UTF8_STRING);
        }

        @Override
        public void write(URI value, DerWriter out) {
            out.writeString(value.toString());
        }

        @Override
        public URI read(DerReader in) {
            return URI.create(in.readString());
        }
    }

    @EncodedWith(Raw.AsIs.class)
    record Raw(byte[] der) {
        private static final class AsIs implements Codec<Raw> {
            @Override
            public Set<Integer> tags() {
                return Set.of(Tags.SEQUENCE);
            }

            @Override
            public void write(Raw value, DerWriter out) {
                out.writeEncoded(value.der);
            }

            @Override
            public Raw read(DerReader in) {
                return new Raw(in.readEncoded());
            }
        }
    }

    @Test
    void customCodecsApplyToTypesAndInsideComponents() {
        record Links(
                @EncodedWith(UriCodec.class) Optional<List<URI>> uris,
                @Tag(value = 3, implicit = true) Raw raw) {}
        assertEncoding(Raw.class, new Raw(bytes("30020500")), "30020500");
        assertEncoding(
                Links.class,
                new Links(Optional.of(List.of(URI.create("a"))), new Raw(bytes("30020500"))),
                "3009 30030c0161 a3020500");
    }

    @Test
    void varargsRecordsBindLikeAnyOther() {
        record Blob(char kind, float weight, byte... data) {}
        assertEncoding(Blob.class, new Blob('a', 0.5f, (byte) 1), "300b 020161 090380ff01 040101");
    }

    @Test
    void defaultsMadeByAConstructorAreNotSharedBetweenMessages() {
        record Ticket(Optional<UUID> id) {
            Ticket {
                id = id.or(() -> Optional.of(UUID.randomUUID()));
            }
        }
        Codec<Ticket> codec = Codec.of(Ticket.class);
        assertThat(codec.decode(bytes("3000"))).isNotEqualTo(codec.decode(bytes("3000")));
    }

    @Test
    void aCodecIsDerivedOnce() {
        assertThat(Codec.of(Assorted.class)).isSameAs(Codec.of(Assorted.class));
    }

    @Test
    void decodeRefusesTrailingBytes() {
        assertThatThrownBy(() -> Codec.of(String.class).decode(bytes("0c00 00")))
                .isInstanceOf(DerException.class);
    }
}
