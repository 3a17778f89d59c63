package io.tightbeam.system.library;

import java.util.Locale;
import org.springframework.stereotype.Component;

/** A library with a component of its own, which would stop any hive that took it for a bean. */
@Component
public final class Capitals {
    Capitals() {
        throw new IllegalStateException("A library was scanned for beans");
    }

    public static String of(String text) {
        return text.toUpperCase(Locale.ROOT);
    }
}
