package io.tightbeam.transport.internal.call;

import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/** The client's side of a transport: a pool of connections to one destination. */
public interface CallChannel {
    /** Sends {@code call}, which is completed exactly once, by its deadline at the latest. Never blocks. */
    void send(OutboundCall call);

    int connections();

    /** Returns why the last attempt to connect failed, if it did. */
    Optional<String> lastFailure();

    /** Sends later calls over new connections, if it has any. Those under way end where they are. */
    default void reconnect() {}

    /** Refuses new calls, and completes once those under way have ended and the connections closed. */
    CompletableFuture<@Nullable Void> drain();

    /** Fails every call under way and closes now. */
    CompletableFuture<@Nullable Void> close();
}
