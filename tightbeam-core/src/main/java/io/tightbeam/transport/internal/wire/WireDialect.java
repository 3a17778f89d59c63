package io.tightbeam.transport.internal.wire;

import io.tightbeam.der.DerReader;
import io.tightbeam.der.DerWriter;
import io.tightbeam.frame.internal.Dialects;
import io.tightbeam.frame.internal.FrameDialect;
import io.tightbeam.transport.internal.call.CallHeader;
import io.tightbeam.transport.internal.call.Outcome;

/** The half of a dialect that says how calls and their outcomes are encoded on a connection. */
public interface WireDialect extends Dialects.Named {
    FrameDialect frames();

    PeerLimits peerLimits();

    /** Writes the fields that follow a request's frame or first payload. */
    void writeHeader(CallHeader header, boolean stream, DerWriter out);

    /** Reads all the fields that follow a request's frame or first payload. */
    CallHeader readHeader(DerReader in);

    int statusCode(Outcome outcome);

    /** Writes the fields that follow a reply's frame or last payload. */
    void writeOutcome(Outcome outcome, DerWriter out);

    /** Reads all the fields that follow a reply's frame or last payload. */
    Outcome readOutcome(int statusCode, DerReader in);
}
