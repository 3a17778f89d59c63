package io.tightbeam.semp.internal.etf;

import io.tightbeam.der.internal.JavaType;
import io.tightbeam.semp.Term;
import java.lang.reflect.Constructor;
import java.lang.reflect.RecordComponent;
import java.time.DateTimeException;
import java.util.Arrays;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;

/** Turns terms into Java values of a declared type. Its failures say where, and never quote the term. */
public final class FromTerm {
    private FromTerm() {}

    public static Object convert(Term term, JavaType type, String path) {
        Class<?> raw = type.raw();
        Function<Term, Object> scalar = Scalars.reader(raw);
        if (scalar != null) {
            try {
                return scalar.apply(term);
            } catch (ClassCastException | ArithmeticException | IllegalArgumentException | DateTimeException e) {
                throw misfit(type, path);
            }
        }
        if (Term.class.isAssignableFrom(raw)) {
            return expect(raw, term, type, path);
        }
        if (raw == Optional.class) {
            return term.equals(Naming.UNDEFINED)
                    ? Optional.empty()
                    : Optional.of(convert(term, type.argument(0), path));
        }
        if (raw == List.class || raw == Set.class) {
            List<Object> all = expect(Term.ListOf.class, term, type, path).elements().stream()
                    .map(each -> convert(each, type.argument(0), path + "[]"))
                    .toList();
            return raw == List.class ? all : Collections.unmodifiableSet(new LinkedHashSet<>(all));
        }
        if (raw == Map.class) {
            return map(expect(Term.MapOf.class, term, type, path), type, path);
        }
        if (raw.isEnum() || raw.isRecord() || raw.isSealed()) {
            return declared(term, type, path);
        }
        throw Mappable.unsupported(raw.getTypeName());
    }

    private static Object map(Term.MapOf term, JavaType type, String path) {
        Map<Object, Object> map = new LinkedHashMap<>();
        term.entries().forEach((key, value) -> {
            // Erlang programs key their maps by atoms wherever Java's use text.
            Term plain = key instanceof Term.Atom atom && type.argument(0).raw() == String.class
                    ? Term.of(atom.name())
                    : key;
            if (map.put(convert(plain, type.argument(0), path + "[key]"), convert(value, type.argument(1), path + "[]"))
                    != null) {
                throw new IllegalArgumentException(path + " has two keys that are the same " + type.argument(0));
            }
        });
        return Collections.unmodifiableMap(map);
    }

    private static Object declared(Term term, JavaType type, String path) {
        for (JavaType each : Mappable.alternatives(type)) {
            Class<?> raw = each.raw();
            if (raw.isEnum()) {
                for (Object constant : raw.getEnumConstants()) {
                    if (Naming.of((Enum<?>) constant).equals(term)) {
                        return constant;
                    }
                }
            } else if (!raw.isRecord()) {
                throw Mappable.unsupported(raw.getTypeName());
            } else if (term instanceof Term.MapOf fields && raw == type.raw()) {
                return record(fields, each, path);
            } else if (term instanceof Term.Tuple tuple
                    && tuple.elements().size() == 2
                    && tuple.elements().get(0).equals(Naming.of(raw))) {
                return record(expect(Term.MapOf.class, tuple.elements().get(1), each, path), each, path);
            }
        }
        throw misfit(type, path);
    }

    private static Object record(Term.MapOf fields, JavaType type, String path) {
        RecordComponent[] components = type.raw().getRecordComponents();
        Object[] values = Arrays.stream(components)
                .map(each -> convert(
                        fields.entries().getOrDefault(new Term.Atom(each.getName()), Naming.UNDEFINED),
                        type.resolve(each.getGenericType()),
                        path + "." + each.getName()))
                .toArray();
        try {
            Constructor<?> constructor = type.raw()
                    .getDeclaredConstructor(Arrays.stream(components)
                            .map(RecordComponent::getType)
                            .toArray(Class<?>[]::new));
            constructor.setAccessible(true);
            return constructor.newInstance(values);
        } catch (ReflectiveOperationException e) {
            // The cause is left out, since a constructor's message may quote the value.
            throw new IllegalArgumentException(path + " was refused by the constructor of " + type);
        }
    }

    private static <T> T expect(Class<T> kind, Term term, JavaType type, String path) {
        if (!kind.isInstance(term)) {
            throw misfit(type, path);
        }
        return kind.cast(term);
    }

    private static IllegalArgumentException misfit(JavaType type, String path) {
        return new IllegalArgumentException(path + " is missing or does not fit " + type);
    }
}
