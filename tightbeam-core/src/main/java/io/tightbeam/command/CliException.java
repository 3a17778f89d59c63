package io.tightbeam.command;

/** A command's failure. The user sees its message on one line, with no stack trace. */
public final class CliException extends RuntimeException {
    /** Creates a failure that says what went wrong. */
    public CliException(String message) {
        super(message);
    }

    /** Creates a failure that also says what to do about it. */
    public CliException(String problem, String fix) {
        this(problem + "; " + fix);
    }
}
