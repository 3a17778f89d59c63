package io.tightbeam.transport.internal.call;

import io.tightbeam.internal.util.MemoryBudget;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Flow;
import org.jspecify.annotations.Nullable;

/** The streaming parts of a received call. Signals come on the transport's threads, so they must not block. */
public interface InboundStreams {
    CallKind kind();

    /** Returns the request's chunks, for one subscriber. It fails if the call is cancelled. */
    Flow.Publisher<byte[]> body();

    /** Sends a duplex call's reply chunks, and completes as they do. The caller must then reply with no frame. */
    CompletableFuture<@Nullable Void> send(Flow.Publisher<byte[]> chunks);

    /** Returns the budget for the memory that decoding the stream takes. */
    MemoryBudget memory();
}
