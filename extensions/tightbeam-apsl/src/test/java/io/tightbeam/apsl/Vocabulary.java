package io.tightbeam.apsl;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.ByteArrayOutputStream;
import java.util.List;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Writes a module as one byte a token. A changed letter is nearly always a syntax error, while a changed token often
 * gets as far as the compiler.
 */
final class Vocabulary {
    private static final Pattern TOKEN = Pattern.compile("[bx]?'[^']*'|\"[^\"]*\"|//|/\\S+/i?|\\w+|[<>!=]=|\\S");

    private final List<String> tokens;

    /** Knows the tokens of these texts, in the order in which they first come. */
    Vocabulary(String... texts) {
        tokens = Stream.of(texts).flatMap(Vocabulary::split).distinct().toList();
        assertThat(tokens).hasSizeLessThanOrEqualTo(256);
    }

    private static Stream<String> split(String text) {
        return TOKEN.matcher(text).results().map(MatchResult::group);
    }

    byte[] encode(String text) {
        ByteArrayOutputStream out = new ByteArrayOutputStream();
        split(text).forEach(token -> out.write(tokens.indexOf(token)));
        return out.toByteArray();
    }

    String decode(byte[] bytes) {
        return IntStream.range(0, bytes.length)
                .mapToObj(i -> tokens.get((bytes[i] & 0xff) % tokens.size()))
                .collect(Collectors.joining(" "));
    }
}
