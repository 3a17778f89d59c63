package io.tightbeam.der.internal;

import java.util.Optional;
import java.util.OptionalDouble;
import java.util.OptionalInt;
import java.util.OptionalLong;
import org.jspecify.annotations.Nullable;

/** The JDK's four optional classes, which share no interface. */
enum OptionalKind {
    OBJECT,
    INT,
    LONG,
    DOUBLE;

    /** Returns null if {@code type} is none of them. */
    static @Nullable OptionalKind of(Class<?> type) {
        if (type == OptionalInt.class) {
            return INT;
        }
        if (type == OptionalLong.class) {
            return LONG;
        }
        if (type == OptionalDouble.class) {
            return DOUBLE;
        }
        return type == Optional.class ? OBJECT : null;
    }

    JavaType content(JavaType optional) {
        return switch (this) {
            case OBJECT -> optional.argument(0);
            case INT -> JavaType.of(int.class);
            case LONG -> JavaType.of(long.class);
            case DOUBLE -> JavaType.of(double.class);
        };
    }

    Object wrap(@Nullable Object value) {
        return switch (this) {
            case OBJECT -> Optional.ofNullable(value);
            case INT -> value == null ? OptionalInt.empty() : OptionalInt.of((Integer) value);
            case LONG -> value == null ? OptionalLong.empty() : OptionalLong.of((Long) value);
            case DOUBLE -> value == null ? OptionalDouble.empty() : OptionalDouble.of((Double) value);
        };
    }

    static @Nullable Object unwrap(Object optional) {
        if (optional instanceof OptionalInt number) {
            return number.isPresent() ? number.getAsInt() : null;
        }
        if (optional instanceof OptionalLong number) {
            return number.isPresent() ? number.getAsLong() : null;
        }
        if (optional instanceof OptionalDouble number) {
            return number.isPresent() ? number.getAsDouble() : null;
        }
        return ((Optional<?>) optional).orElse(null);
    }
}
