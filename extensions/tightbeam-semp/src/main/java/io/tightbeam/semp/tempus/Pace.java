package io.tightbeam.semp.tempus;

import io.tightbeam.transport.Deadline;
import java.time.Duration;
import java.util.Collections;
import java.util.List;

/** The time between a node's attempts at something. Confined to the thread, or the lock, of its owner. */
final class Pace {
    private static final Duration LONGEST_FIRST = Duration.ofSeconds(1);

    private final Duration interval;
    private Duration next;
    private Deadline due = Deadline.after(Duration.ZERO);

    Pace(Duration interval) {
        this.interval = interval;
        this.next = first(interval);
    }

    /** Returns the wait before a first retry, which is a second unless everything runs faster than that. */
    static Duration first(Duration interval) {
        return Collections.min(List.of(interval, LONGEST_FIRST));
    }

    boolean isDue() {
        return due.isExpired();
    }

    /** Waits for some intervals, after a success. */
    void rest(int intervals) {
        next = first(interval);
        due = Deadline.after(interval.multipliedBy(intervals));
    }

    /** Waits twice as long as the last time, up to two intervals. */
    void backOff() {
        due = Deadline.after(next);
        next = Collections.min(List.of(next.multipliedBy(2), interval.multipliedBy(2)));
    }
}
