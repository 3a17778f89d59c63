package io.tightbeam.frame.internal;

import io.tightbeam.crypto.internal.OwnOids;
import io.tightbeam.der.DerException;
import io.tightbeam.der.DerReader;
import io.tightbeam.frame.Frame;
import io.tightbeam.frame.FrameException;
import org.jspecify.annotations.Nullable;

/** What a signed frame that has no message stands for. The ordinals are its values on the wire. */
public enum Control {
    /** The servlet has handled the request that this answers, and has no reply. */
    ACKNOWLEDGEMENT,
    /** The stream ends with the frame that this one follows. */
    END_OF_STREAM;

    public Attribute toAttribute() {
        return Attribute.of(OwnOids.CONTROL, out -> out.writeEnumerated(ordinal()));
    }

    /** Returns what {@code frame} claims to be, or null for an ordinary frame. Only its verified signature proves that. */
    public static @Nullable Control of(Frame frame) {
        SignerInfo info = frame.isSigned() ? FrameAccess.get().signature(frame) : null;
        try {
            byte[] value = info == null ? null : Attribute.find(info.signedAttributes(), OwnOids.CONTROL);
            return value == null ? null : values()[new DerReader(value).readEnumerated()];
        } catch (DerException | IndexOutOfBoundsException e) {
            throw new FrameException(
                    FrameException.Fault.MALFORMED_MESSAGE, "The frame is a control frame of an unknown kind");
        }
    }
}
