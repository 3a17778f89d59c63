package io.tightbeam.semp.internal.etf;

import io.tightbeam.semp.Term;
import java.lang.reflect.Method;
import java.lang.reflect.RecordComponent;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/** Turns Java values into terms, by their run-time classes. */
public final class ToTerm {
    private ToTerm() {}

    public static Term of(@Nullable Object value) {
        return of(value, 0);
    }

    private static Term of(@Nullable Object value, int depth) {
        if (value == null) {
            return Naming.UNDEFINED;
        }
        if (value instanceof Term term) {
            return term;
        }
        if (value instanceof Optional<?> optional) {
            return of(optional.orElse(null), depth);
        }
        if (value instanceof Collection<?> collection) {
            return new Term.ListOf(
                    collection.stream().map(each -> of(each, Etf.inside(depth))).toList());
        }
        if (value instanceof Map<?, ?> map) {
            Map<Term, Term> entries = new TreeMap<>(TermOrder.KEYS);
            map.forEach((key, each) -> entries.put(of(key, Etf.inside(depth)), of(each, Etf.inside(depth))));
            return new Term.MapOf(entries);
        }
        if (value instanceof Enum<?> constant) {
            return Naming.of(constant);
        }
        return value instanceof Record ? record(value, Etf.inside(depth)) : Scalars.write(value);
    }

    private static Term record(Object record, int depth) {
        Map<Term, Term> fields = new HashMap<>();
        for (RecordComponent component : record.getClass().getRecordComponents()) {
            try {
                Method accessor = component.getAccessor();
                accessor.setAccessible(true);
                fields.put(new Term.Atom(component.getName()), of(accessor.invoke(record), depth));
            } catch (ReflectiveOperationException e) {
                throw new IllegalArgumentException("Cannot read " + component, e);
            }
        }
        Term map = new Term.MapOf(fields);
        return Naming.isAlternative(record.getClass())
                ? new Term.Tuple(List.of(Naming.of(record.getClass()), map))
                : map;
    }
}
