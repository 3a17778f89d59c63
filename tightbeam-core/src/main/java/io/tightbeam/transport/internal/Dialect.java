package io.tightbeam.transport.internal;

import io.tightbeam.der.DerReader;
import io.tightbeam.der.DerWriter;
import io.tightbeam.frame.internal.Dialects;
import io.tightbeam.frame.internal.FrameDialect;

/** The choices about connections on which wire dialects differ. It is configured, never guessed or negotiated. */
public interface Dialect extends Dialects.Named {
    Dialect STANDARD = new StandardDialect();

    static Dialect named(String name) {
        return Dialects.find(Dialect.class, STANDARD, name);
    }

    FrameDialect frames();

    /** Writes the fields that follow a request's frame or first payload. */
    void writeHeader(CallHeader header, DerWriter out);

    /** Reads all the fields that follow a request's frame or first payload. */
    CallHeader readHeader(DerReader in);

    int statusCode(Outcome outcome);

    /** Writes the fields that follow a reply's frame or last payload. */
    void writeOutcome(Outcome outcome, DerWriter out);

    /** Reads all the fields that follow a reply's frame or last payload. */
    Outcome readOutcome(int statusCode, DerReader in);
}
