package io.tightbeam.transport.internal;

import io.tightbeam.crypto.DevCa;
import io.tightbeam.der.DerReader;
import io.tightbeam.der.DerWriter;
import io.tightbeam.frame.internal.Dialects;
import io.tightbeam.frame.internal.FrameDialect;
import io.tightbeam.transport.internal.handshake.HandshakeSettings;
import io.tightbeam.transport.internal.handshake.Securers;
import java.time.Clock;
import java.util.List;

/** The choices about connections on which wire dialects differ. It is configured, never guessed or negotiated. */
public interface Dialect extends Dialects.Named {
    Dialect STANDARD = new StandardDialect();

    static Dialect named(String name) {
        return Dialects.find(Dialect.class, STANDARD, name);
    }

    FrameDialect frames();

    /** Returns the names of this dialect's own handshakes, the default first. */
    List<String> handshakes();

    /** Prepares one of those handshakes for one end, or throws if its keys cannot serve it. */
    Securers.Protocol handshake(String name, HandshakeSettings settings);

    /** Writes the fields that follow a request's frame or first payload. */
    void writeHeader(CallHeader header, boolean stream, DerWriter out);

    /** Reads all the fields that follow a request's frame or first payload. */
    CallHeader readHeader(DerReader in);

    Habits habits();

    /** Returns the channel for a client that is told it calls a gateway, where that takes anything special. */
    CallChannel throughGateway(CallChannel direct, Clock clock);

    /** Returns {@code ca} set to issue what peers of this dialect accept, or throws if its keys cannot serve them. */
    DevCa issuing(DevCa ca);

    int statusCode(Outcome outcome);

    /** Writes the fields that follow a reply's frame or last payload. */
    void writeOutcome(Outcome outcome, DerWriter out);

    /** Reads all the fields that follow a reply's frame or last payload. */
    Outcome readOutcome(int statusCode, DerReader in);
}
