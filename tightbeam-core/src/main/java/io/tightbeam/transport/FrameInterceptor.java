package io.tightbeam.transport;

import io.tightbeam.frame.Frame;
import java.security.cert.X509Certificate;
import java.util.Optional;
import java.util.concurrent.CompletionStage;

/**
 * Wraps a call at the level of its frames, on a client or a server. The first one added is the outermost.
 *
 * <p>On a server it gets the request once the gates have passed it and its signature, purpose and age are verified, but
 * before it is decrypted. On a client it gets the request once that is signed and encrypted, and sees one outcome after
 * all retries and the reply's checks.
 *
 * <p>It is called concurrently and never on an event loop. To wait without holding a thread, return a stage. Throwing, or
 * failing the stage, ends the call as {@code failed}; on a server, exception mappers apply first.
 */
@FunctionalInterface
public interface FrameInterceptor {
    /** What the frame is to its call. Later releases may add constants. */
    enum Kind {
        /** The request of a unary call. */
        UNARY,
        /** The empty frame that opens a stream. The outcome is that of the whole call. */
        STREAM,
        /** One request in a stream of frames. Its outcome has no frame, and a refusal ends the stream. */
        STREAM_REQUEST,
        /** One reply in a duplex stream of frames. Its outcome has no frame, and a refusal ends the stream. */
        STREAM_REPLY
    }

    /** The frame being intercepted, and its call. The runtime implements this, and later releases may add methods. */
    interface Call extends CallInfo {
        /** Returns the frame as it travels. */
        Frame frame();

        /** Returns what the frame is to its call. */
        Kind kind();

        /** Returns who signed a request that this server has verified. It is empty on a client and for relayed calls. */
        Optional<X509Certificate> signer();

        /** Returns whether a gateway is passing the call on to a hive. Its frames are then not verified here. */
        boolean isRelayed();
    }

    /** The interceptors that follow, and the rest of the call. */
    @FunctionalInterface
    interface Chain {
        /**
         * Runs them. It may be called once, from any thread. The stage never fails: a failure comes as a refusal.
         *
         * @throws IllegalStateException if it has been called before
         */
        CompletionStage<FrameReply> proceed();
    }

    /**
     * Returns a stage of the outcome, usually that of {@code chain.proceed()}.
     *
     * <p>It may refuse instead, or answer a whole call with another frame. A single frame of a stream can be refused but
     * not answered. Once it has proceeded, the call does not end before that stage does, and a refusal counts as
     * unprocessed only if that stage says so too.
     */
    CompletionStage<FrameReply> intercept(Call call, Chain chain) throws Exception;
}
