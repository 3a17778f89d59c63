package io.tightbeam.internal.util;

import java.time.Duration;

/** Argument checks that name the setting, the value given and the values allowed. */
public final class Checks {
    private static final Duration LONGEST = Duration.ofDays(365);

    private Checks() {}

    public static int range(String name, int value, int min, int max) {
        if (value < min || value > max) {
            String allowed = max == Integer.MAX_VALUE ? "at least " + min : min + " to " + max;
            throw new IllegalArgumentException(name + " is " + value + " but must be " + allowed);
        }
        return value;
    }

    public static long positive(String name, long value) {
        if (value < 1) {
            throw new IllegalArgumentException(name + " is " + value + " but must be positive");
        }
        return value;
    }

    public static Duration positive(String name, Duration value) {
        if (value.isNegative() || value.isZero() || value.compareTo(LONGEST) > 0) {
            throw new IllegalArgumentException(name + " is " + value + " but must be above zero and at most a year");
        }
        return value;
    }
}
