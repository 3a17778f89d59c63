package io.tightbeam.transport.internal.pool;

import io.tightbeam.transport.internal.call.Address;
import io.tightbeam.transport.internal.wire.Link;
import io.tightbeam.transport.internal.wire.Loop;
import java.net.SocketAddress;
import java.net.UnknownHostException;
import java.util.List;
import java.util.concurrent.CompletableFuture;

/** Opens links of one kind of transport. Thread-safe. */
public interface Dialer {
    /** Returns the loop on which the pool keeps its own state. */
    Loop loop();

    /** Returns where {@code address} may be dialled now. It may block, so it is never called on a loop. */
    List<SocketAddress> resolve(Address address) throws UnknownHostException;

    /** Connects, and completes with a link that is not yet reading. */
    CompletableFuture<Link> connect(SocketAddress target);

    /** Frees the transport's threads, after the last link has closed. */
    void release();
}
