package io.tightbeam.internal.util;

import java.util.concurrent.atomic.AtomicLong;
import org.jspecify.annotations.Nullable;

/** A count of bytes held against a limit, and against that of a parent. Thread-safe. */
public final class MemoryBudget {
    /** A call that holds no more than this is small: all that one connection can have are a few megabytes. */
    public static final int SMALL_CALL = 4096;

    private final long limit;
    private final @Nullable MemoryBudget parent;
    private final AtomicLong held = new AtomicLong();

    public MemoryBudget(long limit, @Nullable MemoryBudget parent) {
        this.limit = limit;
        this.parent = parent;
    }

    /**
     * Counts {@code bytes} as held, unless that would pass a limit. A budget that holds little may take its parent a quarter
     * past the limit, so that one which has filled the parent does not lock out the others.
     */
    public boolean tryReserve(long bytes) {
        return tryReserve(bytes, false);
    }

    /** Like {@link #tryReserve(long)}. If the bytes are for a {@code small} call, they count as little whatever else is held. */
    public boolean tryReserve(long bytes, boolean small) {
        long own = held.addAndGet(bytes);
        if (own <= limit && (parent == null || parent.tryLend(bytes, small || own <= parent.limit / 16))) {
            return true;
        }
        held.addAndGet(-bytes);
        return false;
    }

    private boolean tryLend(long bytes, boolean little) {
        if (held.addAndGet(bytes) - (little ? limit / 4 : 0) <= limit
                && (parent == null || parent.tryLend(bytes, little))) {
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
}
