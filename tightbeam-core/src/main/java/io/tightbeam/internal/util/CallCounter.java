package io.tightbeam.internal.util;

import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicInteger;
import org.jspecify.annotations.Nullable;

/** Counts the calls under way, so that closing can wait for them. */
public final class CallCounter {
    private final AtomicInteger count = new AtomicInteger();
    private volatile @Nullable CompletableFuture<@Nullable Void> none;

    public void begin() {
        count.incrementAndGet();
    }

    public void end() {
        if (count.decrementAndGet() == 0) {
            CompletableFuture<@Nullable Void> waiter = none;
            if (waiter != null) {
                waiter.complete(null);
            }
        }
    }

    public int count() {
        return count.get();
    }

    /** Completes when no call is under way. */
    public synchronized CompletableFuture<@Nullable Void> whenNone() {
        CompletableFuture<@Nullable Void> waiter = none;
        if (waiter == null || waiter.isDone()) {
            waiter = new CompletableFuture<>();
            none = waiter;
        }
        if (count.get() == 0) {
            waiter.complete(null);
        }
        return waiter;
    }
}
