package io.tightbeam.transport.internal.pool;

import io.tightbeam.transport.Status;
import io.tightbeam.transport.internal.call.OutboundCall;
import io.tightbeam.transport.internal.call.Outcome;
import io.tightbeam.transport.internal.wire.Loop;
import java.util.Iterator;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.Future;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Predicate;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Calls that wait for a connection, oldest first, each until its deadline. Confined to a loop except where noted. */
final class WaitingCalls {
    private static final int MAX_CALLS = 65_536;
    private static final long RESOLUTION_NANOS = TimeUnit.MILLISECONDS.toNanos(5);

    private final Loop loop;
    private final Runnable onChange;
    private final Supplier<Outcome> onExpiry;
    private final Set<OutboundCall> calls = new LinkedHashSet<>();

    /** Includes calls on their way to the loop. */
    private final AtomicInteger count = new AtomicInteger();

    private @Nullable Future<?> timer;
    private long timerAt;

    WaitingCalls(Loop loop, Runnable onChange, Supplier<Outcome> onExpiry) {
        this.onExpiry = onExpiry;
        this.loop = loop;
        this.onChange = onChange;
    }

    /** Any thread. */
    boolean isEmpty() {
        return count.get() == 0;
    }

    /** Any thread. */
    void add(OutboundCall call) {
        if (count.incrementAndGet() > MAX_CALLS) {
            count.decrementAndGet();
            call.complete(Outcome.refused(Status.BUSY, "Too many calls wait for a connection"), null, null);
            return;
        }
        loop.execute(() -> {
            calls.add(call);
            call.heldBy(cancelled -> loop.execute(() -> withdraw(cancelled)));
            wakeIn(call.deadline().remaining().toNanos());
            if (call.isCancelled()) {
                withdraw(call);
            }
            onChange.run();
        });
    }

    /** Offers the calls to {@code taker} in order, until it refuses one; returns whether any is left. */
    boolean handOver(Predicate<OutboundCall> taker) {
        for (Iterator<OutboundCall> each = calls.iterator(); each.hasNext() && taker.test(each.next()); ) {
            each.remove();
            count.decrementAndGet();
        }
        if (calls.isEmpty() && timer != null) {
            timer.cancel(false);
            timer = null;
        }
        return !calls.isEmpty();
    }

    void failAll(Outcome outcome) {
        List.copyOf(calls).forEach(call -> fail(call, outcome));
    }

    private void withdraw(OutboundCall call) {
        fail(call, Outcome.cancelled(true));
        onChange.run();
    }

    private void fail(OutboundCall call, Outcome outcome) {
        if (calls.remove(call)) {
            count.decrementAndGet();
            call.complete(outcome, null, null);
        }
    }

    private void wakeIn(long nanos) {
        long now = loop.nanoTime();
        if (timer == null || nanos < timerAt - now - RESOLUTION_NANOS) {
            if (timer != null) {
                timer.cancel(false);
            }
            long delay = Math.max(nanos, RESOLUTION_NANOS);
            timerAt = now + delay;
            timer = loop.schedule(this::sweep, delay);
        }
    }

    private void sweep() {
        timer = null;
        for (OutboundCall call : List.copyOf(calls)) {
            long left = call.deadline().remaining().toNanos();
            if (left == 0) {
                fail(call, onExpiry.get());
            } else {
                wakeIn(left);
            }
        }
        onChange.run();
    }
}
