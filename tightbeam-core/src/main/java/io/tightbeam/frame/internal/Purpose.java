package io.tightbeam.frame.internal;

import org.jspecify.annotations.Nullable;

/**
 * What a signed or encrypted frame is for, so that a relay cannot put it to another use.
 *
 * @param servlet the servlet it is sent to, or that answers with it
 * @param request the encoded DigestInfo of the request it answers
 */
public record Purpose(@Nullable String servlet, byte @Nullable [] request) {
    public static final Purpose NONE = new Purpose(null, null);

    /** Returns what this and {@code other} say together; where both speak, the signature, which is this, counts. */
    public Purpose or(Purpose other) {
        return new Purpose(servlet != null ? servlet : other.servlet, request != null ? request : other.request);
    }
}
