package io.tightbeam.apsl.internal.regex;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Parses the regular part of the usual syntax. Throws {@link IllegalArgumentException} for the rest. */
final class RegexParser {
    private static final int MAX_NESTING = 50;
    private static final Pattern COUNTS = Pattern.compile("\\{(\\d{1,4})(,(\\d{1,4})?)?}");
    private static final Pattern CODE =
            Pattern.compile("x(\\p{XDigit}{2})|u(\\p{XDigit}{4})|x\\{(10\\p{XDigit}{4}|\\p{XDigit}{1,5})}");
    private static final Map<Integer, Node.Chars> CLASSES = Map.of(
            (int) 'd', Node.Chars.of("09"), (int) 'w', Node.Chars.of("09AZ__az"), (int) 's', Node.Chars.of("\t\r  "));

    private final Regex regex;
    private final String source;
    private int at;

    private RegexParser(Regex regex) {
        this.regex = regex;
        this.source = regex.source();
    }

    static Node parse(Regex regex) {
        RegexParser parser = new RegexParser(regex);
        Node node = parser.choice(0);
        if (parser.at < parser.source.length()) {
            throw parser.expected("'(' before this ')'");
        }
        return node;
    }

    private Node choice(int depth) {
        if (depth > MAX_NESTING) {
            throw expected("at most " + MAX_NESTING + " levels of groups");
        }
        List<Node> alternatives = new ArrayList<>();
        do {
            List<Node> parts = new ArrayList<>();
            while (at < source.length() && !sees("|") && !sees(")")) {
                parts.add(repeated(atom(depth)));
            }
            alternatives.add(new Node.Sequence(parts));
        } while (takes("|"));
        return new Node.Choice(alternatives);
    }

    private Node repeated(Node atom) {
        if (takes("*")) {
            return new Node.Repeat(atom, 0, Node.UNBOUNDED);
        } else if (takes("+")) {
            return new Node.Repeat(atom, 1, Node.UNBOUNDED);
        } else if (takes("?")) {
            return new Node.Repeat(atom, 0, 1);
        } else if (!sees("{")) {
            return atom;
        }
        Matcher counts = COUNTS.matcher(source).region(at, source.length());
        if (!counts.lookingAt()) {
            throw expected("{n}, {n,} or {n,m} with counts below 10000");
        }
        int min = Integer.parseInt(counts.group(1));
        int max = counts.group(2) == null
                ? min
                : counts.group(3) == null ? Node.UNBOUNDED : Integer.parseInt(counts.group(3));
        if (max != Node.UNBOUNDED && max < min) {
            throw expected("the smaller count first");
        }
        at = counts.end();
        return new Node.Repeat(atom, min, max);
    }

    private Node atom(int depth) {
        if (takes("(?:") || takes("(")) {
            Node group = choice(depth + 1);
            if (!takes(")")) {
                throw expected("')'");
            }
            return group;
        } else if (sees("^") || sees("$")) {
            throw expected("no anchor, as a pattern matches the whole value; escape it to mean the character");
        } else if ("*+?{".indexOf(source.charAt(at)) >= 0) {
            throw expected("something to repeat; look-around and lazy repeats are not supported");
        } else if (takes(".")) {
            return Node.ANY;
        }
        return takes("[") ? set() : folded(single());
    }

    private Node.Chars set() {
        boolean negated = takes("^");
        List<Node.Range> ranges = new ArrayList<>();
        do {
            List<Node.Range> from = single().ranges();
            if (!sees("-]") && takes("-")) {
                List<Node.Range> to = single().ranges();
                if (!isOne(from)
                        || !isOne(to)
                        || to.get(0).first() < from.get(0).first()) {
                    throw expected("a range from a lower character to a higher one");
                }
                ranges.add(new Node.Range(from.get(0).first(), to.get(0).first()));
            } else {
                ranges.addAll(from);
            }
        } while (!takes("]"));
        Node.Chars chars = folded(new Node.Chars(ranges));
        return negated ? chars.negated() : chars;
    }

    private static boolean isOne(List<Node.Range> ranges) {
        return ranges.size() == 1 && ranges.get(0).first() == ranges.get(0).last();
    }

    private Node.Chars single() {
        if (!takes("\\")) {
            return one(next());
        }
        Matcher code = CODE.matcher(source).region(at, source.length());
        if (code.lookingAt()) {
            at = code.end();
            return one(Integer.parseInt(code.group().substring(1).replaceAll("[{}]", ""), 16));
        }
        int escaped = next();
        Node.Chars named = CLASSES.get(Character.toLowerCase(escaped));
        int control = "nrtf0".indexOf(escaped);
        if (named != null) {
            return Character.isUpperCase(escaped) ? named.negated() : named;
        } else if (control >= 0) {
            return one("\n\r\t\f\0".charAt(control));
        } else if (Character.isLetterOrDigit(escaped)) {
            at--;
            throw expected("\\d, \\w, \\s, \\n, \\r, \\t, \\xHH, \\x{H} or punctuation after the backslash");
        }
        return one(escaped);
    }

    private int next() {
        if (at == source.length()) {
            throw expected("']'");
        }
        int codePoint = source.codePointAt(at);
        at += Character.charCount(codePoint);
        return codePoint;
    }

    private static Node.Chars one(int codePoint) {
        return new Node.Chars(List.of(new Node.Range(codePoint, codePoint)));
    }

    private Node.Chars folded(Node.Chars chars) {
        return regex.ignoreCase() ? chars.inEitherCase() : chars;
    }

    private boolean sees(String text) {
        return source.startsWith(text, at);
    }

    private boolean takes(String text) {
        boolean seen = sees(text);
        at += seen ? text.length() : 0;
        return seen;
    }

    private IllegalArgumentException expected(String what) {
        return new IllegalArgumentException("At character " + (at + 1) + " of " + regex + ", expected " + what);
    }
}
