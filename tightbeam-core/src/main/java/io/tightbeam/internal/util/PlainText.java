package io.tightbeam.internal.util;

/** Keeps text that others wrote from breaking or disguising a line. */
public final class PlainText {
    private PlainText() {}

    /** Returns {@code text} with each character that is not plain written as its code point in braces. */
    public static String escape(String text) {
        StringBuilder escaped = new StringBuilder();
        text.codePoints().forEach(point -> {
            if (isPlain(point)) {
                escaped.appendCodePoint(point);
            } else {
                escaped.append("\\u{").append(Integer.toHexString(point)).append('}');
            }
        });
        return escaped.toString();
    }

    public static boolean isPlain(int point) {
        return switch (Character.getType(point)) {
            case Character.CONTROL,
                    Character.FORMAT,
                    Character.SURROGATE,
                    Character.LINE_SEPARATOR,
                    Character.PARAGRAPH_SEPARATOR -> false;
            default -> true;
        };
    }
}
