package io.tightbeam.semp.trust;

import java.util.Set;
import java.util.TreeSet;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** What a peer may call. Immutable. */
public final class Permissions {
    private static final String ANY = "any";
    private static final String NONE = "none";
    private static final Pattern RULE = Pattern.compile("[^\\s:*]+:(\\*|[^\\s:/*]+/(0|[1-9]\\d{0,2}))");

    private final Set<String> rules;

    private Permissions(Set<String> rules) {
        this.rules = rules;
    }

    /** Permits nothing. */
    public static Permissions none() {
        return of();
    }

    /** Permits every function that is not forbidden. */
    public static Permissions any() {
        return of(ANY);
    }

    /**
     * Permits what any of the rules does. Each is {@code any}, {@code none}, {@code module:*} or {@code
     * module:function/arity}. A servlet is the function {@code call/1} in the module of its name.
     *
     * @throws IllegalArgumentException naming a rule that is none of these
     */
    public static Permissions of(String... rules) {
        Set<String> all = new TreeSet<>();
        for (String given : rules) {
            String rule = given.strip();
            if (rule.equals(ANY) || RULE.matcher(rule).matches()) {
                all.add(rule);
            } else if (!rule.equals(NONE)) {
                throw new IllegalArgumentException(
                        "Permission '" + rule + "' must be any, none, module:* or module:function/arity");
            }
        }
        return new Permissions(all);
    }

    boolean permit(Mfa mfa) {
        return rules.contains(ANY) || rules.contains(mfa.module() + ":*") || rules.contains(mfa.toString());
    }

    @Override
    public boolean equals(@Nullable Object other) {
        return other instanceof Permissions permissions && rules.equals(permissions.rules);
    }

    @Override
    public int hashCode() {
        return rules.hashCode();
    }

    @Override
    public String toString() {
        return rules.isEmpty() ? NONE : String.join(", ", rules);
    }
}
