package io.tightbeam.semp.internal.etf;

import io.tightbeam.der.internal.JavaType;
import io.tightbeam.semp.Term;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;

/** Finds out before any call whether a Java type can travel as a term. */
public final class Mappable {
    private static final int MAX_GENERIC_DEPTH = 12;
    private static final Set<Class<?>> CONTAINERS = Set.of(Optional.class, List.class, Set.class, Map.class);

    private Mappable() {}

    /** Throws {@link IllegalArgumentException} unless it can. */
    public static void check(JavaType type) {
        check(type, new HashSet<>());
    }

    private static void check(JavaType type, Set<JavaType> seen) {
        Class<?> raw = type.raw();
        if (!seen.add(type) || Term.class.isAssignableFrom(raw) || raw.isEnum() || Scalars.reader(raw) != null) {
            return;
        }
        if (type.depth() > MAX_GENERIC_DEPTH) {
            throw unsupported(raw.getTypeName());
        }
        if (CONTAINERS.contains(raw)) {
            if (raw == Set.class || raw == Map.class) {
                checkKey(type.argument(0));
            }
            check(type.argument(0), seen);
            check(type.argument(raw == Map.class ? 1 : 0), seen);
        } else if (raw.isRecord()) {
            Arrays.stream(raw.getRecordComponents()).forEach(each -> check(type.resolve(each.getGenericType()), seen));
        } else if (raw.isInterface() && raw.isSealed()) {
            List<JavaType> alternatives = alternatives(type);
            if (alternatives.stream()
                            .map(each -> Naming.of(each.raw()))
                            .distinct()
                            .count()
                    < alternatives.size()) {
                throw new IllegalArgumentException("Two alternatives of " + type + " have the same name; rename one");
            }
            alternatives.forEach(each -> check(each, seen));
        } else {
            throw unsupported(raw.getTypeName());
        }
    }

    /** Hash tables stay fast on a peer's colliding keys only if the keys are comparable. */
    private static void checkKey(JavaType key) {
        if (!Comparable.class.isAssignableFrom(key.raw())) {
            throw new IllegalArgumentException(
                    key + " cannot be a Set member or a Map key; use text, a number or an enum");
        }
    }

    /** Returns the records and enums under a sealed interface. */
    static List<JavaType> alternatives(JavaType type) {
        if (!type.raw().isInterface() || !type.raw().isSealed()) {
            return List.of(type);
        }
        return Arrays.stream(type.raw().getPermittedSubclasses())
                .flatMap(child -> alternatives(type.subtype(child)).stream())
                .distinct()
                .toList();
    }

    static IllegalArgumentException unsupported(String type) {
        return new IllegalArgumentException(
                type
                        + " has no Erlang term; use a Term, a record, an enum, a List, Set, Map or Optional, or a number, text or byte[]");
    }
}
