package io.tightbeam.apsl.internal.regex;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.tightbeam.apsl.internal.model.Encoding;
import java.util.List;
import java.util.Random;
import java.util.function.Predicate;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The JDK's patterns are the oracle. */
class LanguageTest {
    private final Random random = new Random(7);

    private String pattern(int depth) {
        List<String> atoms = List.of("a", "b", "B", ".", "[ab]", "[^a]", "[a-c-]", "\\d", "\\W", "\\x61", "\\.", "😀");
        List<String> repeats = List.of("*", "+", "?", "{2}", "{1,3}", "{2,}");
        return switch (depth == 0 ? 0 : random.nextInt(4)) {
            case 0 -> atoms.get(random.nextInt(atoms.size()));
            case 1 -> pattern(depth - 1) + pattern(depth - 1);
            case 2 -> "(" + pattern(depth - 1) + "|" + pattern(depth - 1) + ")";
            default -> "(?:" + pattern(depth - 1) + ")" + repeats.get(random.nextInt(repeats.size()));
        };
    }

    @Test
    void matchesAndWritesWhatTheJdkMatches() {
        int[] alphabet = "abAc1-.\n😀".codePoints().toArray();
        int matched = 0;
        for (int round = 0; round < 300; round++) {
            boolean folded = round % 3 == 0;
            int flags = Pattern.DOTALL | (folded ? Pattern.CASE_INSENSITIVE : 0);
            Pattern wanted = Pattern.compile(pattern(3), flags);
            Pattern barred = Pattern.compile("a" + pattern(1), flags);
            Language language = Language.of(
                    List.of(new Regex(wanted.pattern(), folded), Encoding.UTF_8.repertoire()),
                    List.of(new Regex(barred.pattern(), folded)));
            Predicate<String> oracle =
                    wanted.asMatchPredicate().and(barred.asPredicate().negate());
            for (int i = 0; i < 60; i++) {
                int length = i % 6;
                String text = new String(
                        random.ints(length, 0, alphabet.length)
                                .map(at -> alphabet[at])
                                .toArray(),
                        0,
                        length);
                assertThat(language.contains(text))
                        .as("%s without %s on %s", wanted, barred, text)
                        .isEqualTo(oracle.test(text));
                if (language.contains(text) || language.sampler().hasLength(length)) {
                    matched++;
                    assertThat(language.sampler().sample(length, random))
                            .matches(oracle)
                            .satisfies(made -> assertThat(made.codePoints()).hasSize(length));
                }
            }
        }
        assertThat(matched).isGreaterThan(2000);
    }

    @Test
    void knowsWhichLengthsThereAreHoweverLong() {
        Sampler sampler =
                Language.of(List.of(new Regex("x(abc)*", false)), List.of()).sampler();

        assertThat(IntStream.range(999_998, 1_000_005).filter(sampler::hasLength))
                .containsExactly(1_000_000, 1_000_003);
    }

    @ParameterizedTest
    @ValueSource(strings = {"(a", "a)", "[a", "[b-a]", "*a", "a*?", "a{2,1}", "a{x}", "^a", "(?=a)", "(a)\\1", "\\b"})
    void refusesWhatIsMalformedOrNotRegular(String source) {
        assertThatThrownBy(() -> Language.of(List.of(new Regex(source, false)), List.of()))
                .hasMessageContaining("of /" + source + "/, expected");
    }
}
