package io.tightbeam.apsl.internal.regex;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;

/** The syntax tree of a pattern. */
sealed interface Node {
    int UNBOUNDED = -1;
    Chars ANY = new Chars(List.of(new Range(0, Character.MAX_CODE_POINT)));

    record Range(int first, int last) {}

    record Chars(List<Range> ranges) implements Node {
        /** Takes the first and the last character of each range in turn. */
        static Chars of(String pairs) {
            return new Chars(IntStream.range(0, pairs.length() / 2)
                    .mapToObj(i -> new Range(pairs.charAt(2 * i), pairs.charAt(2 * i + 1)))
                    .toList());
        }

        boolean contains(int codePoint) {
            for (Range range : ranges) {
                if (codePoint >= range.first() && codePoint <= range.last()) {
                    return true;
                }
            }
            return false;
        }

        Chars negated() {
            List<Range> gaps = new ArrayList<>();
            int next = 0;
            for (Range range : ranges.stream()
                    .sorted(Comparator.comparingInt(Range::first))
                    .toList()) {
                if (range.first() > next) {
                    gaps.add(new Range(next, range.first() - 1));
                }
                next = Math.max(next, range.last() + 1);
            }
            if (next <= Character.MAX_CODE_POINT) {
                gaps.add(new Range(next, Character.MAX_CODE_POINT));
            }
            return new Chars(gaps);
        }

        Chars inEitherCase() {
            List<Range> all = new ArrayList<>(ranges);
            IntStream.rangeClosed('a', 'z')
                    .filter(lower -> contains(lower) || contains(Character.toUpperCase(lower)))
                    .flatMap(lower -> IntStream.of(lower, Character.toUpperCase(lower)))
                    .forEach(letter -> all.add(new Range(letter, letter)));
            return new Chars(all);
        }
    }

    record Sequence(List<Node> parts) implements Node {}

    record Choice(List<Node> alternatives) implements Node {}

    record Repeat(Node body, int min, int max) implements Node {}
}
