package io.tightbeam.apsl.internal.regex;

import java.util.stream.Collectors;

/** A pattern as it was written. */
public record Regex(String source, boolean ignoreCase) {
    /** Returns the pattern that matches just {@code text}. */
    public static Regex literal(String text) {
        return new Regex(
                text.codePoints()
                        .mapToObj(c -> Character.isLetterOrDigit(c)
                                ? Character.toString(c)
                                : "\\x{" + Integer.toHexString(c) + "}")
                        .collect(Collectors.joining()),
                false);
    }

    @Override
    public String toString() {
        return "/" + source + (ignoreCase ? "/i" : "/");
    }
}
