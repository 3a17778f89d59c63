package io.tightbeam.transport;

import java.util.Locale;

/** A connection could not be secured. It is the cause of the {@link CallException} for calls that waited on it. */
public final class HandshakeException extends RuntimeException {
    /** What went wrong. Later releases may add constants. */
    public enum Failure {
        /** A certificate chain is not trusted, or the server's does not bear its name. */
        CERTIFICATE_VALIDATION_FAILED,
        /** A signature over the handshake does not hold, so a message was changed on the way. */
        TRANSCRIPT_MISMATCH,
        /** The client's random has been used before. */
        NONCE_REPLAY,
        /** The two ends share no profile. */
        UNSUPPORTED_PROFILE,
        /** A message came out of turn, as happens when the ends use different handshakes. */
        INVALID_STATE,
        /** A message did not decrypt, so one was changed on the way. */
        DECRYPTION_FAILED,
        /** The server needs a client certificate and there is none. */
        CERTIFICATE_REQUIRED,
        /** A message is not well-formed, or is over 16 KiB. */
        MALFORMED,
        /** The server has too many handshakes in progress. */
        BUSY,
        /** The handshake took too long. */
        TIMEOUT,
        /** The connection closed in the middle. */
        CLOSED,
        /** Something failed at one end itself, such as its signing key. */
        INTERNAL;

        /** Returns the name used in metrics and messages, such as {@code nonce-replay}. */
        public String label() {
            return name().toLowerCase(Locale.ROOT).replace('_', '-');
        }
    }

    private final Failure failure;
    private final boolean remote;

    /** Creates an exception for a failure found at this end. */
    public HandshakeException(Failure failure, String detail) {
        this(failure, detail, false);
    }

    /** Creates an exception; {@code remote} says that the peer reported the failure. */
    public HandshakeException(Failure failure, String detail, boolean remote) {
        super(failure.label() + ": " + detail);
        this.failure = failure;
        this.remote = remote;
    }

    /** Returns what went wrong. */
    public Failure failure() {
        return failure;
    }

    /** Returns whether the peer reported this. Such a report is not authenticated. */
    public boolean isRemote() {
        return remote;
    }
}
