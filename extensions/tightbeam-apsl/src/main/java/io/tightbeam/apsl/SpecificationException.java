package io.tightbeam.apsl;

/** A mistake in a specification or a trace. The message reads {@code file:line:column: what was expected}. */
public final class SpecificationException extends RuntimeException {
    private final String file;
    private final int line;
    private final int column;

    /** Lines and columns count from 1. */
    public SpecificationException(String file, int line, int column, String problem) {
        super(file + ":" + line + ":" + column + ": " + problem);
        this.file = file;
        this.line = line;
        this.column = column;
    }

    public String file() {
        return file;
    }

    public int line() {
        return line;
    }

    public int column() {
        return column;
    }
}
