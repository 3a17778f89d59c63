package io.tightbeam.crypto.internal;

import static java.util.Objects.requireNonNull;

import io.tightbeam.crypto.KeySource;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** Lets an extension read a {@link KeySource} in a format of its own. */
public final class SourceAccess {
    private static volatile @Nullable Function<KeySource, byte[]> reader;

    private SourceAccess() {}

    /** Called as {@link KeySource} is initialized, and so before there is one to read. */
    public static void lend(Function<KeySource, byte[]> own) {
        reader = own;
    }

    /** Returns the content, which is never empty and must not be changed. */
    public static byte[] read(KeySource source) {
        return requireNonNull(reader).apply(source);
    }
}
