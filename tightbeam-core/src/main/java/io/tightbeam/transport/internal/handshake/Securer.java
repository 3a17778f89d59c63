package io.tightbeam.transport.internal.handshake;

import io.tightbeam.transport.HandshakeException;
import io.tightbeam.transport.Limits;
import io.tightbeam.transport.internal.Address;
import io.tightbeam.transport.internal.support.MemoryBudget;
import io.tightbeam.transport.internal.wire.Link;
import io.tightbeam.transport.internal.wire.Terms;

/** Makes a new link ready for calls, as one end's configuration says. Thread-safe. */
public interface Securer {
    /** Hears once, on the link's loop, how it went. */
    interface Result {
        /** Takes the link over, and returns whoever now listens to it. */
        Link.Events established(Terms terms);

        /** The link is closing. */
        void failed(HandshakeException failure);
    }

    /** Starts on the link's loop; {@code address} is the one dialled or bound. */
    void secure(Link link, Address address, MemoryBudget memory, Result result);

    static Securer cleartext(Limits limits) {
        return (link, address, memory, result) -> result.established(Terms.cleartext(link, limits));
    }
}
