package io.tightbeam.transport.internal.handshake;

import io.tightbeam.crypto.DevCa;
import java.util.List;

/** The half of a dialect that says how a connection is secured. */
public interface HandshakeDialect {
    /** Returns the names of this dialect's own handshakes, the default first. */
    List<String> handshakes();

    /** Prepares one of those handshakes for one end, or throws if its keys cannot serve it. */
    Securers.Protocol handshake(String name, HandshakeSettings settings);

    /** Returns {@code ca} set to issue what peers of this dialect accept, or throws if its keys cannot serve them. */
    DevCa issuing(DevCa ca);
}
