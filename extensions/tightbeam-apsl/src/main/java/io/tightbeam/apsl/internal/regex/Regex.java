package io.tightbeam.apsl.internal.regex;

import java.util.stream.Collectors;

/** A pattern as it was written. */
public record Regex(String source, boolean ignoreCase) {
    /** Returns the pattern that matches just {@code text}. */
    public static Regex literal(String text) {
        return new Regex(text.codePoints().mapToObj(Regex::escape).collect(Collectors.joining()), false);
    }

    @Override
    public String toString() {
        return "/" + source + (ignoreCase ? "/i" : "/");
    }

    private static String escape(int character) {
        if (character < ' ' || character > '~') {
            return "\\x{" + Integer.toHexString(character) + "}";
        }
        return ("\\/.*+?|^$()[]{}".indexOf(character) < 0 ? "" : "\\") + Character.toString(character);
    }
}
