package io.tightbeam.spring.internal.properties;

import java.util.Map;
import java.util.Optional;

/** Matches names to map keys as loosely as Spring matches properties, since an environment variable has no dashes. */
public final class Keys {
    private Keys() {}

    public static <T> Optional<T> find(Map<String, T> entries, String name) {
        return Optional.ofNullable(entries.get(name))
                .or(() -> entries.entrySet().stream()
                        .filter(entry -> match(entry.getKey(), name))
                        .map(Map.Entry::getValue)
                        .findFirst());
    }

    public static boolean match(String key, String name) {
        return plain(key).equalsIgnoreCase(plain(name));
    }

    private static String plain(String name) {
        return name.replaceAll("[-_.]", "");
    }
}
