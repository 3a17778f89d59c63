package io.tightbeam.transport.internal.spi;

import io.tightbeam.transport.internal.call.Address;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/** A bound address and its connections. */
public interface Listener {
    /** Returns the address, with the port that was chosen if 0 was asked for. */
    Address address();

    int connections();

    /** Stops accepting, asks peers to leave, and completes once their calls have ended and the connections closed. */
    CompletableFuture<@Nullable Void> drain();

    /** Closes every connection now, cancelling its calls, and frees the transport's threads. */
    CompletableFuture<@Nullable Void> close();
}
