package io.tightbeam.transport;

import java.util.concurrent.CompletableFuture;

/**
 * The client's end of a transport of your own: a frame goes out, and a frame comes back. {@link
 * Client#builder(FrameSender)} puts a typed client on top, which signs, encrypts, retries and checks replies.
 *
 * <p>It carries unary calls only. No handshake runs over it, so frames are protected only as their types demand.
 */
@FunctionalInterface
public interface FrameSender {
    /**
     * Sends {@code call} to a {@link FrameReceiver}, and completes with what that answered. It is called concurrently
     * from any thread, event loops included, and must not block.
     *
     * <p>The client cancels the future when the call is cancelled or its deadline passes. If the future fails, the call
     * ends as {@code unavailable} and may have run. Fail it with a {@link CallException} to say more, such as that the
     * frame was never sent.
     */
    CompletableFuture<FrameReply> send(FrameCall call);
}
