package io.tightbeam.apsl.internal.tester;

import io.tightbeam.apsl.Failure;

/** The implementation did what its actor cannot. */
public final class Fault extends Exception {
    private final Failure.Kind kind;

    Fault(Failure.Kind kind, String message) {
        super(message, null, false, false);
        this.kind = kind;
    }

    public Failure.Kind kind() {
        return kind;
    }
}
