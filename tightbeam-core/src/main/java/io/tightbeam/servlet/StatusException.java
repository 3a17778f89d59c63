package io.tightbeam.servlet;

import io.tightbeam.transport.Status;
import io.tightbeam.transport.Verdict;
import org.jspecify.annotations.Nullable;

/** Thrown by a handler or worker to refuse a call with a status, and a reason that the caller will see. */
public class StatusException extends RuntimeException {
    private final Status status;
    private final String reason;

    /** Creates a refusal; {@code reason} crosses the wire, so it must hold no secret. */
    public StatusException(Status status, String reason) {
        this(status, reason, null);
    }

    /** Creates a refusal with a cause, which stays in this process. */
    public StatusException(Status status, String reason, @Nullable Throwable cause) {
        super(Verdict.refuse(status, reason).toString(), cause);
        this.status = status;
        this.reason = reason;
    }

    /** Returns the status that the caller gets. */
    public final Status status() {
        return status;
    }

    /** Returns the reason that the caller gets. */
    public final String reason() {
        return reason;
    }
}
