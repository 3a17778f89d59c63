package io.tightbeam.hive;

import io.tightbeam.internal.util.Checks;

/** How many instances a servlet has in a hive, and what each can take. Immutable. */
public final class Scaling {
    private static final Scaling DEFAULTS = new Scaling(1, 10, 20, 100);

    private final int min;
    private final int max;
    private final int concurrency;
    private final int queueCapacity;

    private Scaling(int min, int max, int concurrency, int queueCapacity) {
        this.min = Checks.range("min", min, 1, 1000);
        this.max = Checks.range("max", max, min, 1000);
        this.concurrency = Checks.range("concurrency", concurrency, 1, 1_000_000);
        this.queueCapacity = Checks.range("queueCapacity", queueCapacity, 0, 1_000_000);
    }

    /** Returns 1 to 10 instances, each running 20 calls at once with 100 more waiting. */
    public static Scaling defaults() {
        return DEFAULTS;
    }

    /** Returns a copy with these bounds on the number of instances. */
    public Scaling withInstances(int least, int most) {
        return new Scaling(least, most, concurrency, queueCapacity);
    }

    /** Returns a copy whose instances each run this many calls at once. */
    public Scaling withConcurrency(int calls) {
        return new Scaling(min, max, calls, queueCapacity);
    }

    /** Returns a copy whose instances each let this many calls wait. */
    public Scaling withQueueCapacity(int calls) {
        return new Scaling(min, max, concurrency, calls);
    }

    /** Returns the fewest instances. */
    public int minInstances() {
        return min;
    }

    /** Returns the most instances. */
    public int maxInstances() {
        return max;
    }

    /** Returns how many calls an instance runs at once. */
    public int concurrency() {
        return concurrency;
    }

    /** Returns how many calls may wait at an instance before further ones get {@code busy}. */
    public int queueCapacity() {
        return queueCapacity;
    }

    @Override
    public String toString() {
        return "Scaling[" + min + " to " + max + " instances of " + concurrency + " + " + queueCapacity + " calls]";
    }
}
