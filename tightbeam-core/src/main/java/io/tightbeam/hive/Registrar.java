package io.tightbeam.hive;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import io.tightbeam.colony.internal.ColonyLinks;
import io.tightbeam.colony.internal.ColonyUrns;
import io.tightbeam.colony.internal.HiveRequest;
import io.tightbeam.colony.internal.ServletInfo;
import io.tightbeam.crypto.internal.Certificates;
import io.tightbeam.der.DerWriter;
import io.tightbeam.der.Tags;
import io.tightbeam.internal.util.Futures;
import io.tightbeam.servlet.Server;
import io.tightbeam.servlet.Servlet;
import io.tightbeam.servlet.internal.ColonyContext;
import io.tightbeam.trace.TraceCollector;
import io.tightbeam.trace.internal.Transitions;
import io.tightbeam.transport.internal.call.Address;
import io.tightbeam.transport.internal.spi.ChannelSettings;
import java.net.UnknownHostException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.function.LongSupplier;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Keeps a hive registered with every address behind its gateways' names. */
final class Registrar {
    private static final Logger LOG = LoggerFactory.getLogger(Hive.class);
    private static final Duration LEAVE_TIMEOUT = Duration.ofSeconds(3);
    private static final long RETRY_NANOS = TimeUnit.SECONDS.toNanos(1);
    private static final int MAX_ADDRESSES = 256;

    /** Twice the time for which cluster DNS usually caches an answer, so that caches which disagree have all caught up. */
    private static final long STALE_ANSWER_NANOS = TimeUnit.SECONDS.toNanos(60);

    final Advertisement advertisement;
    final ColonyLinks links;
    final Duration interval;
    final LongSupplier nanoClock;
    final TraceCollector trace;

    private final ColonyContext context;
    private final Server server;
    private final Supplier<List<Servlet>> servlets;
    private final ChannelSettings.Resolver resolver;
    private final @Nullable String serverName;
    private final GatewayNames wanted;
    private final List<Name> names = new ArrayList<>();
    private final Map<Address, Lease> leases = new LinkedHashMap<>();
    private volatile boolean left;

    Registrar(
            HiveBuilder builder,
            ColonyContext context,
            ColonyLinks links,
            Advertisement advertisement,
            Server server,
            Supplier<List<Servlet>> servlets,
            TraceCollector trace) {
        this.trace = trace;
        this.context = context;
        this.links = links;
        this.advertisement = advertisement;
        this.server = server;
        this.servlets = servlets;
        this.interval = builder.registrationInterval;
        this.nanoClock = builder.nanoClock;
        this.resolver = builder.resolver;
        this.serverName = builder.clusterName;
        this.wanted = new GatewayNames(builder.clusters, builder.discovery);
        follow();
    }

    synchronized void tick() {
        if (left) {
            return;
        }
        follow();
        long now = nanoClock.getAsLong();
        for (Name name : names) {
            if (!name.lookingUp && (name.addresses == null || now - name.dueAt >= 0)) {
                name.lookingUp = true;
                ColonyLinks.execute(() -> lookUp(name));
            }
        }
        leases.values().forEach(lease -> lease.tick(now));
    }

    private void follow() {
        wanted.ifChanged().ifPresent(current -> {
            names.removeIf(name -> !current.contains(name.configured));
            current.stream()
                    .filter(address -> names.stream().noneMatch(name -> name.configured.equals(address)))
                    .toList()
                    .forEach(address -> names.add(new Name(address)));
            leaveUnnamed();
        });
    }

    private void lookUp(Name name) {
        Address given = name.configured;
        List<Address> found = null;
        try {
            found = !given.isTcp()
                    ? List.of(given)
                    : resolver.resolve(given.host()).stream()
                            .limit(MAX_ADDRESSES)
                            .map(ip -> new Address(Address.TCP, ip.getHostAddress(), given.port()))
                            .toList();
        } catch (UnknownHostException | RuntimeException e) {
            LOG.debug("Cannot look up {}: {}", given, e.toString());
        }
        onLookedUp(name, found);
    }

    /** A failed lookup changes nothing, since the gateways it hides are most likely still there. */
    private synchronized void onLookedUp(Name name, @Nullable List<Address> found) {
        if (found == null && name.addresses == null) {
            LOG.warn("Cannot look up the gateway {}; still trying", name.configured);
        }
        name.lookingUp = false;
        name.addresses =
                found != null ? withLiveOnes(name, found) : name.addresses != null ? name.addresses : List.of();
        boolean settled = found != null
                && found.stream().map(leases::get).allMatch(lease -> lease == null || lease.isRegistered());
        name.dueAt = nanoClock.getAsLong() + (settled ? interval.toNanos() : Math.min(interval.toNanos(), RETRY_NANOS));
        if (left) {
            return;
        }
        for (Address address : name.addresses) {
            String expected = serverName != null ? serverName : address.isTcp() ? name.configured.host() : "";
            leases.computeIfAbsent(address, fresh -> new Lease(this, fresh, links.open(fresh, expected, null, 2)));
        }
        leaveUnnamed();
        tick();
    }

    /** An answer may come from a stale cache, so a gateway that it lacks is kept for a while if it still takes registrations. */
    private List<Address> withLiveOnes(Name name, List<Address> found) {
        long now = nanoClock.getAsLong();
        name.seenAt.entrySet().removeIf(seen -> {
            Lease lease = leases.get(seen.getKey());
            return lease == null || !lease.isRegistered() || now - seen.getValue() >= STALE_ANSWER_NANOS;
        });
        found.forEach(address -> name.seenAt.put(address, now));
        return Stream.concat(found.stream(), name.seenAt.keySet().stream())
                .distinct()
                .limit(MAX_ADDRESSES)
                .toList();
    }

    /** A gateway that has left its name may still be serving, so it is told rather than left to find out. */
    private void leaveUnnamed() {
        List<Address> gone = leases.keySet().stream()
                .filter(address ->
                        names.stream().noneMatch(each -> each.addresses != null && each.addresses.contains(address)))
                .toList();
        gone.forEach(address -> requireNonNull(leases.remove(address)).end(LEAVE_TIMEOUT));
    }

    HiveRequest.Register registration(Address own) {
        List<ServletInfo> offered = servlets.get().stream()
                .map(servlet -> describe(servlet, "", own))
                .toList();
        return new HiveRequest.Register(
                own.toString().getBytes(UTF_8),
                offered,
                Optional.empty(),
                OptionalLong.of(interval.multipliedBy(3).toMillis()));
    }

    /** Describes a servlet, or with a suffix one instance of it, on the hive advertised as {@code hive}. */
    ServletInfo describe(Servlet servlet, String suffix, Address hive) {
        Address own = links.dialect().addressPerServlet()
                ? hive.withPort(server.port(servlet.name()).orElse(hive.port()))
                : hive;
        String id = ColonyUrns.servletAt(servlet.name(), own) + suffix;
        byte[] signer = context.security()
                .identity()
                .map(identity -> Certificates.identifier(identity.certificate()))
                .orElseGet(
                        () -> new DerWriter(2).writeHeader(Tags.implicit(0), 0).toByteArray());
        return new ServletInfo(
                id,
                own.toString().getBytes(UTF_8),
                signer,
                servlet.isIdempotent() ? Optional.of(true) : Optional.empty());
    }

    synchronized void renewNow() {
        leases.values().forEach(Lease::renewSoon);
        tick();
    }

    synchronized List<GatewayLink> links() {
        Stream<GatewayLink> unresolved = names.stream()
                .filter(name -> name.addresses == null || name.addresses.isEmpty())
                .map(name -> new Unresolved(name.configured.toString()));
        return Stream.concat(leases.values().stream(), unresolved).toList();
    }

    boolean hasLeft() {
        return left;
    }

    /** Deregisters everywhere, waiting briefly for the answers. */
    void leave() {
        CompletableFuture<?>[] ended;
        synchronized (this) {
            if (!left) {
                Transitions.emit(trace, "hive_draining");
            }
            left = true;
            ended = leases.values().stream()
                    .map(lease -> lease.end(LEAVE_TIMEOUT))
                    .toArray(CompletableFuture<?>[]::new);
            leases.clear();
        }
        Futures.await(CompletableFuture.allOf(ended), LEAVE_TIMEOUT);
    }

    /** A configured gateway and what its name last stood for. */
    private static final class Name {
        final Address configured;
        final Map<Address, Long> seenAt = new HashMap<>();

        @Nullable
        List<Address> addresses;

        boolean lookingUp;
        long dueAt;

        Name(Address configured) {
            this.configured = configured;
        }
    }

    private record Unresolved(String address) implements GatewayLink {
        @Override
        public boolean isRegistered() {
            return false;
        }

        @Override
        public Optional<String> failure() {
            return Optional.of("The name has no address yet");
        }
    }
}
