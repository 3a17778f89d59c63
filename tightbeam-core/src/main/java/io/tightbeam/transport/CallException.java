package io.tightbeam.transport;

import org.jspecify.annotations.Nullable;

/**
 * A call did not end in an accepted reply.
 *
 * <p>A handler that lets this escape from a call of its own answers {@code failed}, since another server's refusal is
 * not its caller's business.
 */
public final class CallException extends RuntimeException {
    private final Status status;
    private final String reason;
    private final boolean unprocessed;

    /** Creates an exception; {@code unprocessed} promises that no handler ran. */
    public CallException(Status status, String reason, boolean unprocessed, @Nullable Throwable cause) {
        super(Verdict.refuse(status, reason).toString(), cause);
        this.status = status;
        this.reason = reason;
        this.unprocessed = unprocessed;
    }

    /** Returns how the call ended. */
    public Status status() {
        return status;
    }

    /** Returns why, or empty text. A peer's words are shortened and stripped of control characters. */
    public String reason() {
        return reason;
    }

    /** Returns whether the servlet's handler provably did not run, so that calling again is harmless. */
    public boolean isUnprocessed() {
        return unprocessed;
    }
}
