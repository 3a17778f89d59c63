package io.tightbeam.der;

import static io.tightbeam.der.DerPropertiesTest.bigIntegers;
import static io.tightbeam.der.DerPropertiesTest.texts;
import static java.nio.charset.StandardCharsets.US_ASCII;
import static org.assertj.core.api.Assertions.assertThat;

import io.tightbeam.der.CodecExamplesTest.Colour;
import io.tightbeam.der.CodecExamplesTest.Expr;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.time.Duration;
import java.time.Instant;
import java.time.LocalDate;
import java.time.ZoneOffset;
import java.time.format.DateTimeFormatter;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Random;
import java.util.Set;
import java.util.UUID;
import java.util.stream.Stream;
import net.jqwik.api.Arbitraries;
import net.jqwik.api.Arbitrary;
import net.jqwik.api.Combinators;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.Provide;
import net.jqwik.api.statistics.Statistics;
import org.bouncycastle.asn1.ASN1Boolean;
import org.bouncycastle.asn1.ASN1EncodableVector;
import org.bouncycastle.asn1.ASN1Enumerated;
import org.bouncycastle.asn1.ASN1Integer;
import org.bouncycastle.asn1.DERGeneralizedTime;
import org.bouncycastle.asn1.DERSequence;
import org.bouncycastle.asn1.DERSet;
import org.bouncycastle.asn1.DERTaggedObject;
import org.bouncycastle.asn1.DERUTF8String;

class CodecPropertiesTest {
    /** Only types that BouncyCastle has; it lacks REAL. */
    record Common(
            String text,
            @Unsigned long serial,
            boolean flag,
            Colour colour,
            BigDecimal amount,
            Instant time,
            @Tag(0) Optional<Integer> wrapped,
            @Tag(value = 1, implicit = true) Set<Short> members) {}

    record Rest(
            double wide,
            float narrow,
            UUID id,
            Duration span,
            LocalDate day,
            Map<String, Byte> map,
            List<Expr> parameters) {}

    record Everything(
            Common common, @Tag(value = 2, implicit = true) Optional<Rest> rest) {}

    @Provide
    Arbitrary<Common> commons() {
        Arbitrary<Instant> instants = Combinators.combine(
                        Arbitraries.longs().between(-62_167_219_200L, 253_402_300_799L),
                        Arbitraries.integers().between(0, 999_999_999),
                        Arbitraries.of(1, 1000, 1_000_000, 1_000_000_000))
                .as((seconds, nanos, step) -> Instant.ofEpochSecond(seconds, nanos - nanos % step));
        return Combinators.combine(
                        texts(),
                        Arbitraries.longs(),
                        Arbitraries.of(true, false),
                        Arbitraries.of(Colour.class),
                        Combinators.combine(
                                        bigIntegers(), Arbitraries.integers().between(-2000, 2000))
                                .as(BigDecimal::new),
                        instants,
                        Arbitraries.integers().optional(0.5),
                        Arbitraries.shorts().set().ofMaxSize(4))
                .as(Common::new);
    }

    @Provide
    Arbitrary<Double> doubles() {
        // Shifting gives subnormal numbers and short mantissas their share.
        return Arbitraries.randomValue(random -> Double.longBitsToDouble(
                switch (random.nextInt(3)) {
                    case 0 -> random.nextLong() >>> random.nextInt(64);
                    case 1 -> random.nextLong() << random.nextInt(64);
                    default -> random.nextLong();
                }));
    }

    private static Expr expr(Random random, int depth) {
        return switch (random.nextInt(depth == 0 ? 2 : 4)) {
            case 0 -> new Expr.Literal(random.nextInt());
            case 1 -> Expr.Symbol.PI;
            case 2 -> new Expr.Negate(expr(random, depth - 1));
            default -> new Expr.Add(expr(random, depth - 1), expr(random, depth - 1));
        };
    }

    @Provide
    Arbitrary<Everything> everything() {
        Arbitrary<Rest> rests = Combinators.combine(
                        doubles(),
                        Arbitraries.randomValue(random -> Float.intBitsToFloat(random.nextInt())),
                        Arbitraries.randomValue(random -> new UUID(random.nextLong(), random.nextLong())),
                        Arbitraries.longs().map(Duration::ofNanos),
                        Arbitraries.integers().map(LocalDate::ofEpochDay),
                        Arbitraries.maps(Arbitraries.strings().alpha().ofMaxLength(2), Arbitraries.bytes())
                                .ofMaxSize(3),
                        Arbitraries.randomValue(random -> expr(random, 3))
                                .list()
                                .ofMaxSize(2))
                .as(Rest::new);
        return Combinators.combine(commons(), rests.optional()).as(Everything::new);
    }

    @Provide
    Arbitrary<List<Mutation>> mutations() {
        return Mutation.lists();
    }

    @Property(seed = "11")
    void valuesComeBackEqual(@ForAll("everything") Everything value) {
        Codec<Everything> codec = Codec.of(Everything.class);
        assertThat(codec.decode(codec.encode(value))).isEqualTo(value);
    }

    @Property(seed = "12")
    void encodingsAgreeWithBouncyCastle(@ForAll("commons") Common value) {
        String time = DateTimeFormatter.ofPattern("uuuuMMddHHmmss.SSSSSSSSS")
                .withZone(ZoneOffset.UTC)
                .format(value.time);
        ASN1EncodableVector fields = new ASN1EncodableVector();
        fields.add(new DERUTF8String(value.text));
        fields.add(new ASN1Integer(new BigInteger(Long.toUnsignedString(value.serial))));
        fields.add(ASN1Boolean.getInstance(value.flag));
        fields.add(new ASN1Enumerated(value.colour.ordinal()));
        fields.add(
                new DERSequence(new ASN1Integer(value.amount.unscaledValue()), new ASN1Integer(value.amount.scale())));
        fields.add(new DERGeneralizedTime(time.replaceFirst("\\.0+$|0*$", "Z").getBytes(US_ASCII)));
        value.wrapped.ifPresent(number -> fields.add(new DERTaggedObject(true, 0, new ASN1Integer(number))));
        ASN1Integer[] members =
                value.members.stream().map(member -> new ASN1Integer(member)).toArray(ASN1Integer[]::new);
        fields.add(new DERTaggedObject(false, 1, new DERSet(members)));
        assertThat(Codec.of(Common.class).encode(value)).isEqualTo(DerPropertiesTest.der(new DERSequence(fields)));
    }

    @Property(seed = "13")
    void aRealHoldsExactlyTheValueOfItsDouble(@ForAll("doubles") double value) {
        byte[] der = Codec.of(double.class).encode(value);
        assertThat(List.of(Codec.of(double.class).decode(der))).isEqualTo(List.of(value));
        if (Double.isFinite(value) && value != 0) {
            int mantissaAt = 4 + (der[2] & 3);
            int exponent = new BigInteger(der, 3, mantissaAt - 3).intValueExact();
            BigInteger mantissa =
                    new BigInteger((der[2] & 0x40) == 0 ? 1 : -1, der, mantissaAt, der.length - mantissaAt);
            BigDecimal power = new BigDecimal(exponent < 0 ? "0.5" : "2").pow(Math.abs(exponent));
            assertThat(power.multiply(new BigDecimal(mantissa))).isEqualByComparingTo(new BigDecimal(value));
        }
    }

    @Property(seed = "14")
    void mutatedInputIsRefusedOrReencodedToTheSameBytes(
            @ForAll("everything") Everything value, @ForAll("mutations") List<Mutation> mutations) {
        Codec<Everything> codec = Codec.of(Everything.class);
        for (Mutation mutation : mutations) {
            byte[] input = mutation.apply(codec.encode(value));
            try {
                assertThat(codec.encode(codec.decode(input))).isEqualTo(input);
                Statistics.collect("accepted");
            } catch (DerException e) {
                // A cause would mean that something other than a deliberate check had failed.
                assertThat(e).hasNoCause();
                assertThat(e.offset()).isBetween(0, input.length);
                Statistics.collect("refused");
            }
        }
        Statistics.coverage(seen -> Stream.of("accepted", "refused")
                .forEach(outcome -> seen.check(outcome).percentage(share -> share > 10)));
    }
}
