package io.tightbeam.crypto;

import org.jspecify.annotations.Nullable;

/** A key, certificate or choice of algorithms cannot be used. The message names it and never holds a secret. */
public final class CredentialException extends IllegalStateException {
    private final String problem;
    private final String fix;

    /** Creates an exception that says what is wrong and what to do about it. */
    public CredentialException(String problem, String fix) {
        this(problem, fix, null);
    }

    /** Creates an exception with a cause, whose message must hold no secret either. */
    public CredentialException(String problem, String fix, @Nullable Throwable cause) {
        super(problem + "; " + fix, cause);
        this.problem = problem;
        this.fix = fix;
    }

    /** Returns what is wrong. */
    public String problem() {
        return problem;
    }

    /** Returns what to do about it. */
    public String fix() {
        return fix;
    }
}
