package io.tightbeam.der;

import java.lang.reflect.Type;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;

/** Codecs for types that have no encoding of their own and cannot carry {@link EncodedWith}. Immutable. */
public final class Codecs {
    private static final Codecs NONE = new Codecs(List.of());

    private final List<Map.Entry<Type, Codec<?>>> entries;

    private Codecs(List<Map.Entry<Type, Codec<?>>> entries) {
        this.entries = entries;
    }

    /** Returns the registry that has no codec. */
    public static Codecs none() {
        return NONE;
    }

    /** Returns a copy in which {@code codec} encodes {@code type}. */
    public <T> Codecs with(Class<T> type, Codec<T> codec) {
        return with((Type) type, codec);
    }

    /** Returns a copy in which {@code codec} encodes a generic type. Nothing checks that the two fit. */
    public Codecs with(Type type, Codec<?> codec) {
        List<Map.Entry<Type, Codec<?>>> more = new ArrayList<>(entries);
        more.add(Map.entry(type, codec));
        return new Codecs(List.copyOf(more));
    }
}
