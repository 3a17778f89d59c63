package io.tightbeam.spring.internal;

import org.jspecify.annotations.Nullable;

/** A mistake in the application's beans or properties, with what to do about it. */
public final class SetupException extends IllegalStateException {
    private final String problem;
    private final String action;

    public SetupException(String problem, String action) {
        this(problem, action, null);
    }

    public SetupException(String problem, String action, @Nullable Throwable cause) {
        super(problem + ". " + action + ".", cause);
        this.problem = problem;
        this.action = action;
    }

    String problem() {
        return problem;
    }

    String action() {
        return action;
    }
}
