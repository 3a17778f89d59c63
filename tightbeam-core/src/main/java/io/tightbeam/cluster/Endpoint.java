package io.tightbeam.cluster;

import io.tightbeam.servlet.LoadBalancer;
import io.tightbeam.servlet.internal.Breaker;
import io.tightbeam.transport.internal.call.Address;
import io.tightbeam.transport.internal.call.CallChannel;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicReference;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** One address at which a hive takes work, and the calls it has been given. Usually it is the hive's own. */
final class Endpoint implements LoadBalancer.Candidate {
    private static final Logger LOG = LoggerFactory.getLogger(Cluster.class);

    final Member hive;
    final Address address;
    final CallChannel channel;
    final Breaker breaker;

    private final AtomicInteger inFlight = new AtomicInteger();
    private final AtomicReference<@Nullable Object> lastFault = new AtomicReference<>();

    Endpoint(Member hive, Address address, CallChannel channel, ClusterBuilder builder) {
        this.hive = hive;
        this.address = address;
        this.channel = channel;
        this.breaker = new Breaker(
                builder.breakerThreshold,
                builder.breakerCooldown,
                builder.nanoClock,
                hive.trace,
                changed -> LOG.warn("The circuit breaker to {} is now {}", address, changed));
    }

    void callBegan() {
        inFlight.incrementAndGet();
    }

    /** Weighs a lost connection, or a failed attempt at one, once however many calls it takes with it. */
    Breaker.Evidence evidenceOf(Object fault) {
        return lastFault.getAndSet(fault) == fault ? Breaker.Evidence.NOTHING : Breaker.Evidence.FAILS;
    }

    void callEnded(boolean answered) {
        inFlight.decrementAndGet();
        if (answered && !hive.heard) {
            hive.heard = true;
        }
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
        return hive.utilization;
    }
}
