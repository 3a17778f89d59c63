package io.tightbeam.transport.internal.wire;

import io.tightbeam.der.DerWriter;
import io.tightbeam.der.internal.Slice;

/** Turns envelopes into a connection's WireEnvelopes and back. Confined to the connection's loop. */
public interface RecordLayer {
    int CLEARTEXT = 0xa0;
    int ENCRYPTED = 0xa1;

    /** Returns the tag that every record has. */
    int tag();

    /** Returns the most bytes a record may have. */
    int limit();

    /** Returns the most bytes that a record adds to its envelopes. */
    int overhead();

    /** Returns the envelopes in a record, which are valid until this thread opens another. */
    Slice open(byte[] record, int offset, int length);

    /** Writes a run of whole envelopes to {@code out} as one or more records. */
    void seal(byte[] envelopes, int offset, int length, DerWriter.Sink out);

    /** Returns whether the keys near their limit, so that calls should move to a fresh connection. */
    default boolean isWornOut() {
        return false;
    }
}
