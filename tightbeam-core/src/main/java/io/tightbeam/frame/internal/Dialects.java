package io.tightbeam.frame.internal;

import java.util.List;
import java.util.Map;
import java.util.ServiceLoader;
import java.util.StringJoiner;

/** Finds a layer's part of a dialect by name. Modules supply theirs as {@link ServiceLoader} providers. */
public final class Dialects {
    /** A layer's part of a dialect. */
    public interface Named {
        /** The value of {@code tightbeam.dialect} that selects it. */
        String name();
    }

    private static final ClassValue<List<Named>> PROVIDERS = new ClassValue<>() {
        @Override
        protected List<Named> computeValue(Class<?> type) {
            return ServiceLoader.load(type, type.getClassLoader()).stream()
                    .map(provider -> (Named) provider.get())
                    .toList();
        }
    };

    /** The module for each dialect that core lacks, so that naming one without it can say what to add. */
    private static final Map<String, String> MODULES = Map.of("rs-0.17", "io.tightbeam:tightbeam-rust");

    private Dialects() {}

    public static <T extends Named> T find(Class<T> type, T standard, String name) {
        if (standard.name().equals(name)) {
            return standard;
        }
        StringJoiner known = new StringJoiner(", ").add(standard.name());
        for (Named dialect : PROVIDERS.get(type)) {
            if (dialect.name().equals(name)) {
                return type.cast(dialect);
            }
            known.add(dialect.name());
        }
        throw new IllegalArgumentException("Dialect '" + name + "' is not on the class path, which has: " + known
                + (MODULES.containsKey(name) ? "; add the dependency " + MODULES.get(name) : ""));
    }
}
