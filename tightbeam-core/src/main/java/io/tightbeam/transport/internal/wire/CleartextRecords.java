package io.tightbeam.transport.internal.wire;

import io.tightbeam.der.DerReader;
import io.tightbeam.der.DerWriter;
import io.tightbeam.der.internal.Slice;

/** Records without protection: {@code [0] { envelope }}, one envelope each. */
public final class CleartextRecords implements RecordLayer {
    private final int limit;
    private final DerWriter header = new DerWriter(RecordSplitter.MAX_HEADER);

    public CleartextRecords(int limit) {
        this.limit = limit;
    }

    @Override
    public int tag() {
        return CLEARTEXT;
    }

    @Override
    public int limit() {
        return limit;
    }

    @Override
    public int overhead() {
        return RecordSplitter.MAX_HEADER;
    }

    @Override
    public Slice open(byte[] record, int offset, int length) {
        DerReader in = new DerReader(record, offset, length);
        in.enter(CLEARTEXT);
        int content = offset + length - in.position();
        if (content == 0 || RecordSplitter.declaredSize(record, in.position(), content) != content) {
            throw in.error("A cleartext record must hold exactly one envelope");
        }
        return new Slice(record, in.position(), content);
    }

    @Override
    public void seal(byte[] envelopes, int offset, int length, DerWriter.Sink out) {
        for (int at = offset, end = offset + length; at < end; ) {
            int size = (int) RecordSplitter.declaredSize(envelopes, at, end - at);
            header.reset();
            header.writeHeader(CLEARTEXT, size).writeTo(out);
            out.accept(envelopes, at, size);
            at += size;
        }
    }
}
