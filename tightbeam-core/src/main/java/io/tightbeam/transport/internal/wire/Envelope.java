package io.tightbeam.transport.internal.wire;

import io.tightbeam.der.internal.Slice;
import io.tightbeam.transport.internal.call.CallHeader;
import io.tightbeam.transport.internal.call.CallKind;
import io.tightbeam.transport.internal.call.Outcome;

/** A TransportEnvelope after the handshake. Slices in a received one are valid only while it is being handled. */
public sealed interface Envelope {
    /** A single-flight request; {@code frame} is the frame's whole encoding. */
    record Request(Slice frame, CallHeader header) implements Envelope {}

    /** A single-flight response; {@code frame} is empty if there is none. */
    record Response(Outcome outcome, Slice frame) implements Envelope {}

    record Open(long stream, boolean last, CallKind kind, Slice payload, CallHeader header) implements Envelope {}

    record Data(long stream, boolean last, Slice payload) implements Envelope {}

    record End(long stream, Outcome outcome, Slice payload) implements Envelope {}

    /** Raises to {@code limit} the number of envelopes the peer may have sent on a stream since it began. */
    record Credit(long stream, long limit) implements Envelope {}

    record Cancel(long stream, long code) implements Envelope {
        public static final long CANCELLED = 0;
        public static final long TIMEOUT = 1;
        public static final long REJECTED = 2;
    }

    /** Says that streams above {@code lastStream} were not processed, and that no more will be. */
    record GoAway(long lastStream, long code) implements Envelope {
        public static final long SHUTDOWN = 0;
        public static final long PROTOCOL_ERROR = 1;
        public static final long CALM_DOWN = 2;
    }

    record Ping(boolean ack, long opaque) implements Envelope {}
}
