package io.tightbeam.cluster;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import io.tightbeam.cluster.ClusterListener.Departure;
import io.tightbeam.colony.internal.ColonyLinks;
import io.tightbeam.crypto.Party;
import io.tightbeam.crypto.internal.Certificates;
import io.tightbeam.servlet.StatusException;
import io.tightbeam.trace.internal.Transitions;
import io.tightbeam.transport.Status;
import io.tightbeam.transport.internal.call.Address;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Predicate;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The hives of one gateway and the routes they give. Each change is atomic; reading a route takes no lock. */
final class Registry {
    private static final Logger LOG = LoggerFactory.getLogger(Cluster.class);

    private static final int MAX_REMEMBERED = 4096;

    private final ClusterBuilder builder;
    private final ColonyLinks links;
    private final Announcer events;
    private final Map<Address, Member> members = new ConcurrentHashMap<>();

    /** For each address that takes work, the hive that it belongs to. */
    private final Map<Address, Address> claims = new HashMap<>();

    /** The servlets that have had a route. */
    private final Cache<String, Boolean> routed = Caffeine.newBuilder()
            .maximumSize(MAX_REMEMBERED)
            .executor(Runnable::run)
            .build();

    private volatile Map<String, ServletRoute> routes = Map.of();
    private volatile boolean leasesFrozen;
    private boolean closed;

    /** A signed change to one hive; {@code commit} is run once it is certain to apply, and may still refuse. */
    record Change(Address address, Party signer, long order, Runnable commit) {}

    Registry(ClusterBuilder builder, ColonyLinks links, Announcer events) {
        this.builder = builder;
        this.links = links;
        this.events = events;
    }

    @Nullable
    ServletRoute route(String servlet) {
        return routes.get(servlet);
    }

    boolean hasRouted(String servlet) {
        return routed.getIfPresent(servlet) != null;
    }

    boolean hasRoutedAny() {
        return routed.estimatedSize() > 0;
    }

    Set<String> servlets() {
        return routes.keySet();
    }

    Collection<Member> members() {
        return members.values();
    }

    @Nullable
    Member find(Address address) {
        return members.get(address);
    }

    Map<String, List<String>> describeRoutes() {
        Map<String, List<String>> described = new TreeMap<>();
        routes.forEach((servlet, route) -> described.put(
                servlet, route.endpoints().stream().map(Endpoint::name).sorted().toList()));
        return Collections.unmodifiableMap(described);
    }

    /** Replaces a hive's offers and renews its lease. Its failures stay as they are. */
    synchronized Member register(Change change, Map<Member.Place, Member.Offer> offers, Duration lease) {
        if (closed) {
            throw new StatusException(Status.UNAVAILABLE, "The gateway is shutting down");
        }
        Member member = members.get(change.address());
        if (member != null) {
            authorize(change);
        } else if (members.size() >= builder.maxHives) {
            throw new StatusException(Status.BUSY, "The gateway has its most hives, " + builder.maxHives);
        }
        checkUnclaimed(change, offers);
        change.commit().run();
        boolean fresh = member == null;
        if (member == null) {
            member = new Member(change.address(), change.signer(), links, builder);
            Transitions.emit(member.trace, "member_registered");
        }
        member.leaseEndsAt = builder.nanoClock.getAsLong() + lease.toNanos();
        if (fresh) {
            members.put(change.address(), member);
        }
        apply(change, member, offers);
        return member;
    }

    /** Changes a hive's offers by {@code edit}, which may refuse. */
    synchronized void update(Change change, UnaryOperator<Map<Member.Place, Member.Offer>> edit) {
        Member member = authorize(change);
        Map<Member.Place, Member.Offer> offers = edit.apply(new HashMap<>(member.offers));
        checkUnclaimed(change, offers);
        change.commit().run();
        apply(change, member, offers);
    }

    synchronized void deregister(Change change) {
        Member member = authorize(change);
        change.commit().run();
        remove(member, Departure.LEFT);
    }

    private Member authorize(Change change) {
        Member member = members.get(change.address());
        if (member == null || !links.isSame(member.signer, change.signer())) {
            throw new StatusException(Status.FORBIDDEN, "No hive is registered at that address by this signer");
        }
        if (change.order() <= member.lastOrder) {
            throw new StatusException(Status.FORBIDDEN, "A message with this order or a later one has been applied");
        }
        return member;
    }

    private void checkUnclaimed(Change change, Map<Member.Place, Member.Offer> offers) {
        boolean taken = Stream.concat(
                        Stream.of(change.address()), offers.keySet().stream().map(Member.Place::address))
                .anyMatch(address ->
                        !claims.getOrDefault(address, change.address()).equals(change.address()));
        if (taken) {
            throw new StatusException(Status.FORBIDDEN, "An address belongs to another hive");
        }
    }

    private void apply(Change change, Member member, Map<Member.Place, Member.Offer> offers) {
        Set<String> before = member.servlets();
        Map<Address, Endpoint> old = member.endpoints;
        Map<Address, Endpoint> endpoints = new HashMap<>(Map.of(member.address, member.own));
        offers.forEach((place, offer) -> endpoints.computeIfAbsent(
                place.address(),
                address -> old.containsKey(address) ? old.get(address) : connect(member, address, offer)));
        boolean same = offers.size() == member.offers.size()
                && offers.entrySet().stream()
                        .allMatch(each ->
                                member.isOffered(each.getKey(), each.getValue().idempotent()));
        member.signer = change.signer();
        member.lastOrder = change.order();
        member.offers = Map.copyOf(offers);
        member.endpoints = Map.copyOf(endpoints);
        endpoints.keySet().forEach(address -> claims.put(address, member.address));
        if (!same) {
            reroute(member, before);
        }
        old.values().stream()
                .filter(endpoint -> !endpoints.containsKey(endpoint.address))
                .forEach(gone -> {
                    claims.remove(gone.address);
                    gone.channel.drain();
                });
    }

    /** A servlet on an address of its own presents the certificate that its hive named for it, or the hive's. */
    private Endpoint connect(Member member, Address address, Member.Offer offer) {
        Predicate<Party> named = server ->
                Certificates.isNamedBy(server.certificate(), offer.signerId()) || links.isSame(server, member.signer);
        return new Endpoint(member, address, links.open(address, "", named, builder.maxConnections), builder);
    }

    /** Gives work to a hive that has answered its first heartbeat. */
    synchronized void admit(Member member) {
        if (member.equals(members.get(member.address))) {
            LOG.info("Hive {} joined as {} with {}", member.address, member.signer, member.servlets());
            Transitions.emit(member.trace, "member_joined");
            reroute(member, Set.of());
            events.publish(listener -> listener.onJoin(member));
        }
    }

    /** Removes a hive with its routes. One that left answers its calls; an evicted one has them failed. */
    synchronized void remove(Member member, Departure why) {
        if (!members.remove(member.address, member)) {
            return;
        }
        reroute(member, member.servlets());
        Transitions.emit(
                Transitions.tagged(member.trace, "reason", why),
                why == Departure.LEFT ? "member_left" : "member_evicted");
        for (Endpoint endpoint : member.endpoints.values()) {
            claims.remove(endpoint.address, member.address);
            if (why == Departure.LEFT) {
                endpoint.channel.drain();
            } else {
                endpoint.channel.close();
            }
        }
        if (member.state != RegisteredHive.State.JOINING) {
            if (why == Departure.LEFT) {
                LOG.info("Hive {} left", member.address);
            } else {
                LOG.warn("Hive {} was evicted: {}", member.address, why);
            }
            events.publish(listener -> listener.onLeave(member, why));
        }
    }

    /** Brings the routes of the servlets that {@code member} offers now, or did {@code before}, into line. */
    private void reroute(Member member, Set<String> before) {
        boolean serving = member.state != RegisteredHive.State.JOINING && member.equals(members.get(member.address));
        Map<String, ServletRoute> next = new HashMap<>(routes);
        Stream.concat(before.stream(), member.servlets().stream()).distinct().forEach(servlet -> {
            ServletRoute old = next.remove(servlet);
            List<Endpoint> endpoints = new ArrayList<>(old == null ? List.of() : old.endpoints());
            endpoints.removeIf(endpoint -> endpoint.hive.equals(member));
            member.endpoints.values().stream()
                    .filter(endpoint ->
                            serving && member.offers.containsKey(new Member.Place(servlet, endpoint.address)))
                    .forEach(endpoints::add);
            if (!endpoints.isEmpty()) {
                routed.put(servlet, true);
                boolean idempotent = endpoints.stream()
                        .allMatch(each -> each.hive.isOffered(new Member.Place(servlet, each.address), true));
                next.put(
                        servlet,
                        new ServletRoute(
                                List.copyOf(endpoints),
                                idempotent,
                                old == null ? builder.balancer.get() : old.balancer()));
            }
        });
        routes = next;
    }

    void expireLeases(long now) {
        for (Member member : members.values()) {
            if (!leasesFrozen && now - member.leaseEndsAt >= 0) {
                remove(member, Departure.LEASE_EXPIRED);
            }
        }
    }

    /** Gives every hive back the time for which the gateway itself could not hear it. */
    @SuppressWarnings("NonAtomicVolatileUpdate") // Leases are written under this lock.
    synchronized void extendLeases(long nanos) {
        members.values().forEach(member -> member.leaseEndsAt += nanos);
    }

    /** A draining gateway takes no registrations, so a lease that runs out says nothing about its hive. */
    void freezeLeases() {
        leasesFrozen = true;
    }

    synchronized CompletableFuture<?> close() {
        closed = true;
        routes = Map.of();
        CompletableFuture<?>[] closing = members.values().stream()
                .flatMap(member -> member.endpoints.values().stream())
                .map(endpoint -> endpoint.channel.close())
                .toArray(CompletableFuture<?>[]::new);
        members.clear();
        return CompletableFuture.allOf(closing);
    }
}
