package io.tightbeam.semp.internal.etf;

import io.tightbeam.semp.Term;
import java.util.Collection;
import java.util.Comparator;
import java.util.Iterator;
import java.util.List;

/** The order of map keys in Erlang, in which an integer never equals a float. */
public final class TermOrder {
    public static final Comparator<Term> KEYS = TermOrder::compare;

    private static final List<Class<?>> KINDS = List.of(
            Term.Int.class,
            Term.Real.class,
            Term.Atom.class,
            Term.Tuple.class,
            Term.MapOf.class,
            Term.ListOf.class,
            Term.Binary.class);

    private TermOrder() {}

    private static int compare(Term one, Term other) {
        if (one instanceof Term.Atom a && other instanceof Term.Atom b) {
            return a.name().compareTo(b.name());
        }
        if (one instanceof Term.Int a && other instanceof Term.Int b) {
            return a.value().compareTo(b.value());
        }
        if (one instanceof Term.Real a && other instanceof Term.Real b) {
            return Double.compare(a.value(), b.value());
        }
        if (one instanceof Term.Binary a && other instanceof Term.Binary b) {
            return a.compareTo(b);
        }
        if (one instanceof Term.ListOf a && other instanceof Term.ListOf b) {
            return inTurn(a.elements(), b.elements());
        }
        if (one instanceof Term.Tuple a && other instanceof Term.Tuple b) {
            return bySize(a.elements(), b.elements());
        }
        if (one instanceof Term.MapOf a && other instanceof Term.MapOf b) {
            int keys = bySize(a.entries().keySet(), b.entries().keySet());
            return keys != 0 ? keys : inTurn(a.entries().values(), b.entries().values());
        }
        return KINDS.indexOf(one.getClass()) - KINDS.indexOf(other.getClass());
    }

    private static int bySize(Collection<Term> one, Collection<Term> other) {
        return one.size() != other.size() ? one.size() - other.size() : inTurn(one, other);
    }

    private static int inTurn(Collection<Term> one, Collection<Term> other) {
        for (Iterator<Term> a = one.iterator(), b = other.iterator(); a.hasNext() && b.hasNext(); ) {
            int order = compare(a.next(), b.next());
            if (order != 0) {
                return order;
            }
        }
        return one.size() - other.size();
    }
}
