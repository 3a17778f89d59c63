package io.tightbeam.transport.internal.call;

import io.tightbeam.frame.Frame;
import io.tightbeam.frame.FrameException;
import io.tightbeam.transport.CallException;
import io.tightbeam.transport.FrameReply;
import io.tightbeam.transport.Status;
import io.tightbeam.transport.Verdict;
import java.io.IOException;
import org.jspecify.annotations.Nullable;

/**
 * How a call ended.
 *
 * @param unprocessed whether it is certain that no handler ran
 * @param cause a local failure, which never crosses the wire
 */
public record Outcome(
        Status status,
        String reason,
        boolean unprocessed,
        @Nullable Throwable cause) {
    public static final Outcome ACCEPTED = new Outcome(Status.ACCEPTED, "", false, null);

    /** Returns a refusal made before any handler ran. */
    public static Outcome refused(Status status, String reason) {
        return new Outcome(status, reason, true, null);
    }

    /** Returns a failure after which the handler may or may not have run. */
    public static Outcome failed(Status status, String reason) {
        return new Outcome(status, reason, false, null);
    }

    public static Outcome of(Verdict verdict, boolean unprocessed) {
        return new Outcome(verdict.status(), verdict.reason(), unprocessed, null);
    }

    /** Returns the outcome of a frame that could not be opened. */
    public static Outcome of(FrameException fault, boolean unprocessed) {
        Status status = switch (fault.fault()) {
            case EXPIRED -> Status.TIMEOUT;
            case NO_ROOM -> Status.BUSY;
            case UNCHECKED, KEY_UNAVAILABLE -> Status.UNAVAILABLE;
            case UNSIGNED, BAD_SIGNATURE, UNTRUSTED_SIGNER -> Status.UNAUTHORIZED;
            case MISDIRECTED, REPLAYED -> Status.FORBIDDEN;
            default -> Status.INVALID;
        };
        // An earlier copy of this frame may have run. Calling it unprocessed would invite the caller to send it again.
        boolean repeat = switch (fault.fault()) {
            case REPLAYED, OUT_OF_ORDER, EXPIRED -> true;
            default -> false;
        };
        return new Outcome(status, String.valueOf(fault.getMessage()), unprocessed && !repeat, fault);
    }

    /** Returns the outcome of a call whose connection was lost after it was sent. */
    public static Outcome lost(String reason) {
        return new Outcome(Status.UNAVAILABLE, reason, false, new ConnectionLost(reason));
    }

    public static Outcome timedOut(boolean unprocessed) {
        return new Outcome(Status.TIMEOUT, "The deadline passed", unprocessed, null);
    }

    public static Outcome cancelled(boolean unprocessed) {
        return new Outcome(Status.CANCELLED, "The call was cancelled", unprocessed, null);
    }

    public static Outcome of(FrameReply reply) {
        return new Outcome(
                reply.status(),
                reply.reason(),
                reply.isUnprocessed(),
                reply.cause().orElse(null));
    }

    public static Outcome of(CallException failure) {
        return new Outcome(failure.status(), failure.reason(), failure.isUnprocessed(), failure.getCause());
    }

    /** Returns this without the promise that no handler ran. */
    public Outcome mayHaveRun() {
        return unprocessed ? new Outcome(status, reason, false, cause) : this;
    }

    public Outcome withCause(@Nullable Throwable other) {
        return new Outcome(status, reason, unprocessed, other);
    }

    /** Returns this in its public form; only an accepted outcome keeps {@code frame}. */
    public FrameReply toReply(@Nullable Frame frame) {
        if (!isAccepted()) {
            return FrameReply.refused(status, reason, unprocessed, cause);
        }
        return frame == null ? FrameReply.accepted() : FrameReply.accepted(frame);
    }

    public boolean isAccepted() {
        return status == Status.ACCEPTED;
    }

    public CallException toException() {
        return new CallException(status, reason, unprocessed, cause);
    }

    /** Has no stack trace: a thousand calls can be lost at once, and the place where the loss was noticed is of no use. */
    private static final class ConnectionLost extends IOException {
        ConnectionLost(String reason) {
            super(reason);
        }

        @Override
        public synchronized Throwable fillInStackTrace() {
            return this;
        }
    }
}
