package io.tightbeam.crypto.internal;

import io.tightbeam.der.DerReader;
import io.tightbeam.der.DerWriter;
import io.tightbeam.der.Oid;
import io.tightbeam.der.Tags;
import org.jspecify.annotations.Nullable;

/** An AlgorithmIdentifier; {@code parameters} is one encoded value. */
public record AlgorithmId(Oid oid, byte @Nullable [] parameters) {
    /** Returns an identifier without parameters. */
    public static AlgorithmId of(Oid oid) {
        return new AlgorithmId(oid, null);
    }

    public static AlgorithmId read(DerReader in) {
        int outer = in.enter(Tags.SEQUENCE);
        AlgorithmId id = new AlgorithmId(in.readOid(), in.hasNext() ? in.readEncoded() : null);
        in.exit(outer);
        return id;
    }

    public void write(DerWriter out) {
        int sequence = out.begin(Tags.SEQUENCE);
        out.writeOid(oid);
        if (parameters != null) {
            out.writeEncoded(parameters);
        }
        out.end(sequence);
    }
}
