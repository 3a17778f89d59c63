package io.tightbeam.transport;

import java.util.Locale;

/** How a call ended. Later releases may add constants. */
public enum Status {
    /** Not yet judged. It is part of the protocol's numbering and never the outcome of a call. */
    REQUEST,
    /** The servlet handled the call. */
    ACCEPTED,
    /** A queue, rate or memory limit was reached; trying later may succeed. */
    BUSY,
    /** The caller did not prove who it is. */
    UNAUTHORIZED,
    /** The caller may not do this. */
    FORBIDDEN,
    /** The deadline or the frame's lifetime passed. */
    TIMEOUT,
    /** The frame or its message is malformed, too large, or falls short of what its type demands. */
    INVALID,
    /** No servlet has that name. */
    NOT_FOUND,
    /** The server could not be reached, is shutting down, or was lost during the call. */
    UNAVAILABLE,
    /** The servlet failed; the detail is in its log. */
    FAILED,
    /** One side gave the call up. */
    CANCELLED;

    private final String label = name().toLowerCase(Locale.ROOT).replace('_', '-');

    /** Returns the name used in metrics, logs and documentation, such as {@code not-found}. */
    public String label() {
        return label;
    }
}
