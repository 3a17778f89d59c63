package io.tightbeam.transport;

import io.tightbeam.frame.Frame;
import io.tightbeam.internal.util.Checks;
import java.time.Duration;
import java.util.Optional;
import java.util.concurrent.ThreadLocalRandom;

/** The built-in restart policies. */
record Backoff(int maxRetries, Duration unit, Duration longest, boolean exponential) implements RestartPolicy {
    Backoff {
        Checks.range("maxRetries", maxRetries, 0, 10_000);
    }

    @Override
    public Optional<Duration> evaluate(Frame frame, Status failure, int retries) {
        boolean passing = failure == Status.BUSY || failure == Status.UNAVAILABLE || failure == Status.FAILED;
        if (!passing || retries >= maxRetries) {
            return Optional.empty();
        }
        double nanos = Math.min(
                (double) longest.toNanos(), unit.toNanos() * (exponential ? Math.pow(2, retries) : retries + 1));
        double jitter = exponential ? ThreadLocalRandom.current().nextDouble(0.5, 1) : 1;
        return Optional.of(Duration.ofNanos((long) (nanos * jitter)));
    }
}
