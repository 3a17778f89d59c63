package io.tightbeam.semp.internal;

import java.lang.annotation.Annotation;
import java.lang.reflect.Method;
import java.util.Arrays;
import java.util.stream.Stream;

/** Finds annotated methods wherever a class may have inherited them from. */
public final class Methods {
    private Methods() {}

    /** Returns those of {@code type}, its superclasses and its interfaces, with a method before those it overrides. */
    public static Stream<Method> annotated(Class<?> type, Class<? extends Annotation> annotation) {
        return lineage(type)
                .distinct()
                .flatMap(each -> Arrays.stream(each.getDeclaredMethods()))
                .filter(method -> method.isAnnotationPresent(annotation) && !method.isBridge());
    }

    private static Stream<Class<?>> lineage(Class<?> type) {
        Stream<Class<?>> parents =
                Stream.concat(Stream.ofNullable(type.getSuperclass()), Arrays.stream(type.getInterfaces()));
        return Stream.concat(Stream.of(type), parents.flatMap(Methods::lineage));
    }
}
