package io.tightbeam.cluster;

import java.util.concurrent.TimeUnit;
import java.util.function.LongSupplier;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Notices that the gateway itself has stood still, as under a long collection or a suspended virtual machine. What its hives
 * failed to do meanwhile says nothing about them. Not thread-safe.
 */
final class Pauses {
    private static final Logger LOG = LoggerFactory.getLogger(Cluster.class);

    /** Far longer than the gaps between the monitor's ticks. */
    private static final long SHORTEST_NANOS = TimeUnit.SECONDS.toNanos(1);

    private final LongSupplier clock;
    private long seenAt;
    private long wokeAt;

    Pauses(LongSupplier clock) {
        this.clock = clock;
        this.seenAt = clock.getAsLong();
        this.wokeAt = seenAt - SHORTEST_NANOS;
    }

    /** Returns the length in nanoseconds of a pause that has just ended, or 0. */
    long poll() {
        long now = clock.getAsLong();
        long gap = now - seenAt;
        seenAt = now;
        if (gap < SHORTEST_NANOS) {
            return 0;
        }
        wokeAt = now;
        LOG.warn(
                "The gateway stood still for {} ms, which does not count against its hives",
                TimeUnit.NANOSECONDS.toMillis(gap));
        return gap;
    }

    /** Returns whether a pause has only just ended, so that a connection which it has cost may not have been noticed yet. */
    boolean isRecent() {
        return seenAt - wokeAt < SHORTEST_NANOS;
    }
}
