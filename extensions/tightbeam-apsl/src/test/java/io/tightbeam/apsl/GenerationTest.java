package io.tightbeam.apsl;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.math.BigInteger;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class GenerationTest extends Specs {
    private static final String WIDE = "\ntype Wide is Integer(min=0, max=2^40) default Wide as BigEndian(length=48)";

    private List<Object> draw(String text, String path, Generation generation) {
        MessageGenerator generator = amsl(text + WIDE).generator(3, generation);
        return Stream.generate(() -> generator.next("M").get(path)).limit(300).toList();
    }

    private List<Object> draw(String text, String path) {
        return draw(text, path, Generation.defaults());
    }

    @Test
    void boundsOfNumbersAndSizesComeUpAndSoDoesTheRest() {
        assertThat(draw(
                        "message M with a is Integer(min=-2^62, max=2^64) as BigEndian(length=72, signed=true) end",
                        "a"))
                .contains(
                        BigInteger.TWO.pow(62).negate(),
                        BigInteger.ZERO,
                        BigInteger.ONE.negate(),
                        BigInteger.TWO.pow(64))
                .satisfies(all -> assertThat(new HashSet<>(all)).hasSizeGreaterThan(150));
        assertThat(draw(
                        "message M with a is Text(min_count=2, max_count=900, charset='ascii') as CountPrefixText(count_codec=U8) end",
                        "a"))
                .map(text -> ((String) text).length())
                .contains(2, 9, 255);
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "n is Wide  x is Optional(subject=Byte, is_empty=n != 4242)",
                "n is Wide  x is Optional(subject=Byte, is_empty=3 * n + 1 != 3000000022)",
                "n is Wide  x is Optional(subject=Byte, is_empty=n % 50 != 17)",
                "m is Wide(max=2^30)  n is Wide  x is Optional(subject=Byte, is_empty=n != m + 5)",
                "n is Text(count=6)  x is Optional(subject=Byte, is_empty=n != 'sesame')",
                "h is Head  x is Optional(subject=Byte, is_empty=h.n != 4242)",
                "n is Wide  x is Tail(key=n - 1)"
            })
    void aFieldThatHangsOnOneValueInMillionsIsOftenPresent(String fields) {
        String text = "message M with " + fields
                + " end record Head with n is Wide end record Tail(key) with x is Optional(subject=Byte, is_empty=key != 77777) end";

        assertThat(draw(text, fields.contains("Tail") ? "x.x" : "x"))
                .filteredOn(BigInteger.class::isInstance)
                .hasSizeBetween(50, 250);
    }

    @Test
    void aLengthFieldReachesItsWidestFormWithoutAHugeMessage() {
        MessageGenerator generator = Specification.bundled("websocket").generator(0);

        List<Message> frames =
                Stream.generate(() -> generator.next("ClientBinary")).limit(100).toList();

        assertThat(frames)
                .map(frame -> frame.get("frame.length64"))
                .contains(BigInteger.valueOf(65_536), Optional.empty());
        assertThat(frames).allMatch(frame -> frame.bytes().length < 300_000);
    }

    @Test
    void unionsFavourOptionsWithMoreToVaryUnlessToldTheWeights() {
        String text = """
                record Big with a is Byte b is Byte c is Byte d is Byte e is Byte f is Byte g is Byte h is Byte end
                union U tagged Byte of 0 %s tags small is Byte  1 tags big is Big  2 weight 0 tags never is Byte end
                message M with u is U as TagPrefixUnion end""";
        Predicate<Object> small = union -> ((Map<?, ?>) union).containsKey("small");

        assertThat(draw(text.formatted(""), "u"))
                .noneMatch(union -> union.toString().contains("never"))
                .filteredOn(small)
                .hasSizeBetween(15, 50);
        assertThat(draw(text.formatted("weight 81"), "u")).filteredOn(small).hasSizeBetween(250, 290);
    }

    @Test
    void overridesReachAFieldAPathOrAType() {
        String text = """
                type Name is Text(count=3, pattern=/[a-z]+/)
                record User with name is Name  age is Byte end
                message M with first is User  second is User  others is List(element=Wide, count=1) end""";
        Generation generation = Generation.defaults()
                .set("Name", "any")
                .set("M.second.name", "bob")
                .prefer("User.age", "200", 201)
                .using("M.others", random -> 5 + random.nextInt(2));

        assertThat(draw(text, "first.name", generation)).containsOnly("any");
        assertThat(draw(text, "second.name", generation)).containsOnly("bob");
        assertThat(draw(text, "first.age", generation))
                .filteredOn(age -> Set.of("200", "201").contains(age.toString()))
                .hasSizeBetween(120, 180);
        assertThat(draw(text, "others.0", generation)).map(Object::toString).containsOnly("5", "6");
        assertThatThrownBy(() -> draw(text, "first", generation.set("User.nmae", "x")))
                .hasMessage("Unknown field 'nmae'; expected name or age");
        assertThatThrownBy(() -> draw(text, "first", generation.set("User.age", 256)))
                .hasMessageContaining("in the value given for User.age, expected at most 255");
    }

    @Test
    void contradictoryRefinementsAreReportedWithTheirPlace() {
        assertThatThrownBy(() -> draw("\nmessage M with a is Text(count=3, pattern=/(ab)*/) end", "a"))
                .isInstanceOf(SpecificationException.class)
                .hasMessageContainingAll("m.amsl:2:9: No M could be made", "a: expected some value to fit");
    }

    @Test
    void anInvalidMessageBreaksOneFieldAndOnlyAStrictOneIfAnyIs() {
        String text =
                "message M with %s a is Byte(max=9)  b is Byte(value=3) end message N with a is Byte(value=10)  b is Byte end";
        MessageGenerator any = amsl(text.formatted("")).generator(0);
        MessageGenerator strict = amsl(text.formatted("strict")).generator(0);

        assertThat(Stream.generate(() -> any.nextInvalid("M")).limit(50).toList())
                .allMatch(bytes -> bytes[0] > 9 != (bytes[1] != 3) && bytes[0] != 10)
                .anyMatch(bytes -> bytes[1] != 3);
        assertThat(Stream.generate(() -> strict.nextInvalid("M")).limit(50))
                .allMatch(bytes -> bytes[0] > 10 && bytes[1] == 3);
        assertThatThrownBy(() -> strict.nextInvalid("N")).hasMessageStartingWith("No field of N can be broken");
    }
}
