package io.tightbeam.transport.internal.call;

import io.tightbeam.frame.Frame;
import io.tightbeam.transport.Deadline;
import io.tightbeam.transport.RestartPolicy;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/** Asks a restart policy about a failed attempt, for clients, servlets and gateways alike. */
public final class Retries {
    private Retries() {}

    /**
     * Schedules {@code again}, which must not block, if the policy wants another attempt before the deadline.
     *
     * @param retries how many times the call has been tried again so far
     * @return null if it was scheduled, or else the call's outcome. If the policy threw, that is the outcome's cause
     */
    public static @Nullable Outcome schedule(
            RestartPolicy policy, Frame frame, Outcome failure, int retries, Deadline deadline, Runnable again) {
        Duration delay;
        try {
            delay = policy.evaluate(frame, failure.status(), retries).orElse(null);
        } catch (RuntimeException e) {
            return failure.withCause(e);
        }
        if (delay == null || delay.compareTo(deadline.remaining()) >= 0) {
            return failure;
        }
        CompletableFuture.delayedExecutor(delay.toNanos(), TimeUnit.NANOSECONDS, Runnable::run)
                .execute(again);
        return null;
    }
}
