package io.tightbeam.semp;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.tightbeam.semp.internal.etf.EtfReader;
import io.tightbeam.semp.internal.etf.EtfWriter;
import java.math.BigInteger;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class EtfTest {
    private static Term read(String hex) {
        return EtfReader.read(HexFormat.of().parseHex(hex.replace(" ", "")), size -> {});
    }

    private static String write(Object value) {
        return HexFormat.of().formatHex(EtfWriter.write(Term.of(value)));
    }

    @Test
    void writesEachKindInItsShortestForm() {
        assertThat(write(255)).isEqualTo("8361ff");
        assertThat(write(-1)).isEqualTo("8362ffffffff");
        assertThat(write(Integer.MIN_VALUE)).isEqualTo("836280000000");
        assertThat(write(1L << 31)).isEqualTo("836e040000000080");
        assertThat(write(-(1L << 32))).isEqualTo("836e05010000000001");
        assertThat(write(1.5)).isEqualTo("83463ff8000000000000");
        assertThat(write("é")).isEqualTo("836d00000002c3a9");
        assertThat(write(List.of())).isEqualTo("836a");
        assertThat(write(List.of(1, 2))).isEqualTo("836b00020102");
        assertThat(write(List.of(256))).isEqualTo("836c0000000162000001006a");
        assertThat(write(Map.of(new Term.Atom("b"), 1, new Term.Atom("a"), 2)))
                .isEqualTo("83740000000277016161027701626101");
    }

    @Test
    void readsAllFourFormsOfAnAtom() {
        assertThat(List.of(read("83 64 0001 e9"), read("83 73 01 e9"), read("83 76 0002 c3a9"), read("83 77 02 c3a9")))
                .containsOnly(new Term.Atom("é"));
    }

    @Test
    void keepsAnIntegerKeyApartFromTheEqualFloat() {
        assertThat(((Term.MapOf) read("83 74 00000002 6101 6a 463ff0000000000000 6a")).entries())
                .hasSize(2);
    }

    @ParameterizedTest
    @CsvSource({
        "82 6a, version",
        "83, cut short",
        "83 6a 6a, bytes follow",
        "83 6d ffffffff, past the end",
        "83 6c 7fffffff 6a, past the end",
        "83 74 ffffffff 6a6a, past the end",
        "83 69 7fffffff, past the end",
        "83 6f 00000401 00, more than 1024 bytes",
        "83 6e 01 02 01, sign",
        "83 6c 00000001 6101 6102, improper",
        "83 74 00000002 770161 6a 64000161 6a, repeats a key",
        "83 77 01 ff, UTF-8",
        "83 46 7ff8000000000000, NaN",
        "83 50 7fffffff 789c, tag 80",
        "83 58 770161 000000000000000000000000, tag 88",
        "83 71 770161 770162 6100, tag 113",
        "83 4d 00000001 01 80, tag 77"
    })
    void refusesWhatIsMalformedOrNotData(String hex, String problem) {
        assertThatThrownBy(() -> read(hex))
                .isInstanceOf(IllegalArgumentException.class)
                .hasMessageContaining(problem);
    }

    @Test
    void readsAndWritesAHundredLevelsAndNoMore() {
        Term deepest = read("83" + "6801".repeat(100) + "6a");
        assertThat(write(deepest)).hasSize(404);
        assertThatThrownBy(() -> write(new Term.Tuple(List.of(deepest)))).hasMessageContaining("100 deep");
        assertThatThrownBy(() -> read("83" + "6801".repeat(101) + "6a")).hasMessageContaining("100 deep");
        assertThatThrownBy(() -> read("83" + "6801".repeat(1_000_000))).hasMessageContaining("100 deep");
    }

    @Test
    void asksForMemoryBeforeItBuildsElements() {
        byte[] many = HexFormat.of().parseHex("836c000f4240" + "6800".repeat(1_000_000) + "6a");
        AtomicLong asked = new AtomicLong();
        assertThatThrownBy(() -> EtfReader.read(many, size -> {
                    if (asked.addAndGet(size) > 10_000) {
                        throw new IllegalStateException("full");
                    }
                }))
                .hasMessage("full");
    }

    @Test
    void anyTermSurvivesAndAnyDamageIsRefusedOrReadAsATerm() {
        Random random = new Random(10);
        int refused = 0;
        for (int i = 0; i < 3000; i++) {
            Term term = any(random, 4);
            byte[] bytes = EtfWriter.write(term);
            assertThat(EtfReader.read(bytes, size -> {})).isEqualTo(term);
            bytes[random.nextInt(bytes.length)] = (byte) random.nextInt();
            try {
                Term other = EtfReader.read(bytes, size -> {});
                assertThat(EtfReader.read(EtfWriter.write(other), size -> {})).isEqualTo(other);
            } catch (IllegalArgumentException e) {
                refused++;
            }
        }
        assertThat(refused).isBetween(500, 2900);
    }

    private static Term any(Random random, int depth) {
        Supplier<List<Term>> some = () -> Stream.generate(() -> any(random, depth - 1))
                .limit(random.nextInt(4))
                .toList();
        return switch (random.nextInt(depth == 0 ? 5 : 8)) {
            case 0 -> new Term.Atom("aé✓".repeat(random.nextInt(85)));
            case 1 -> Term.of(random.nextInt(600) - 200);
            case 2 ->
                Term.of(new BigInteger(random.nextInt(2200), random)
                        .subtract(BigInteger.ONE.shiftLeft(random.nextInt(70))));
            case 3 -> Term.of(random.nextGaussian());
            case 4 -> Term.of(new BigInteger(80, random).toByteArray());
            case 5 -> new Term.Tuple(some.get());
            case 6 -> new Term.ListOf(some.get());
            default ->
                new Term.MapOf(some.get().stream()
                        .distinct()
                        .collect(Collectors.toMap(key -> key, key -> any(random, depth - 1))));
        };
    }
}
