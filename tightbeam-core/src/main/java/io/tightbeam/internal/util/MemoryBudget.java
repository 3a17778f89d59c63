package io.tightbeam.internal.util;

import java.util.concurrent.atomic.AtomicLong;
import org.jspecify.annotations.Nullable;

/** A count of bytes held against a limit, and against that of a parent. Thread-safe. */
public final class MemoryBudget {
    private final long limit;
    private final @Nullable MemoryBudget parent;
    private final AtomicLong held = new AtomicLong();

    public MemoryBudget(long limit, @Nullable MemoryBudget parent) {
        this.limit = limit;
        this.parent = parent;
    }

    /** Counts {@code bytes} as held, unless that would pass a limit. */
    public boolean tryReserve(long bytes) {
        if (held.addAndGet(bytes) <= limit && (parent == null || parent.tryReserve(bytes))) {
            return true;
        }
        held.addAndGet(-bytes);
        return false;
    }

    /** Reserves memory for something optional, such as reading ahead. It fails once a quarter of any limit is in use. */
    public boolean trySpare(long bytes) {
        return canSpare(bytes) && tryReserve(bytes);
    }

    private boolean canSpare(long bytes) {
        return held() + bytes <= limit / 4 && (parent == null || parent.canSpare(bytes));
    }

    /** Counts bytes that already exist, whatever the limit. */
    public void charge(long bytes) {
        held.addAndGet(bytes);
        if (parent != null) {
            parent.charge(bytes);
        }
    }

    public void release(long bytes) {
        charge(-bytes);
    }

    public long limit() {
        return limit;
    }

    public long held() {
        return held.get();
    }

    public boolean isParentExhausted() {
        return parent != null && parent.held() > parent.limit;
    }
}
