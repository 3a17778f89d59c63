package io.tightbeam.internal.util;

/** The memory that one call or frame has drawn from a budget. Closing gives it all back, and grants no more. Thread-safe. */
public final class MemoryLease implements MemoryGrant, AutoCloseable {
    private static final MemoryBudget HEAP =
            new MemoryBudget(Runtime.getRuntime().maxMemory() / 3, null);

    private final MemoryBudget budget;
    private long held;
    private boolean closed;

    public MemoryLease(MemoryBudget budget) {
        this.budget = budget;
    }

    /** Returns a lease on the third of the heap that all messages being opened outside a server share. */
    public static MemoryLease ofHeap() {
        return new MemoryLease(HEAP);
    }

    public long limit() {
        return budget.limit();
    }

    @Override
    public boolean tryReserve(int bytes) {
        return tryReserveAll(bytes);
    }

    public synchronized boolean tryReserveAll(long bytes) {
        boolean granted = !closed && budget.tryReserve(bytes);
        held += granted ? bytes : 0;
        return granted;
    }

    @Override
    public synchronized void close() {
        closed = true;
        budget.release(held);
        held = 0;
    }
}
