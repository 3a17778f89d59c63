package io.tightbeam.semp.internal.etf;

import io.tightbeam.semp.Term;
import java.util.Arrays;
import java.util.Locale;

/** The atoms that stand for Java names. */
final class Naming {
    static final Term UNDEFINED = new Term.Atom("undefined");

    private Naming() {}

    static Term of(Enum<?> constant) {
        return new Term.Atom(constant.name().toLowerCase(Locale.ROOT));
    }

    /** Returns {@code card_payment} for {@code CardPayment}. */
    static Term of(Class<?> alternative) {
        return new Term.Atom(alternative
                .getSimpleName()
                .replaceAll("(?<=[\\p{Ll}\\d])(?=\\p{Lu})", "_")
                .toLowerCase(Locale.ROOT));
    }

    /** Returns whether a record travels under its name, because a sealed interface leaves a choice. */
    static boolean isAlternative(Class<?> record) {
        return Arrays.stream(record.getInterfaces()).anyMatch(Class::isSealed);
    }
}
