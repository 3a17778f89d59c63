package io.tightbeam.speed;

import java.util.Locale;

/** Why a file was moved out of an inbox undelivered. Later releases may add constants. */
public enum SetAsideReason {
    /** It is shorter than its header says. */
    TRUNCATED,
    /** It is larger than the node takes. */
    OVERSIZED,
    /** It was altered, renamed, meant for another node or sealed with another key. */
    FORGED,
    /** It is not a readable regular file, or has not the name, version or type of an envelope. */
    FOREIGN,
    /** Its sequence number has been passed. */
    REPLAYED,
    /** It is too old, or is a call to an earlier run of the node. */
    STALE,
    /** Its sender is not allowed. */
    DENIED,
    /** It is authentic, but its payload is not what its type calls for. */
    MALFORMED,
    /** The listener threw on every attempt. */
    FAILED;

    /** Returns the name used for its directory and in metrics, such as {@code forged}. */
    public String label() {
        return name().toLowerCase(Locale.ROOT);
    }
}
