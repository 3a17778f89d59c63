package io.tightbeam.der;

/** A type cannot be a message as it is declared: it is unsupported, or a reader could not tell its parts apart. */
public final class MessageShapeException extends IllegalArgumentException {
    private final String path;
    private final String problem;
    private final String fix;

    /** Creates an exception whose message is {@code path: problem; fix}. */
    public MessageShapeException(String path, String problem, String fix) {
        super(path + ": " + problem + "; " + fix);
        this.path = path;
        this.problem = problem;
        this.fix = fix;
    }

    /** Returns the way from the message type to the component at fault, such as {@code Order.lines.price}. */
    public String path() {
        return path;
    }

    /** Returns what is wrong. */
    public String problem() {
        return problem;
    }

    /** Returns what to change. */
    public String fix() {
        return fix;
    }
}
