package io.tightbeam.servlet.internal;

import io.tightbeam.servlet.BreakerState;
import io.tightbeam.trace.TraceCollector;
import io.tightbeam.trace.internal.Transitions;
import java.time.Duration;
import java.util.function.Consumer;
import java.util.function.LongSupplier;
import org.jspecify.annotations.Nullable;

/** A circuit breaker on consecutive failures. While closed and healthy it costs a call two volatile reads. */
public final class Breaker {
    /** What a call showed about the thing being guarded. */
    public enum Evidence {
        WORKS,
        FAILS,
        NOTHING
    }

    /** Leave to make a call, which is handed back with its result. */
    public static final class Permit {
        /** Leave from a closed breaker. Every other permit is for one trial. */
        public static final Permit ORDINARY = new Permit();

        private Permit() {}
    }

    private final int threshold;
    private final long cooldownNanos;
    private final LongSupplier nanoClock;
    private final Consumer<BreakerState> onChange;

    /** Written under the lock, so that events come in the order of the changes. */
    private final TraceCollector trace;

    private volatile boolean closed = true;
    private volatile int failures;
    private long openedAt;
    private @Nullable Permit trial;
    private long trialAt;

    public Breaker(
            int threshold,
            Duration cooldown,
            LongSupplier nanoClock,
            TraceCollector trace,
            Consumer<BreakerState> onChange) {
        this.threshold = threshold;
        this.cooldownNanos = cooldown.toNanos();
        this.nanoClock = nanoClock;
        this.trace = trace.instance("breaker");
        this.onChange = onChange;
    }

    /** Returns leave for a call, or null if it must be refused. */
    public @Nullable Permit tryAcquire() {
        if (closed) {
            return Permit.ORDINARY;
        }
        synchronized (this) {
            if (isTrialOut() || state() == BreakerState.OPEN) {
                Transitions.emit(trace, "breaker_refused");
                return null;
            }
            if (closed) {
                return Permit.ORDINARY;
            }
            Transitions.emit(trace, "breaker_trial");
            trial = new Permit();
            trialAt = nanoClock.getAsLong();
            return trial;
        }
    }

    /** Returns whether {@link #tryAcquire()} would give leave now. */
    public boolean wouldPermit() {
        if (closed) {
            return true;
        }
        synchronized (this) {
            return !isTrialOut() && state() != BreakerState.OPEN;
        }
    }

    /** A trial that has not ended within a cooldown is given up, so that a call which hangs cannot keep all others out. */
    private boolean isTrialOut() {
        if (trial != null && nanoClock.getAsLong() - trialAt >= cooldownNanos) {
            trial = null;
            Transitions.emit(trace, "breaker_trial_abandoned");
        }
        return trial != null;
    }

    /** Takes a call's result. Calls that began before the breaker opened no longer count. */
    public void record(Permit permit, Evidence evidence) {
        if (permit.equals(Permit.ORDINARY)
                && evidence != Evidence.FAILS
                && (failures == 0 || evidence == Evidence.NOTHING)) {
            return;
        }
        if (!settle(permit, evidence) && evidence == Evidence.WORKS && !permit.equals(Permit.ORDINARY)) {
            // A trial that was given up has only been slow.
            reset();
        }
    }

    /** Returns whether the result counted. */
    private boolean settle(Permit permit, Evidence evidence) {
        BreakerState changed = null;
        synchronized (this) {
            if (permit.equals(trial)) {
                trial = null;
            } else if (!closed || !permit.equals(Permit.ORDINARY)) {
                return false;
            }
            if (evidence == Evidence.WORKS) {
                if (failures > 0) {
                    Transitions.emit(trace, "breaker_success");
                }
                if (!closed) {
                    Transitions.emit(trace, "breaker_closed");
                    changed = BreakerState.CLOSED;
                }
                failures = 0;
                closed = true;
            } else if (evidence == Evidence.FAILS) {
                Transitions.emit(trace, "breaker_failure");
                failures = Math.min(failures + 1, threshold);
                if (failures == threshold) {
                    Transitions.emit(trace, "breaker_opened");
                    openedAt = nanoClock.getAsLong();
                    closed = false;
                    changed = BreakerState.OPEN;
                }
            } else {
                Transitions.emit(trace, "breaker_trial_abandoned");
            }
        }
        if (changed != null) {
            onChange.accept(changed);
        }
        return true;
    }

    /** Closes the breaker, because there is other evidence of recovery. */
    public void reset() {
        boolean wasClosed;
        synchronized (this) {
            wasClosed = closed;
            if (failures > 0) {
                Transitions.emit(trace, "breaker_reset");
            }
            failures = 0;
            closed = true;
        }
        if (!wasClosed) {
            onChange.accept(BreakerState.CLOSED);
        }
    }

    public synchronized BreakerState state() {
        if (closed) {
            return BreakerState.CLOSED;
        }
        return nanoClock.getAsLong() - openedAt < cooldownNanos ? BreakerState.OPEN : BreakerState.HALF_OPEN;
    }
}
