package io.tightbeam.semp.internal.net;

import io.tightbeam.semp.Term;
import java.math.BigInteger;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** A map with atom keys, as every message is. Whatever is missing or ill-typed is a protocol error. */
public record Fields(Term.MapOf term) {
    private static final String TYPE = "t";

    public static Fields of(Term term) {
        if (term instanceof Term.MapOf map) {
            return new Fields(map);
        }
        throw Fault.PROTOCOL_ERROR.because("a map was expected");
    }

    public static Fields empty() {
        return new Fields(new Term.MapOf(Map.of()));
    }

    /** Starts a message of the given type. */
    public static Fields message(String type) {
        return empty().withAtom(TYPE, type);
    }

    /** Returns a copy that also has {@code value}, as {@link Term#of} writes it. */
    public Fields with(String key, @Nullable Object value) {
        Map<Term, Term> more = new HashMap<>(term.entries());
        more.put(new Term.Atom(key), Term.of(value));
        return new Fields(new Term.MapOf(more));
    }

    public Fields withAtom(String key, String name) {
        return with(key, new Term.Atom(name));
    }

    public boolean is(String type) {
        return atom(TYPE).equals(type);
    }

    public Fields expect(String type) {
        if (!is(type)) {
            throw Fault.PROTOCOL_ERROR.because("'" + type + "' was due");
        }
        return this;
    }

    /** Refuses a map that has other than {@code count} keys. Reading that many then shows which they are. */
    public Fields exactly(int count) {
        if (term.entries().size() != count) {
            throw Fault.PROTOCOL_ERROR.because("a map has " + term.entries().size() + " keys in place of " + count);
        }
        return this;
    }

    public boolean has(String key) {
        return term.entries().containsKey(new Term.Atom(key));
    }

    public <T extends Term> T get(String key, Class<T> kind) {
        Term value = term.entries().get(new Term.Atom(key));
        if (!kind.isInstance(value)) {
            throw invalid(key);
        }
        return kind.cast(value);
    }

    public String atom(String key) {
        return get(key, Term.Atom.class).name();
    }

    public List<Term> list(String key) {
        return get(key, Term.ListOf.class).elements();
    }

    public Fields fields(String key) {
        return new Fields(get(key, Term.MapOf.class));
    }

    public byte[] bytes(String key, int min, int max) {
        byte[] bytes = get(key, Term.Binary.class).bytes();
        if (bytes.length < min || bytes.length > max) {
            throw invalid(key);
        }
        return bytes;
    }

    public long integer(String key, long min, long max) {
        BigInteger value = get(key, Term.Int.class).value();
        if (value.bitLength() >= Long.SIZE || value.longValue() < min || value.longValue() > max) {
            throw invalid(key);
        }
        return value.longValue();
    }

    public static Refusal invalid(String key) {
        return Fault.PROTOCOL_ERROR.because("'" + key + "' is missing, of the wrong type or out of range");
    }

    @Override
    public String toString() {
        return "Fields[" + term.entries().size() + " keys]";
    }
}
