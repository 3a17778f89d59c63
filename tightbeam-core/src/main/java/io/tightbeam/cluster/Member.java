package io.tightbeam.cluster;

import io.tightbeam.servlet.BreakerState;
import io.tightbeam.servlet.internal.Breaker;
import io.tightbeam.transport.internal.Address;
import io.tightbeam.transport.internal.CallChannel;
import java.security.cert.X509Certificate;
import java.time.Duration;
import java.util.Collections;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicInteger;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** One registered hive: its lease, its health, and the calls it has been given. */
final class Member implements RegisteredHive {
    private static final Logger LOG = LoggerFactory.getLogger(Cluster.class);

    /** A servlet that the hive offers. */
    record Offer(String servlet, boolean idempotent) {}

    final Address address;
    final CallChannel channel;
    final Breaker breaker;

    /** The idempotent calls in flight, which can move elsewhere if the hive falls silent. */
    final Set<Forwarding> movable = ConcurrentHashMap.newKeySet();

    private final AtomicInteger inFlight = new AtomicInteger();

    // Written under the registry's lock.
    volatile X509Certificate signer;
    volatile Map<String, Offer> offers = Map.of();
    volatile long leaseEndsAt;
    long lastOrder;

    // Written under the monitor's lock.
    volatile State state = State.JOINING;
    volatile int utilization;
    volatile int instances;
    volatile int failures;
    volatile @Nullable Duration latency;

    /** Set whenever the hive answers a call, and cleared by the monitor. */
    volatile boolean heard;

    Member(Address address, X509Certificate signer, CallChannel channel, ClusterBuilder builder) {
        this.address = address;
        this.signer = signer;
        this.channel = channel;
        this.breaker = new Breaker(
                builder.breakerThreshold,
                builder.breakerCooldown,
                builder.nanoClock,
                changed -> LOG.warn("The circuit breaker to hive {} is now {}", address, changed));
    }

    void callBegan() {
        inFlight.incrementAndGet();
    }

    void callEnded(boolean answered) {
        inFlight.decrementAndGet();
        if (answered && !heard) {
            heard = true;
        }
    }

    boolean isIdempotent(String servlet) {
        Offer offer = offers.get(servlet);
        return offer != null && offer.idempotent();
    }

    @Override
    public String name() {
        return address.toString();
    }

    @Override
    public int inFlight() {
        return inFlight.get();
    }

    @Override
    public int utilization() {
        return utilization;
    }

    @Override
    public X509Certificate signer() {
        return signer;
    }

    @Override
    public Set<String> servlets() {
        return Collections.unmodifiableSet(new TreeSet<>(offers.keySet()));
    }

    @Override
    public State state() {
        return state;
    }

    @Override
    public int instances() {
        return instances;
    }

    @Override
    public int failures() {
        return failures;
    }

    @Override
    public Optional<Duration> heartbeatLatency() {
        return Optional.ofNullable(latency);
    }

    @Override
    public BreakerState breaker() {
        return breaker.state();
    }

    @Override
    public String toString() {
        return "Hive[" + address + ", " + state + "]";
    }
}
