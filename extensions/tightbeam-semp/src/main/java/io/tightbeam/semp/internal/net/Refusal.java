package io.tightbeam.semp.internal.net;

import io.tightbeam.internal.util.Futures;
import org.jspecify.annotations.Nullable;

/** Ends a connection. A peer can cause one at will, so it has no stack trace. */
public final class Refusal extends RuntimeException {
    private final Fault fault;

    Refusal(Fault fault, String detail, @Nullable Throwable cause) {
        super(fault.label() + ": " + detail, cause, false, false);
        this.fault = fault;
    }

    /** Returns what a future's failure stands for. */
    public static Refusal of(Throwable failure) {
        Throwable cause = Futures.unwrap(failure);
        return cause instanceof Refusal refusal
                ? refusal
                : Fault.INTERNAL_ERROR.because(cause.getClass().getName(), cause);
    }

    public Fault fault() {
        return fault;
    }
}
