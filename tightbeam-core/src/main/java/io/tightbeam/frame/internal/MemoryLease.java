package io.tightbeam.frame.internal;

import io.tightbeam.internal.util.MemoryBudget;

/** The memory that one call or frame has drawn from a budget. Closing gives it all back, and grants no more. Thread-safe. */
public final class MemoryLease implements MemoryGrant {
    private final MemoryBudget budget;
    private long held;
    private boolean closed;

    public MemoryLease(MemoryBudget budget) {
        this.budget = budget;
    }

    @Override
    public synchronized boolean tryReserve(int bytes) {
        boolean granted = !closed && budget.tryReserve(bytes);
        held += granted ? bytes : 0;
        return granted;
    }

    public synchronized void close() {
        closed = true;
        budget.release(held);
        held = 0;
    }
}
