package io.tightbeam.transport.internal.spi;

import io.tightbeam.frame.internal.Dialects;
import io.tightbeam.transport.internal.call.CallChannel;
import io.tightbeam.transport.internal.handshake.HandshakeDialect;
import io.tightbeam.transport.internal.wire.WireDialect;
import java.time.Clock;

/** Everything about connections on which wire dialects differ. It is configured, never guessed or negotiated. */
public interface Dialect extends WireDialect, HandshakeDialect {
    Dialect STANDARD = new StandardDialect();

    static Dialect named(String name) {
        return Dialects.find(Dialect.class, STANDARD, name);
    }

    /** Returns the channel through which a client calls a gateway. Some dialects wrap each call for that. */
    CallChannel throughGateway(CallChannel direct, Clock clock);
}
