package io.tightbeam.transport;

import java.util.concurrent.CompletableFuture;

/**
 * The server's end of a transport of your own: a frame goes in, and a frame comes out. A server gives one out, and its
 * calls pass the same gates, checks and limits as those that come by socket.
 */
@FunctionalInterface
public interface FrameReceiver {
    /**
     * Serves {@code call}. It never blocks and may be called from any thread.
     *
     * <p>The future never fails: it completes with a reply or a refusal, by the call's deadline at the latest. It may
     * complete on an event loop, so code attached to it must not block. Cancelling it cancels the call.
     */
    CompletableFuture<FrameReply> receive(FrameCall call);
}
