package io.tightbeam.transport;

import java.time.Duration;
import java.util.function.LongSupplier;

/** The moment, on a monotonic clock, by which a call must end. Pass it on to the calls made on its behalf. */
public final class Deadline {
    private static final Duration LONGEST = Duration.ofDays(365);
    private static final LongSupplier SYSTEM = System::nanoTime;

    private final LongSupplier nanoClock;
    private final long at;

    private Deadline(LongSupplier nanoClock, long at) {
        this.nanoClock = nanoClock;
        this.at = at;
    }

    /** Returns the deadline {@code timeout} from now, or a year from now if that is sooner. */
    public static Deadline after(Duration timeout) {
        return after(timeout, SYSTEM);
    }

    /** Returns a deadline on a clock of the caller's, which counts nanoseconds as {@link System#nanoTime} does. */
    public static Deadline after(Duration timeout, LongSupplier nanoClock) {
        long nanos = timeout.isNegative() ? 0 : (timeout.compareTo(LONGEST) > 0 ? LONGEST : timeout).toNanos();
        return new Deadline(nanoClock, nanoClock.getAsLong() + nanos);
    }

    /** Returns the time left, or zero. */
    public Duration remaining() {
        return Duration.ofNanos(Math.max(0, at - nanoClock.getAsLong()));
    }

    /** Returns whether no time is left. */
    public boolean isExpired() {
        return at - nanoClock.getAsLong() <= 0;
    }

    @Override
    public String toString() {
        return "Deadline[in " + remaining().toMillis() + " ms]";
    }
}
