package io.tightbeam.spring.internal.actuator;

import java.util.Locale;

/** How core's values read in endpoints and metrics. */
final class Labels {
    private Labels() {}

    static String of(Enum<?> constant) {
        return constant.name().toLowerCase(Locale.ROOT).replace('_', '-');
    }

    /** Returns basis points as a share from 0 to 1. */
    static double share(double basisPoints) {
        return basisPoints / 10_000;
    }
}
