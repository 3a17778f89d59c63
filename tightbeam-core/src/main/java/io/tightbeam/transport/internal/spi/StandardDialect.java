package io.tightbeam.transport.internal.spi;

import io.tightbeam.crypto.DevCa;
import io.tightbeam.transport.internal.call.CallChannel;
import io.tightbeam.transport.internal.handshake.HandshakeSettings;
import io.tightbeam.transport.internal.handshake.Securers;
import io.tightbeam.transport.internal.handshake.StandardHandshakes;
import io.tightbeam.transport.internal.wire.StandardWire;
import java.time.Clock;
import java.util.List;

/** The standard wire with the standard handshakes. */
final class StandardDialect extends StandardWire implements Dialect {
    @Override
    public CallChannel throughGateway(CallChannel direct, Clock clock) {
        return direct;
    }

    @Override
    public List<String> handshakes() {
        return StandardHandshakes.NAMES;
    }

    @Override
    public Securers.Protocol handshake(String name, HandshakeSettings settings) {
        return StandardHandshakes.create(name, settings);
    }

    @Override
    public DevCa issuing(DevCa ca) {
        return ca;
    }
}
