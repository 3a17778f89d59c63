package io.tightbeam.transport;

import static java.util.Objects.requireNonNull;

import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** A policy's answer: accept, or refuse with a status and a reason that the other side will see. */
public final class Verdict {
    private static final Verdict ACCEPT = new Verdict(Status.ACCEPTED, "");

    private final Status status;
    private final String reason;

    private Verdict(Status status, String reason) {
        this.status = status;
        this.reason = reason;
    }

    /** Lets the call proceed. */
    public static Verdict accept() {
        return ACCEPT;
    }

    /** Refuses the call without saying why. */
    public static Verdict refuse(Status status) {
        return refuse(status, "");
    }

    /** Refuses the call. The first 512 characters of {@code reason} cross the wire, so it must hold no secret. */
    public static Verdict refuse(Status status, String reason) {
        if (status == Status.ACCEPTED || status == Status.REQUEST) {
            throw new IllegalArgumentException(status + " is not a refusal; use a status such as FORBIDDEN");
        }
        return new Verdict(requireNonNull(status, "status"), requireNonNull(reason, "reason"));
    }

    /** Returns whether the call may proceed. */
    public boolean isAccepted() {
        return status == Status.ACCEPTED;
    }

    /** Returns {@link Status#ACCEPTED} or the status of the refusal. */
    public Status status() {
        return status;
    }

    /** Returns why the call was refused, or empty text. */
    public String reason() {
        return reason;
    }

    @Override
    public boolean equals(@Nullable Object other) {
        return other instanceof Verdict verdict && status == verdict.status && reason.equals(verdict.reason);
    }

    @Override
    public int hashCode() {
        return Objects.hash(status, reason);
    }

    @Override
    public String toString() {
        return reason.isEmpty() ? status.label() : status.label() + ": " + reason;
    }
}
