package io.tightbeam.hive;

import io.tightbeam.servlet.LoadBalancer;
import io.tightbeam.servlet.internal.Admission;
import io.tightbeam.transport.internal.priority.PriorityLanes;

/** One instance of a servlet: a share of its concurrency with a queue of its own. Guarded by its group's lock. */
final class Instance implements LoadBalancer.Candidate {
    /** A call that has the breaker's leave and waits for a slot. */
    record Waiting(Admission.Entrant entrant, ServletBreaker.Leave permit) {}

    final int number;
    final PriorityLanes<Waiting> queue = new PriorityLanes<>();

    private final Scaling scaling;
    private int running;
    private int utilization;

    /** Slot-nanoseconds in use since the last sample. */
    private double busy;

    private long changedAt;
    private long sampledAt;

    Instance(int number, Scaling scaling, long now) {
        this.number = number;
        this.scaling = scaling;
        this.changedAt = now;
        this.sampledAt = now;
    }

    int running() {
        return running;
    }

    boolean hasSlot() {
        return running < scaling.concurrency();
    }

    boolean hasRoom() {
        return hasSlot() || queue.size() < scaling.queueCapacity();
    }

    /** Returns whether a further call would have to wait for a whole round of others, or be refused. */
    boolean hasBacklog() {
        return !hasSlot() && queue.size() >= Math.min(scaling.concurrency(), scaling.queueCapacity());
    }

    void occupy(int change, long now) {
        busy += (double) running * (double) (now - changedAt);
        changedAt = now;
        running += change;
    }

    /** Takes the share of slot time used since the last sample as the new utilization. */
    void sample(long now) {
        occupy(0, now);
        if (now - sampledAt > 0) {
            utilization = (int) Math.round(10_000 * busy / scaling.concurrency() / (double) (now - sampledAt));
            busy = 0;
            sampledAt = now;
        }
    }

    @Override
    public String name() {
        return Integer.toString(number);
    }

    @Override
    public int inFlight() {
        return running + queue.size();
    }

    @Override
    public int utilization() {
        return utilization;
    }
}
