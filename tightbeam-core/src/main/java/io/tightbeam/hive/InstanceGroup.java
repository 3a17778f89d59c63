package io.tightbeam.hive;

import io.tightbeam.frame.Priority;
import io.tightbeam.servlet.BreakerState;
import io.tightbeam.servlet.LoadBalancer;
import io.tightbeam.servlet.Servlet;
import io.tightbeam.servlet.StatusException;
import io.tightbeam.servlet.internal.Admission;
import io.tightbeam.servlet.internal.Balancing;
import io.tightbeam.servlet.internal.Breaker;
import io.tightbeam.trace.TraceCollector;
import io.tightbeam.trace.internal.Transitions;
import io.tightbeam.transport.Status;
import io.tightbeam.transport.internal.call.Outcome;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.function.LongSupplier;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The instances of one servlet: admits calls to them, scales them, and guards them with a breaker. */
final class InstanceGroup implements Admission, HostedServlet {
    private static final Logger LOG = LoggerFactory.getLogger(Hive.class);
    private static final int SCALE_UP_ABOVE = 8000;
    private static final int SCALE_DOWN_BELOW = 2000;
    private static final Outcome FULL = Outcome.refused(Status.BUSY, "Every instance's queue is full");
    private static final Outcome INACTIVE = Outcome.refused(Status.NOT_FOUND, "The servlet is not active on this hive");

    final Servlet servlet;

    private final Scaling scaling;
    private final LoadBalancer balancer;
    private final TraceCollector trace;
    private final ServletBreaker breaker;
    private final LongSupplier nanoClock;
    private final long cooldownNanos;
    private final long quietNanos;

    /** The instances that take calls. One that is stopped leaves this list and finishes what it has. */
    private final List<Instance> instances = new ArrayList<>();

    private final List<Instance> view = Collections.unmodifiableList(instances);
    private int nextNumber = 1;

    /** The fewest that scaling leaves: the minimum, and whatever commands have spawned. */
    private int floor;

    private int running;
    private int queued;
    private long scaledAt;
    private long busyAt;

    InstanceGroup(Servlet servlet, Scaling scaling, HiveBuilder builder, TraceCollector hive) {
        this.trace = Transitions.tagged(hive, "servlet", servlet.name());
        this.servlet = servlet;
        this.scaling = scaling;
        this.balancer = builder.balancer.get();
        this.nanoClock = builder.nanoClock;
        this.cooldownNanos = builder.cooldown.toNanos();
        this.quietNanos = builder.scaleDownAfter.toNanos();
        this.breaker = new ServletBreaker(servlet.name(), builder, trace);
    }

    @Override
    public void admit(Priority priority, long caller, Entrant entrant) {
        ServletBreaker.Answer answer = breaker.acquire(caller);
        if (!(answer instanceof ServletBreaker.Leave permit)) {
            entrant.refuse(((ServletBreaker.Refused) answer).outcome());
            return;
        }
        Instance instance;
        Outcome refusal;
        synchronized (this) {
            instance = choose();
            refusal = instances.isEmpty() ? INACTIVE : FULL;
            if (instance != null && !instance.hasSlot()) {
                instance.queue.add(priority, new Instance.Waiting(entrant, permit));
                queued++;
                return;
            }
            if (instance != null) {
                instance.occupy(1, nanoClock.getAsLong());
                running++;
            }
        }
        if (instance == null) {
            breaker.record(permit, Breaker.Evidence.NOTHING, 0);
            entrant.refuse(refusal);
        } else if (!entrant.begin(new Place(instance, permit), false)) {
            vacate(instance, permit, Breaker.Evidence.NOTHING, 0);
        }
    }

    /**
     * Follows the balancer unless its choice has a backlog. If all have, it scales up now, whatever the cooldown: calls must
     * not wait long or be refused while the servlet may have more instances.
     */
    private @Nullable Instance choose() {
        if (instances.isEmpty()) {
            return null;
        }
        Instance chosen = instances.get(instances.size() == 1 ? 0 : Balancing.choose(balancer, view));
        if (!chosen.hasBacklog()) {
            return chosen;
        }
        Instance least = Collections.min(instances, Comparator.comparingInt(Instance::inFlight));
        if (least.hasBacklog() && instances.size() < scaling.maxInstances()) {
            return grow(nanoClock.getAsLong());
        }
        return least.hasRoom() ? least : null;
    }

    /** Hands a slot to the next call that waits for it, if any will take it. */
    private void vacate(Instance instance, ServletBreaker.Leave permit, Breaker.Evidence evidence, long frame) {
        breaker.record(permit, evidence, frame);
        while (true) {
            Instance.Waiting next;
            synchronized (this) {
                next = instance.queue.poll();
                if (next == null) {
                    instance.occupy(-1, nanoClock.getAsLong());
                    running--;
                    return;
                }
                queued--;
            }
            if (next.entrant().begin(new Place(instance, next.permit()), true)) {
                return;
            }
            breaker.record(next.permit(), Breaker.Evidence.NOTHING, 0);
        }
    }

    /** Measures utilization, and starts or stops one instance if that calls for it. */
    synchronized void sample(long now) {
        instances.forEach(instance -> instance.sample(now));
        if (instances.isEmpty()) {
            return;
        }
        int mean = utilization();
        if (mean >= SCALE_DOWN_BELOW) {
            busyAt = now;
        }
        if (mean > SCALE_UP_ABOVE && mayGrow(now)) {
            grow(now);
        } else if (instances.size() > floor && now - busyAt >= quietNanos && now - scaledAt >= cooldownNanos) {
            remove(instances.get(instances.size() - 1));
            scaledAt = now;
            LOG.info("Servlet '{}' scaled down to {} instances", name(), instances.size());
        }
    }

    private boolean mayGrow(long now) {
        return instances.size() < scaling.maxInstances() && now - scaledAt >= cooldownNanos;
    }

    private Instance grow(long now) {
        scaledAt = now;
        busyAt = now;
        LOG.info("Servlet '{}' scaled up to {} instances", name(), instances.size() + 1);
        return add(now);
    }

    private Instance add(long now) {
        Instance instance = new Instance(nextNumber++, scaling, now);
        instances.add(instance);
        Transitions.emit(trace, "instance_started");
        return instance;
    }

    private void remove(Instance instance) {
        instances.remove(instance);
        Transitions.emit(trace, "instance_stopped");
    }

    synchronized void setActive(boolean active) {
        long now = nanoClock.getAsLong();
        if (!active) {
            List.copyOf(instances).forEach(this::remove);
        } else if (instances.isEmpty()) {
            floor = scaling.minInstances();
            scaledAt = now - cooldownNanos;
            IntStream.range(0, floor).forEach(i -> add(now));
        }
    }

    /** Starts an instance that scaling will not stop, and returns its number. {@code commit} may still refuse. */
    synchronized int spawn(Runnable commit) {
        if (instances.isEmpty()) {
            throw new StatusException(Status.FORBIDDEN, INACTIVE.reason());
        }
        if (instances.size() >= scaling.maxInstances()) {
            throw new StatusException(Status.BUSY, "The servlet has its most instances, " + scaling.maxInstances());
        }
        commit.run();
        floor++;
        return add(nanoClock.getAsLong()).number;
    }

    synchronized void stop(String number, Runnable commit) {
        Instance instance = instances.stream()
                .filter(each -> each.name().equals(number))
                .findFirst()
                .orElseThrow(() -> new StatusException(Status.FORBIDDEN, "The servlet has no such instance"));
        if (instances.size() <= scaling.minInstances()) {
            throw new StatusException(
                    Status.INVALID, "The servlet has its fewest instances, " + scaling.minInstances());
        }
        commit.run();
        remove(instance);
        floor = Math.max(scaling.minInstances(), floor - 1);
    }

    synchronized List<Integer> numbers() {
        return instances.stream().map(instance -> instance.number).toList();
    }

    synchronized List<Integer> utilizations() {
        return instances.stream().map(Instance::utilization).toList();
    }

    @Override
    public String name() {
        return servlet.name();
    }

    @Override
    public synchronized int instances() {
        return instances.size();
    }

    @Override
    public synchronized int running() {
        return running;
    }

    @Override
    public synchronized int queued() {
        return queued;
    }

    @Override
    public synchronized int utilization() {
        return (int)
                instances.stream().mapToInt(Instance::utilization).average().orElse(0);
    }

    @Override
    public BreakerState breaker() {
        return breaker.state();
    }

    private final class Place implements Slot {
        private final Instance instance;
        private final ServletBreaker.Leave permit;

        Place(Instance instance, ServletBreaker.Leave permit) {
            this.instance = instance;
            this.permit = permit;
        }

        @Override
        public void release(Breaker.Evidence evidence, long frame) {
            vacate(instance, permit, evidence, frame);
        }
    }
}
