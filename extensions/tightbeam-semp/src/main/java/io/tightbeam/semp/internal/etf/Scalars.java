package io.tightbeam.semp.internal.etf;

import io.tightbeam.internal.util.Checks;
import io.tightbeam.semp.Term;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.time.Instant;
import java.time.LocalDate;
import java.util.Map;
import java.util.OptionalDouble;
import java.util.OptionalInt;
import java.util.OptionalLong;
import java.util.UUID;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** The Java types that are one term with nothing inside. */
final class Scalars {
    /** Parsing a decimal takes quadratic time, and arithmetic on one with a vast exponent takes for ever. */
    private static final int MAX_TEXT = 2000;

    private static final Map<Class<?>, Function<Term, Object>> READERS = Map.ofEntries(
            Map.entry(Boolean.class, Scalars::truth),
            Map.entry(Byte.class, term -> integer(term).byteValueExact()),
            Map.entry(Short.class, term -> integer(term).shortValueExact()),
            Map.entry(Integer.class, term -> integer(term).intValueExact()),
            Map.entry(Long.class, term -> integer(term).longValueExact()),
            Map.entry(BigInteger.class, Scalars::integer),
            Map.entry(Character.class, term ->
                    (char) Checks.range("char", integer(term).intValueExact(), 0, Character.MAX_VALUE)),
            Map.entry(Double.class, Scalars::real),
            Map.entry(Float.class, term -> (float) new Term.Real((float) real(term)).value()),
            Map.entry(String.class, Scalars::text),
            Map.entry(byte[].class, Scalars::bytes),
            Map.entry(ByteBuffer.class, term -> ByteBuffer.wrap(bytes(term))),
            Map.entry(BigDecimal.class, Scalars::decimal),
            Map.entry(UUID.class, term -> UUID.fromString(text(term))),
            Map.entry(Instant.class, term -> Instant.parse(text(term))),
            Map.entry(LocalDate.class, term -> LocalDate.parse(text(term))),
            Map.entry(Duration.class, term -> Duration.parse(text(term))),
            Map.entry(
                    OptionalInt.class,
                    term -> term.equals(Naming.UNDEFINED)
                            ? OptionalInt.empty()
                            : OptionalInt.of(integer(term).intValueExact())),
            Map.entry(
                    OptionalLong.class,
                    term -> term.equals(Naming.UNDEFINED)
                            ? OptionalLong.empty()
                            : OptionalLong.of(integer(term).longValueExact())),
            Map.entry(
                    OptionalDouble.class,
                    term -> term.equals(Naming.UNDEFINED) ? OptionalDouble.empty() : OptionalDouble.of(real(term))));

    private Scalars() {}

    /** Returns how to read {@code type}, or null if it is no scalar. The function throws if the term does not fit. */
    static @Nullable Function<Term, Object> reader(Class<?> type) {
        return READERS.get(type);
    }

    static Term write(Object value) {
        if (value instanceof Boolean) {
            return new Term.Atom(value.toString());
        }
        if (value instanceof BigInteger big) {
            return new Term.Int(big);
        }
        if (value instanceof Long || value instanceof Integer || value instanceof Short || value instanceof Byte) {
            return new Term.Int(BigInteger.valueOf(((Number) value).longValue()));
        }
        if (value instanceof Character character) {
            return write((int) character);
        }
        if (value instanceof Double || value instanceof Float) {
            return new Term.Real(((Number) value).doubleValue());
        }
        if (value instanceof byte[] bytes) {
            return new Term.Binary(bytes);
        }
        if (value instanceof ByteBuffer buffer) {
            byte[] bytes = new byte[buffer.remaining()];
            buffer.duplicate().get(bytes);
            return new Term.Binary(bytes);
        }
        if (value instanceof OptionalInt optional) {
            return optional.isPresent() ? write(optional.getAsInt()) : Naming.UNDEFINED;
        }
        if (value instanceof OptionalLong optional) {
            return optional.isPresent() ? write(optional.getAsLong()) : Naming.UNDEFINED;
        }
        if (value instanceof OptionalDouble optional) {
            return optional.isPresent() ? write(optional.getAsDouble()) : Naming.UNDEFINED;
        }
        if (!READERS.containsKey(value.getClass())) {
            throw Mappable.unsupported(value.getClass().getTypeName());
        }
        return new Term.Binary(Utf8.encode(value.toString()));
    }

    private static boolean truth(Term term) {
        return switch (((Term.Atom) term).name()) {
            case "true" -> true;
            case "false" -> false;
            default -> throw new IllegalArgumentException();
        };
    }

    private static BigInteger integer(Term term) {
        return ((Term.Int) term).value();
    }

    private static double real(Term term) {
        return term instanceof Term.Real real
                ? real.value()
                : new Term.Real(integer(term).doubleValue()).value();
    }

    private static byte[] bytes(Term term) {
        return ((Term.Binary) term).bytes();
    }

    /** Takes a binary, or the list of code points that a quoted string is in Erlang. */
    private static String text(Term term) {
        if (term instanceof Term.ListOf list) {
            int[] points = list.elements().stream()
                    .mapToInt(each -> integer(each).intValueExact())
                    .toArray();
            return Utf8.decode(Utf8.encode(new String(points, 0, points.length)));
        }
        return Utf8.decode(bytes(term));
    }

    private static BigDecimal decimal(Term term) {
        if (term instanceof Term.Int integer) {
            return new BigDecimal(integer.value());
        }
        String text = text(term);
        Checks.range("length", text.length(), 1, MAX_TEXT);
        BigDecimal decimal = new BigDecimal(text);
        Checks.range("scale", decimal.scale(), -MAX_TEXT, MAX_TEXT);
        return decimal;
    }
}
