package io.tightbeam.rust.internal.session;

import io.tightbeam.transport.internal.wire.MuxLimits;
import java.security.GeneralSecurityException;
import org.jspecify.annotations.Nullable;

/** The first two messages, in which the handshakes differ. Instances are stateless. */
interface Opening {
    /** Message 1, and how the client reads the answer to it. */
    record Sent(byte[] message, Reader reader) {}

    @FunctionalInterface
    interface Reader {
        /** Checks the server's signature and choices; its certificate and its confirmation are the caller's to check. */
        Agreed read(Signed reply) throws GeneralSecurityException;
    }

    /**
     * What the two messages agree.
     *
     * @param reply message 2; on the server, still without its confirmation
     * @param peerLimits null unless the connection is multiplexed
     */
    record Agreed(Signed reply, Schedule keys, @Nullable MuxLimits peerLimits, boolean certificateRequired) {}

    /** Returns the envelope tag of message 1. */
    int tag();

    Sent open(Party client) throws GeneralSecurityException;

    Agreed answer(Party server, byte[] message) throws GeneralSecurityException;
}
