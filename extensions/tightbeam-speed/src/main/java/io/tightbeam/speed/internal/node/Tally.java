package io.tightbeam.speed.internal.node;

import io.tightbeam.speed.SetAsideReason;
import io.tightbeam.speed.SpeedStats;
import java.util.concurrent.atomic.AtomicLongArray;
import java.util.concurrent.atomic.LongAdder;

/** A node's counts. */
public final class Tally implements SpeedStats {
    final LongAdder sent = new LongAdder();
    final LongAdder delivered = new LongAdder();
    final AtomicLongArray setAside = new AtomicLongArray(SetAsideReason.values().length);
    volatile long backlog;

    @Override
    public long sent() {
        return sent.sum();
    }

    @Override
    public long delivered() {
        return delivered.sum();
    }

    @Override
    public long backlog() {
        return backlog;
    }

    @Override
    public long setAside(SetAsideReason reason) {
        return setAside.get(reason.ordinal());
    }
}
