package io.tightbeam.servlet;

import io.tightbeam.frame.Frame;
import io.tightbeam.frame.FrameBuilder;
import io.tightbeam.frame.FrameException;
import io.tightbeam.frame.OpenedFrame;
import io.tightbeam.transport.CallInfo;
import java.security.cert.X509Certificate;
import java.util.Optional;

/** The call that a handler is serving. It may be used from any thread until the reply is made. */
public interface Exchange extends CallInfo {
    /** Returns the request's frame as it was received; for a stream, the empty frame that stands for its opening. */
    Frame frame();

    /**
     * Returns the request's frame with its plaintext message; for a stream, the one last published.
     *
     * @throws FrameException in a servlet of raw frames, if the message is encrypted to a key that is not held here
     */
    OpenedFrame opened();

    /** Returns who signed the request, verified against the trust store; empty if it is unsigned or there is no store. */
    Optional<X509Certificate> signer();

    /**
     * Returns the builder of the reply's frame, which has the request's id and the server's keys. A typed handler may set a priority,
     * matrix or the like on it; a handler that returns a frame builds it from this.
     */
    FrameBuilder reply();

    /** Returns whether the caller has cancelled, gone or run out of time. Handlers are not interrupted for that. */
    boolean isCancelled();

    /** Runs {@code action} when the call is cancelled, or now if it already is. The action must not block. */
    void onCancel(Runnable action);
}
