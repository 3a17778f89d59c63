package io.tightbeam.transport.internal.session;

import io.tightbeam.der.internal.Slice;
import io.tightbeam.transport.internal.wire.ConnectionParameters;
import io.tightbeam.transport.internal.wire.Envelope;
import org.jspecify.annotations.Nullable;

/** One stream's sending and receiving, in either role. */
abstract class MuxStream {
    /** 0 until the Open is written or read. */
    long id;

    /** Belongs to {@link StreamTable}. */
    @Nullable
    MuxStream nextInTable;

    long deadlineAt;

    /** When the peer last sent on this stream or could be sent to. */
    long lastProgress;

    /** The frame being received; null once it is complete or given up. */
    @Nullable
    FrameAssembler inbound;

    long received;
    long receiveLimit;

    /** How many of the chunks received the application has taken, where the stream is not a frame. */
    long consumed;

    /** Whether what is sent is a frame, which the peer must hold whole, rather than chunks that it takes as they come. */
    boolean reassembled = true;

    /** The frame being sent; null before and after. */
    byte @Nullable [] outbound;

    int sentBytes;
    long sent;
    long sendLimit;
    MuxWriter.Place place = MuxWriter.Place.NOWHERE;

    MuxStream(ConnectionParameters parameters) {
        this.receiveLimit = parameters.ownLimits().credit();
        this.sendLimit = parameters.peerLimits().credit();
    }

    /** Wraps the next piece of {@link #outbound}, at the moment it is written. */
    abstract Envelope wrap(Slice payload, boolean first, boolean last);

    /** Ends the stream because its time is up. */
    abstract void expire();

    /** Returns the nanoseconds until {@link #expire()} is due. */
    long timeLeft(long now) {
        return deadlineAt - now;
    }

    void discardInbound() {
        if (inbound != null) {
            inbound.discard();
            inbound = null;
        }
    }
}
