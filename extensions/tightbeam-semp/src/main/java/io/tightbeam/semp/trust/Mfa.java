package io.tightbeam.semp.trust;

import io.tightbeam.internal.util.Checks;
import java.util.stream.Stream;

/** What names a function in Erlang: its module, its name and its arity. */
record Mfa(String module, String function, int arity) {
    static final int MAX_ARITY = 255;
    private static final int MAX_NAME = 255;

    Mfa {

        Stream.of(module, function)
                .forEach(name ->
                        Checks.range("The length of a name", name.codePointCount(0, name.length()), 1, MAX_NAME));
        Checks.range("arity", arity, 0, MAX_ARITY);
    }

    /** Returns the name under which a servlet is exposed, and permitted at a gate. */
    static Mfa ofServlet(String servlet) {
        return new Mfa(servlet, "call", 1);
    }

    @Override
    public String toString() {
        return module + ":" + function + "/" + arity;
    }
}
