package io.tightbeam.frame.internal;

import java.lang.reflect.Constructor;

/** Loads the package-private class through which a public package lends its internals to the rest of the runtime. */
public final class Bridges {
    private Bridges() {}

    public static <T> T load(Class<T> type, String implementation) {
        try {
            Constructor<? extends T> constructor =
                    Class.forName(implementation).asSubclass(type).getDeclaredConstructor();
            constructor.setAccessible(true);
            return constructor.newInstance();
        } catch (ReflectiveOperationException e) {
            throw new LinkageError("tightbeam-core is incomplete", e);
        }
    }
}
