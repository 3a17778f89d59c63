package io.tightbeam.apsl.internal.wire;

import io.tightbeam.apsl.Plugin;
import io.tightbeam.apsl.internal.model.Mismatch;
import io.tightbeam.apsl.internal.syntax.Literals;
import java.util.function.Supplier;

/** Calls plug-ins, which refuse a value or some input by {@link IllegalArgumentException}. */
final class Plugins {
    private Plugins() {}

    static <T> T call(Plugin plugin, Supplier<T> work) {
        try {
            return work.get();
        } catch (IllegalArgumentException e) {
            // Its reason may well quote what the peer sent.
            throw new Mismatch(Literals.oneLine("in " + plugin.name() + ", " + e.getMessage()));
        }
    }
}
