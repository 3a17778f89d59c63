package io.tightbeam.der;

import org.jspecify.annotations.Nullable;

/** Input is not the DER that was expected. The message gives an offset and a reason, never the input's values. */
public final class DerException extends RuntimeException {
    private final int offset;
    private final String reason;

    /** Creates an exception for the fault at {@code offset}; {@code reason} must not quote the input. */
    public DerException(int offset, String reason) {
        this(offset, reason, null);
    }

    /** Creates an exception with a cause, whose own message may quote the input and so must stay out of logs. */
    public DerException(int offset, String reason, @Nullable Throwable cause) {
        super(reason + " (at offset " + offset + ")", cause);
        this.offset = offset;
        this.reason = reason;
    }

    /** Returns where the fault lies, in bytes from the start of the input. */
    public int offset() {
        return offset;
    }

    /** Returns what is wrong, without the offset. */
    public String reason() {
        return reason;
    }
}
