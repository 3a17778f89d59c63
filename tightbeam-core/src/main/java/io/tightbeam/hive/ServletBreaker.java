package io.tightbeam.hive;

import io.tightbeam.internal.util.ThrottledLog;
import io.tightbeam.servlet.BreakerState;
import io.tightbeam.servlet.internal.Breaker;
import io.tightbeam.trace.TraceCollector;
import io.tightbeam.transport.Status;
import io.tightbeam.transport.internal.call.Callers;
import io.tightbeam.transport.internal.call.Outcome;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Set;
import java.util.function.LongSupplier;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;

/**
 * Tells a servlet that is failing from a caller whose requests make it fail. Each caller has a circuit breaker of its own, and
 * the servlet's opens only when no caller is left for whom it works. Thread-safe.
 */
final class ServletBreaker {
    private static final ThrottledLog LOG = new ThrottledLog(Hive.class);
    private static final int MAX_CALLERS = 4096;
    private static final int MAX_FAILED_FRAMES = 16;
    private static final Outcome OPEN = Outcome.refused(Status.UNAVAILABLE, "The servlet's circuit breaker is open");
    private static final Outcome HELD_OFF = Outcome.refused(
            Status.UNAVAILABLE,
            "The circuit breaker for this caller is open, because its calls keep making the servlet fail");

    /** What {@link #acquire} says. */
    sealed interface Answer {}

    record Refused(Outcome outcome) implements Answer {}

    /** Leave for one call. {@code servlet} is null if the call passes the servlet's breaker although that is open. */
    record Leave(Caller caller, Breaker.Permit own, Breaker.@Nullable Permit servlet) implements Answer {}

    final class Caller {
        private final Breaker breaker = new Breaker(threshold, cooldown, nanoClock, TraceCollector.off(), state -> {
            if (state == BreakerState.OPEN) {
                LOG.warn().log("Servlet '{}' keeps failing for one caller, which is held off for {}", name, cooldown);
            }
        });

        /** What its last call showed, and when. */
        private Breaker.Evidence last = Breaker.Evidence.NOTHING;

        private long lastAt;
        private final ArrayDeque<Long> failedFrames = new ArrayDeque<>(0);
        private final int origin;

        private Caller(long tag) {
            this.origin = Callers.originOf(tag);
        }

        private boolean lately(Breaker.Evidence evidence) {
            return last == evidence && nanoClock.getAsLong() - lastAt < cooldown.toNanos();
        }
    }

    private final String name;
    private final int threshold;
    private final Duration cooldown;
    private final LongSupplier nanoClock;
    private final Breaker servlet;

    /** In the order of their last calls. */
    private final Map<Long, Caller> callers = new LinkedHashMap<>(16, 0.75f, true);

    /** The origins of the callers who have failed since the last success, up to the number that counts as many. */
    private final Set<Integer> failing = new HashSet<>();

    ServletBreaker(String name, HiveBuilder builder, TraceCollector trace) {
        this.name = name;
        this.threshold = builder.breakerThreshold;
        this.cooldown = builder.breakerCooldown;
        this.nanoClock = builder.nanoClock;
        this.servlet = new Breaker(
                threshold,
                cooldown,
                nanoClock,
                trace,
                state -> LoggerFactory.getLogger(Hive.class)
                        .warn("The circuit breaker of servlet '{}' is now {}", name, state));
    }

    synchronized Answer acquire(long tag) {
        Caller caller = callers.get(tag);
        if (caller == null) {
            caller = new Caller(tag);
            callers.put(tag, caller);
            if (callers.size() > MAX_CALLERS) {
                callers.remove(callers.keySet().iterator().next());
            }
        }
        boolean open = !servlet.wouldPermit();
        if (!open && !caller.breaker.wouldPermit()) {
            return new Refused(HELD_OFF);
        }
        // The failures of one or two callers say too little about what the servlet would do for another.
        boolean passes = open
                && caller.breaker.state() == BreakerState.CLOSED
                && !caller.lately(Breaker.Evidence.FAILS)
                && (!failsForMany() || caller.lately(Breaker.Evidence.WORKS));
        Breaker.Permit whole = passes ? null : servlet.tryAcquire();
        Breaker.Permit own = passes || whole != null ? caller.breaker.tryAcquire() : null;
        if (own != null) {
            return new Leave(caller, own, whole);
        }
        if (whole != null) {
            servlet.record(whole, Breaker.Evidence.NOTHING);
        }
        return new Refused(OPEN);
    }

    /** Takes a call's result. One frame, known by a hash other than 0, fails only once however often it is retried. */
    synchronized void record(Leave leave, Breaker.Evidence shown, long frame) {
        Caller caller = leave.caller();
        boolean retried = shown == Breaker.Evidence.FAILS && frame != 0 && caller.failedFrames.contains(frame);
        Breaker.Evidence evidence = retried ? Breaker.Evidence.NOTHING : shown;
        if (evidence != Breaker.Evidence.NOTHING) {
            caller.last = evidence;
            caller.lastAt = nanoClock.getAsLong();
        }
        if (evidence == Breaker.Evidence.WORKS) {
            if (!failing.isEmpty()) {
                failing.clear();
            }
        } else if (evidence == Breaker.Evidence.FAILS) {
            if (!failsForMany()) {
                failing.add(caller.origin);
            }
            caller.failedFrames.add(frame);
            if (caller.failedFrames.size() > MAX_FAILED_FRAMES) {
                caller.failedFrames.remove();
            }
        }
        caller.breaker.record(leave.own(), evidence);
        Breaker.Permit whole = leave.servlet();
        if (whole != null) {
            servlet.record(
                    whole,
                    evidence == Breaker.Evidence.FAILS && worksForOthers() ? Breaker.Evidence.NOTHING : evidence);
        } else if (evidence == Breaker.Evidence.WORKS) {
            servlet.reset();
        }
    }

    private boolean failsForMany() {
        return failing.size() >= Math.max(threshold, 2);
    }

    private boolean worksForOthers() {
        return !failsForMany() && callers.values().stream().anyMatch(each -> each.lately(Breaker.Evidence.WORKS));
    }

    BreakerState state() {
        return servlet.state();
    }
}
