package io.tightbeam.transport.internal.handshake;

import io.tightbeam.internal.util.MemoryBudget;
import io.tightbeam.transport.HandshakeException;
import io.tightbeam.transport.Limits;
import io.tightbeam.transport.internal.call.Address;
import io.tightbeam.transport.internal.wire.ConnectionParameters;
import io.tightbeam.transport.internal.wire.Link;

/** Makes a new link ready for calls, as one end's configuration says. Thread-safe. */
public interface Securer {
    /** Hears once, on the link's loop, how it went. */
    interface Result {
        /** Takes the link over, and returns whoever now listens to it. */
        Link.Events established(ConnectionParameters parameters);

        /** The link is closing. */
        void failed(HandshakeException failure);
    }

    /** Starts on the link's loop; {@code address} is the one dialled or bound. */
    void secure(Link link, Address address, MemoryBudget memory, Result result);

    static Securer cleartext(Limits limits) {
        return (link, address, memory, result) -> result.established(ConnectionParameters.cleartext(link, limits));
    }
}
