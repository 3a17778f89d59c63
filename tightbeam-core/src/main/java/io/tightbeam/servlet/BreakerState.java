package io.tightbeam.servlet;

/** The state of a circuit breaker. */
public enum BreakerState {
    /** Calls pass. */
    CLOSED,
    /** Calls are refused until the cooldown has passed. */
    OPEN,
    /** One trial call passes, and its result closes or opens the breaker. */
    HALF_OPEN
}
