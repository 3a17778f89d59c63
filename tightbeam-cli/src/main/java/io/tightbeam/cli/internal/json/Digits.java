package io.tightbeam.cli.internal.json;

import java.math.BigDecimal;

/** Prints numbers as people write them, and so that reading them back gives the same value. */
public final class Digits {
    /** Beyond this, zeros are harder to count than an exponent is to read, and a few bytes could fill a screen. */
    private static final int MAX_ZEROS = 24;

    private Digits() {}

    /** Returns the string form of {@code value}, with no exponent unless a number needs one. */
    public static String of(Object value) {
        String text = value.toString();
        if (!(value instanceof Number) || !text.contains("E")) {
            return text;
        }
        if (value instanceof BigDecimal decimal) {
            // The scale is part of a decimal, and 1E+3 written out would come back with another.
            return decimal.scale() >= 0 && isShort(decimal) ? decimal.toPlainString() : text;
        }
        BigDecimal real = new BigDecimal(text).stripTrailingZeros();
        return isShort(real) ? real.setScale(Math.max(1, real.scale())).toPlainString() : text;
    }

    private static boolean isShort(BigDecimal value) {
        return Math.max(-value.scale(), value.scale() - value.precision()) <= MAX_ZEROS;
    }
}
