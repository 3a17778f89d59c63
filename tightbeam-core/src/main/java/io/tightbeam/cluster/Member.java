package io.tightbeam.cluster;

import io.tightbeam.colony.internal.ColonyLinks;
import io.tightbeam.crypto.Party;
import io.tightbeam.servlet.BreakerState;
import io.tightbeam.trace.TraceCollector;
import io.tightbeam.transport.internal.call.Address;
import io.tightbeam.transport.internal.call.CallChannel;
import java.security.cert.X509Certificate;
import java.time.Duration;
import java.util.Collections;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;

/** One registered hive: its lease, its health, and where it takes work. */
final class Member implements RegisteredHive {
    /** A servlet at an address. */
    record Place(String servlet, Address address) {}

    /** What the hive says of a place; {@code signerId} names the certificate presented there. */
    record Offer(boolean idempotent, byte[] signerId) {}

    final Address address;
    final TraceCollector trace;

    /** The hive's own address, which takes its commands. */
    final Endpoint own;

    /** The idempotent calls in flight, which can move elsewhere if the hive falls silent. */
    final Set<ForwardedCall> movable = ConcurrentHashMap.newKeySet();

    // Written under the registry's lock.
    volatile Party signer;
    volatile Map<Place, Offer> offers = Map.of();
    volatile Map<Address, Endpoint> endpoints;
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

    Member(Address address, Party signer, ColonyLinks links, ClusterBuilder builder) {
        this.trace = links.trace().instance("member");
        this.address = address;
        this.signer = signer;
        // The latest signer decides: after a new key and then a new CA, a hive has nothing in common with its first.
        CallChannel channel =
                links.open(address, "", server -> links.isSame(server, this.signer), builder.maxConnections);
        this.own = new Endpoint(this, address, channel, builder);
        this.endpoints = Map.of(address, own);
    }

    boolean isOffered(Place place, boolean idempotent) {
        Offer offer = offers.get(place);
        return offer != null && offer.idempotent() == idempotent;
    }

    @Override
    public String name() {
        return address.toString();
    }

    @Override
    public int inFlight() {
        return endpoints.values().stream().mapToInt(Endpoint::inFlight).sum();
    }

    @Override
    public int utilization() {
        return utilization;
    }

    @Override
    public X509Certificate signer() {
        return signer.certificate();
    }

    @Override
    public Set<String> servlets() {
        Set<String> names = new TreeSet<>();
        offers.keySet().forEach(place -> names.add(place.servlet()));
        return Collections.unmodifiableSet(names);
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
        return endpoints.values().stream()
                .map(endpoint -> endpoint.breaker.state())
                .filter(each -> each != BreakerState.CLOSED)
                .findFirst()
                .orElse(BreakerState.CLOSED);
    }

    @Override
    public String toString() {
        return "Hive[" + address + ", " + state + "]";
    }
}
