package io.tightbeam.transport.internal.spi;

import io.tightbeam.transport.internal.call.Address;
import io.tightbeam.transport.internal.call.CallChannel;
import io.tightbeam.transport.internal.call.InboundCall;
import java.io.UncheckedIOException;
import java.util.List;
import java.util.function.Consumer;

/** A way to carry calls. Every implementation passes the same contract suite and feeds the same request path. */
public interface Transport {
    /**
     * Starts listening. {@code handler} is called on the transport's threads and must not block.
     *
     * @throws UncheckedIOException if the address cannot be bound
     */
    Listener listen(Address address, ListenerSettings settings, Consumer<InboundCall> handler);

    /** Returns a channel to whichever of {@code addresses} answers. It connects when first used. */
    CallChannel open(List<Address> addresses, ChannelSettings settings);

    /** Returns false if it protects calls by its own means, and has no connections to run a handshake on. */
    default boolean runsHandshakes() {
        return true;
    }
}
