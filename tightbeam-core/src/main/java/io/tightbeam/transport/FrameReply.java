package io.tightbeam.transport;

import static java.util.Objects.requireNonNull;

import io.tightbeam.frame.Frame;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** How a call ended: accepted, with the reply's frame if it has one, or refused with a status. Immutable. */
public final class FrameReply {
    private static final FrameReply NO_FRAME = new FrameReply(Verdict.accept(), false, null, null);

    private final Verdict verdict;
    private final boolean unprocessed;
    private final @Nullable Frame frame;
    private final @Nullable Throwable cause;

    private FrameReply(Verdict verdict, boolean unprocessed, @Nullable Frame frame, @Nullable Throwable cause) {
        this.verdict = verdict;
        this.unprocessed = unprocessed;
        this.frame = frame;
        this.cause = cause;
    }

    /** Returns the acceptance of a call that has no reply. */
    public static FrameReply accepted() {
        return NO_FRAME;
    }

    /** Returns the acceptance of a call, with its reply. */
    public static FrameReply accepted(Frame reply) {
        return new FrameReply(Verdict.accept(), false, requireNonNull(reply, "reply"), null);
    }

    /**
     * Returns a refusal.
     *
     * @param reason crosses the wire, so it must hold no secret
     * @param unprocessed promises that no handler ran, so that the caller may send the call again
     * @throws IllegalArgumentException if {@code status} is not a refusal
     */
    public static FrameReply refused(Status status, String reason, boolean unprocessed) {
        return refused(status, reason, unprocessed, null);
    }

    /** Returns a refusal with a cause, which stays in this process. */
    public static FrameReply refused(Status status, String reason, boolean unprocessed, @Nullable Throwable cause) {
        return new FrameReply(Verdict.refuse(status, reason), unprocessed, null, cause);
    }

    /** Returns whether the call was accepted. */
    public boolean isAccepted() {
        return verdict.isAccepted();
    }

    /** Returns {@link Status#ACCEPTED} or the status of the refusal. */
    public Status status() {
        return verdict.status();
    }

    /** Returns why the call was refused, or empty text. */
    public String reason() {
        return verdict.reason();
    }

    /** Returns whether this is a refusal after which it is certain that no handler ran. */
    public boolean isUnprocessed() {
        return unprocessed;
    }

    /** Returns the reply as it travels, signed and encrypted if its type demands that. A refusal has none. */
    public Optional<Frame> frame() {
        return Optional.ofNullable(frame);
    }

    /** Returns the failure in this process that led to a refusal, if there was one. */
    public Optional<Throwable> cause() {
        return Optional.ofNullable(cause);
    }

    @Override
    public String toString() {
        return "FrameReply[" + verdict + "]";
    }
}
