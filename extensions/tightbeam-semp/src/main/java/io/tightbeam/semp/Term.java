package io.tightbeam.semp;

import static java.util.Objects.requireNonNull;

import io.tightbeam.der.internal.JavaType;
import io.tightbeam.internal.util.Checks;
import io.tightbeam.semp.internal.etf.FromTerm;
import io.tightbeam.semp.internal.etf.TermOrder;
import io.tightbeam.semp.internal.etf.ToTerm;
import java.math.BigInteger;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/**
 * An Erlang term of the kinds that are data. Immutable. Pids, ports, references, funs, bit strings and improper lists
 * are never read or written.
 */
public sealed interface Term {
    /**
     * Returns the term of a Java value: a number, boolean, text, byte array, enum, record or collection of those. Null
     * and an empty {@code Optional} are the atom {@code undefined}.
     *
     * @throws IllegalArgumentException if the value, or one inside it, has no term
     */
    static Term of(@Nullable Object value) {
        return ToTerm.of(value);
    }

    /**
     * Returns this term as a Java value, undoing {@link #of}.
     *
     * @throws IllegalArgumentException if it does not fit; the message says where, and quotes nothing of the term
     */
    @SuppressWarnings("unchecked")
    default <T> T as(Class<T> type) {
        return (T) FromTerm.convert(this, JavaType.of(type), type.getSimpleName());
    }

    /** An atom, whose name has at most 255 characters. */
    record Atom(String name) implements Term {
        private static final int MAX_LENGTH = 255;

        public Atom {
            Checks.range("The length of an atom", name.codePointCount(0, name.length()), 0, MAX_LENGTH);
        }
    }

    /** An integer. */
    record Int(BigInteger value) implements Term {
        public Int {
            requireNonNull(value, "value");
        }
    }

    /** A float, which in Erlang is always finite. */
    record Real(double value) implements Term {
        public Real {
            if (!Double.isFinite(value)) {
                throw new IllegalArgumentException("Erlang has no infinity or NaN");
            }
        }
    }

    /** A binary. Its bytes are copied in and out. */
    record Binary(byte[] bytes) implements Term, Comparable<Binary> {
        public Binary {
            bytes = bytes.clone();
        }

        @Override
        public byte[] bytes() {
            return bytes.clone();
        }

        @Override
        public int compareTo(Binary other) {
            return Arrays.compareUnsigned(bytes, other.bytes);
        }

        @Override
        public boolean equals(@Nullable Object other) {
            return other instanceof Binary binary && Arrays.equals(bytes, binary.bytes);
        }

        @Override
        public int hashCode() {
            return Arrays.hashCode(bytes);
        }

        @Override
        public String toString() {
            return "Binary[" + bytes.length + " bytes]";
        }
    }

    /** A tuple. */
    record Tuple(List<Term> elements) implements Term {
        public Tuple {
            elements = List.copyOf(elements);
        }
    }

    /** A proper list. An Erlang string is a list of integers. */
    record ListOf(List<Term> elements) implements Term {
        public ListOf {
            elements = List.copyOf(elements);
        }
    }

    /** A map, which iterates in Erlang's order of keys. */
    record MapOf(Map<Term, Term> entries) implements Term {
        public MapOf {
            // Sorted rather than hashed, since a peer could choose keys whose hashes collide.
            Map<Term, Term> sorted = new TreeMap<>(TermOrder.KEYS);
            entries.forEach((key, value) -> sorted.put(key, requireNonNull(value, "value")));
            entries = Collections.unmodifiableMap(sorted);
        }
    }
}
