package io.tightbeam.internal.util;

import java.time.Duration;
import java.util.concurrent.atomic.AtomicLong;

/** A lock-free allowance of events that refills evenly; it tracks only when it will be full again. */
public final class TokenBucket {
    private final long nanosPerToken;
    private final long capacityNanos;
    private final AtomicLong fullAt;

    public TokenBucket(int tokens, Duration period, long now) {
        this.nanosPerToken = Math.max(1, period.toNanos() / tokens);
        this.capacityNanos = nanosPerToken * tokens;
        this.fullAt = new AtomicLong(now);
    }

    public boolean tryTake(long now) {
        while (true) {
            long seen = fullAt.get();
            long debt = Math.max(0, seen - now) + nanosPerToken;
            if (debt > capacityNanos) {
                return false;
            }
            if (fullAt.compareAndSet(seen, now + debt)) {
                return true;
            }
        }
    }
}
