package io.tightbeam.rust.internal;

import io.tightbeam.der.DerException;
import io.tightbeam.transport.Status;
import io.tightbeam.transport.internal.call.Outcome;
import java.util.List;
import java.util.Locale;

/** The map between our statuses and gRPC's, which tightbeam-rs uses. */
final class RustStatuses {
    /** In wire order. */
    private enum Code {
        OK(Status.ACCEPTED),
        CANCELLED(Status.CANCELLED),
        UNKNOWN(Status.FAILED),
        INVALID_ARGUMENT(Status.INVALID),
        DEADLINE_EXCEEDED(Status.TIMEOUT),
        NOT_FOUND(Status.NOT_FOUND),
        ALREADY_EXISTS(Status.INVALID),
        PERMISSION_DENIED(Status.FORBIDDEN),
        RESOURCE_EXHAUSTED(Status.BUSY),
        FAILED_PRECONDITION(Status.INVALID),
        ABORTED(Status.FAILED),
        OUT_OF_RANGE(Status.INVALID),
        UNIMPLEMENTED(Status.NOT_FOUND),
        INTERNAL(Status.FAILED),
        UNAVAILABLE(Status.UNAVAILABLE),
        DATA_LOSS(Status.FAILED),
        UNAUTHENTICATED(Status.UNAUTHORIZED);

        private final Status status;

        Code(Status status) {
            this.status = status;
        }
    }

    private static final List<Code> CODES = List.of(Code.values());

    private RustStatuses() {}

    static int code(Outcome outcome) {
        Code code = switch (outcome.status()) {
            case ACCEPTED -> Code.OK;
            case BUSY -> Code.RESOURCE_EXHAUSTED;
            case UNAUTHORIZED -> Code.UNAUTHENTICATED;
            case FORBIDDEN -> Code.PERMISSION_DENIED;
            case TIMEOUT -> Code.DEADLINE_EXCEEDED;
            case INVALID -> Code.INVALID_ARGUMENT;
            case NOT_FOUND -> Code.NOT_FOUND;
            // On this wire it promises that nothing ran, and a gateway sends the work again on the strength of it.
            case UNAVAILABLE -> outcome.unprocessed() ? Code.UNAVAILABLE : Code.UNKNOWN;
            case CANCELLED -> Code.CANCELLED;
            case FAILED, REQUEST -> Code.INTERNAL;
        };
        return code.ordinal();
    }

    /** No reason crosses this wire, so the peer's own name for the status stands in for one. */
    static Outcome outcome(int number) {
        if (number < 0 || number >= CODES.size()) {
            throw new DerException(0, "Unknown status");
        }
        Code code = CODES.get(number);
        if (code == Code.OK) {
            return Outcome.ACCEPTED;
        }
        String name = code.name().toLowerCase(Locale.ROOT).replace('_', '-');
        return new Outcome(code.status, "The peer answered " + name, code == Code.UNAVAILABLE, null);
    }
}
