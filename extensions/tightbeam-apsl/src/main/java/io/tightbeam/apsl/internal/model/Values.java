package io.tightbeam.apsl.internal.model;

import io.tightbeam.apsl.Bits;
import io.tightbeam.apsl.internal.regex.Regex;
import io.tightbeam.apsl.internal.syntax.Literals;
import java.math.BigInteger;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** AMSL's values are Boolean, BigInteger, String, {@link Bits}, {@link Regex}, List, Map and {@link #NULL}. */
public final class Values {
    /** AMSL's {@code null}, and the value of an empty Optional. */
    public static final Object NULL = Optional.empty();

    /** The most that one message may hold. */
    public static final int MAX_BYTES = 16 << 20;

    public static final int MAX_BITS = 8 * MAX_BYTES;
    public static final int MAX_VALUES = 1_000_000;

    private static final int BRIEF = 60;

    private Values() {}

    public static boolean isNull(Object value) {
        return NULL.equals(value);
    }

    public static <T> T as(Class<T> type, String what, Object value) {
        if (!type.isInstance(value)) {
            throw Mismatch.expected(what, value);
        }
        return type.cast(value);
    }

    public static BigInteger integer(Object value) {
        return as(BigInteger.class, "an integer", value);
    }

    public static boolean bool(Object value) {
        return as(Boolean.class, "true or false", value);
    }

    /** Turns what Java code would write into a value. */
    public static Object ofJava(@Nullable Object value) {
        if (value instanceof Long || value instanceof Integer || value instanceof Short || value instanceof Byte) {
            return BigInteger.valueOf(((Number) value).longValue());
        } else if (value instanceof byte[] bytes) {
            return Bits.of(bytes);
        } else if (value instanceof Optional<?> optional) {
            return ofJava(optional.orElse(null));
        }
        return value == null ? NULL : value;
    }

    /** Writes a value in printable ASCII. */
    public static String show(Object value) {
        if (value instanceof String text) {
            return Literals.quote(text);
        } else if (value instanceof Map<?, ?> fields) {
            return fields.entrySet().stream()
                    .map(field -> field.getKey() + "=" + show(ofJava(field.getValue())))
                    .collect(Collectors.joining(", ", "{", "}"));
        } else if (value instanceof List<?> elements) {
            return elements.stream().map(Values::ofJava).map(Values::show).collect(Collectors.joining(", ", "[", "]"));
        }
        return isNull(value) ? "null" : value.toString();
    }

    public static String brief(Object value) {
        String shown = show(value instanceof Bits bits && bits.length() > 8 * BRIEF ? bits.slice(0, 8 * BRIEF) : value);
        return shown.length() > BRIEF ? shown.substring(0, BRIEF) + "..." : shown;
    }
}
