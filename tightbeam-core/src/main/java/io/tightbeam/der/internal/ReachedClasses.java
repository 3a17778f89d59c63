package io.tightbeam.der.internal;

import java.lang.reflect.GenericArrayType;
import java.lang.reflect.ParameterizedType;
import java.lang.reflect.Type;
import java.lang.reflect.TypeVariable;
import java.lang.reflect.WildcardType;
import java.util.Collections;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.Set;
import java.util.stream.Stream;

/** Collects the classes that a message's type is made of, so that their annotations can be read. */
final class ReachedClasses {
    private final Set<Class<?>> classes = new LinkedHashSet<>();
    private final Set<Type> inspected = new HashSet<>();

    /** Adds a type whose components the caller visits itself. Its type arguments count even if no component uses them. */
    void add(JavaType type) {
        classes.add(type.raw());
        type.arguments().forEach(this::addWithContents);
    }

    /** Adds a type that has no shape to visit, such as one with a custom codec, and whatever it may hold. */
    void addWithContents(JavaType type) {
        inspect(type.raw());
        type.arguments().forEach(this::addWithContents);
    }

    Set<Class<?>> all() {
        return Collections.unmodifiableSet(classes);
    }

    private void inspect(Type type) {
        if (!inspected.add(type)) {
            return;
        }
        if (type instanceof ParameterizedType generic) {
            inspect(generic.getRawType());
            Stream.of(generic.getActualTypeArguments()).forEach(this::inspect);
        } else if (type instanceof WildcardType wildcard) {
            inspect(wildcard.getUpperBounds()[0]);
        } else if (type instanceof TypeVariable<?> variable) {
            inspect(variable.getBounds()[0]);
        } else if (type instanceof GenericArrayType array) {
            inspect(array.getGenericComponentType());
        } else if (type instanceof Class<?> plain) {
            classes.add(plain);
            if (plain.isRecord()) {
                Stream.of(plain.getRecordComponents()).forEach(component -> inspect(component.getGenericType()));
            } else if (plain.isSealed()) {
                Stream.of(plain.getPermittedSubclasses()).forEach(this::inspect);
            } else if (plain.isArray()) {
                inspect(plain.getComponentType());
            }
        }
    }
}
