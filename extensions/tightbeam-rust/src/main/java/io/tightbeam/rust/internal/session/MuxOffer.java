package io.tightbeam.rust.internal.session;

import io.tightbeam.der.DerReader;
import io.tightbeam.der.Tags;
import io.tightbeam.rust.internal.cms.Primitives;
import io.tightbeam.transport.HandshakeException;
import io.tightbeam.transport.internal.wire.MuxLimits;
import org.jspecify.annotations.Nullable;

/**
 * A TransportOffer, or the TransportAccept that has the same fields.
 *
 * @param metered whether it asks for or grants budgets, which bring receipts and rekeying with them
 */
record MuxOffer(boolean multiplexed, MuxLimits limits, boolean metered) {
    private static final long MAX_U32 = 0xffff_ffffL;

    /** Means nothing without budgets, but must be stated. */
    private static final int CREDIT_UNIT = 1024;

    static byte[] encode(MuxLimits limits) {
        return Primitives.der(
                Tags.SEQUENCE,
                out -> out.writeBoolean(true)
                        .writeLong(limits.streams())
                        .writeLong(limits.chunkSize())
                        .writeLong(CREDIT_UNIT)
                        .writeLong(limits.credit()));
    }

    static MuxOffer decode(byte[] encoded) {
        DerReader in = new DerReader(encoded);
        int outer = in.enter(Tags.SEQUENCE);
        boolean multiplexed = in.readBoolean();
        long streams = in.readLong(0, MAX_U32);
        long chunkSize = in.readLong(0, MAX_U32);
        in.readLong(0, MAX_U32);
        MuxLimits limits = MuxLimits.clamped(streams, chunkSize, in.readUnsignedLong());
        boolean metered = in.nextIs(Tags.SEQUENCE);
        if (metered) {
            in.skip();
        }
        if (in.nextIs(Tags.OCTET_STRING)) {
            in.skip();
        }
        in.exit(outer);
        in.expectEnd();
        return new MuxOffer(multiplexed, limits, metered);
    }

    /**
     * Returns the limits of a client whose offer a server can accept, or null. One that asks for budgets would abort on
     * an accept without them, but carries on single-flight after none.
     */
    static @Nullable MuxLimits ofClient(byte @Nullable [] offer) {
        MuxOffer asked = offer == null ? null : decode(offer);
        return asked != null && asked.multiplexed && !asked.metered ? asked.limits : null;
    }

    /** Returns the limits of a server that accepted, or null if it declined. */
    static @Nullable MuxLimits ofServer(byte @Nullable [] accept, boolean offered) {
        if (accept == null) {
            return null;
        }
        MuxOffer given = decode(accept);
        if (!offered || given.metered) {
            throw new HandshakeException(
                    HandshakeException.Failure.INVALID_STATE,
                    "The server grants multiplexing or budgets that were not asked for");
        }
        return given.multiplexed ? given.limits : null;
    }
}
