package io.tightbeam.transport;

import io.tightbeam.frame.Frame;
import io.tightbeam.internal.util.Checks;
import java.time.Duration;
import java.util.Optional;

/**
 * Decides whether, and after how long, a failed call is tried again.
 *
 * <p>It is asked only when trying again is safe: the call provably was not processed, or its servlet is declared
 * idempotent. A delay that would pass the deadline ends the call instead. It may be called on an event loop and must not
 * block.
 */
@FunctionalInterface
public interface RestartPolicy {
    /**
     * Returns how long to wait before sending {@code frame} again, or nothing to give up.
     *
     * @param retries how many times the call has already been tried again, from 0
     */
    Optional<Duration> evaluate(Frame frame, Status failure, int retries);

    /** Never tries again. */
    static RestartPolicy never() {
        return (frame, failure, retries) -> Optional.empty();
    }

    /** Retries {@code busy}, {@code unavailable} and {@code failed} after 1, 2, 3… times {@code step}. */
    static RestartPolicy linear(int maxRetries, Duration step) {
        return new Backoff(maxRetries, Checks.positive("step", step), Duration.ofDays(1), false);
    }

    /**
     * Retries {@code busy}, {@code unavailable} and {@code failed} after 1, 2, 4… times {@code first}, at most {@code
     * longest}. Each delay is shortened at random by up to half, so that clients do not return together.
     */
    static RestartPolicy exponential(int maxRetries, Duration first, Duration longest) {
        return new Backoff(maxRetries, Checks.positive("first", first), Checks.positive("longest", longest), true);
    }
}
