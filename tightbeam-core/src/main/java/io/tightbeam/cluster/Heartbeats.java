package io.tightbeam.cluster;

import io.tightbeam.internal.util.Checks;
import java.time.Duration;

/** How a gateway watches its hives. Immutable; the {@code with} methods return changed copies. */
public final class Heartbeats {
    private static final Heartbeats DEFAULTS =
            new Heartbeats(Duration.ofSeconds(5), Duration.ofSeconds(15), 3, 10, Duration.ofSeconds(1));

    private final Duration interval;
    private final Duration timeout;
    private final int maxFailures;
    private final int maxConcurrent;
    private final Duration suspectAfter;

    private Heartbeats(Duration interval, Duration timeout, int maxFailures, int maxConcurrent, Duration suspectAfter) {
        this.interval = Checks.positive("interval", interval);
        this.timeout = Checks.positive("timeout", timeout);
        this.maxFailures = Checks.range("maxFailures", maxFailures, 1, Integer.MAX_VALUE);
        this.maxConcurrent = Checks.range("maxConcurrent", maxConcurrent, 1, 10_000);
        this.suspectAfter = Checks.positive("suspectAfter", suspectAfter);
    }

    /** Returns the defaults, which each accessor states. */
    public static Heartbeats defaults() {
        return DEFAULTS;
    }

    /** Returns how often each hive is asked: every 5 seconds. */
    public Duration interval() {
        return interval;
    }

    /** Returns how long it has to answer: 15 seconds. */
    public Duration timeout() {
        return timeout;
    }

    /** Returns after how many failures in a row it is evicted: 3. */
    public int maxFailures() {
        return maxFailures;
    }

    /** Returns how many heartbeats are sent at once, not counting those to suspect hives: 10. */
    public int maxConcurrent() {
        return maxConcurrent;
    }

    /**
     * Returns the silence, 1 second, after which a hive with calls in flight is sent a heartbeat at once, and the further
     * silence after which it is suspect and its idempotent calls move to other hives.
     */
    public Duration suspectAfter() {
        return suspectAfter;
    }

    /** Sets {@link #interval()}. */
    public Heartbeats withInterval(Duration other) {
        return new Heartbeats(other, timeout, maxFailures, maxConcurrent, suspectAfter);
    }

    /** Sets {@link #timeout()}. */
    public Heartbeats withTimeout(Duration other) {
        return new Heartbeats(interval, other, maxFailures, maxConcurrent, suspectAfter);
    }

    /** Sets {@link #maxFailures()}. */
    public Heartbeats withMaxFailures(int other) {
        return new Heartbeats(interval, timeout, other, maxConcurrent, suspectAfter);
    }

    /** Sets {@link #maxConcurrent()}. */
    public Heartbeats withMaxConcurrent(int other) {
        return new Heartbeats(interval, timeout, maxFailures, other, suspectAfter);
    }

    /** Sets {@link #suspectAfter()}. */
    public Heartbeats withSuspectAfter(Duration other) {
        return new Heartbeats(interval, timeout, maxFailures, maxConcurrent, other);
    }
}
