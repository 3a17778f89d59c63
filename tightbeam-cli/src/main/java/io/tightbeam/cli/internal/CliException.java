package io.tightbeam.cli.internal;

/** A failure that the user is told of in one line. */
public final class CliException extends RuntimeException {
    public CliException(String message) {
        super(message);
    }

    public CliException(String problem, String fix) {
        this(problem + "; " + fix);
    }
}
