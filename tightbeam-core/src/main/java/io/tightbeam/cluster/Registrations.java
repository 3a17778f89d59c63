package io.tightbeam.cluster;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.tightbeam.colony.internal.ColonyLinks;
import io.tightbeam.colony.internal.ColonyUrns;
import io.tightbeam.colony.internal.HiveRequest;
import io.tightbeam.colony.internal.ServletInfo;
import io.tightbeam.colony.internal.StatusCode;
import io.tightbeam.crypto.Party;
import io.tightbeam.internal.util.Futures;
import io.tightbeam.internal.util.ThrottledLog;
import io.tightbeam.servlet.Exchange;
import io.tightbeam.servlet.StatusException;
import io.tightbeam.servlet.internal.ColonyContext;
import io.tightbeam.transport.Status;
import io.tightbeam.transport.Verdict;
import io.tightbeam.transport.internal.Addresses;
import io.tightbeam.transport.internal.call.Address;
import java.security.cert.X509Certificate;
import java.time.Duration;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.function.Function;
import java.util.function.Supplier;

/** Reads what hives ask of a gateway, and applies what passes every check. */
final class Registrations {
    private static final ThrottledLog LOG = new ThrottledLog(Cluster.class);
    private static final int MAX_SERVLETS = 1024;
    private static final long USUAL_LEASE_MILLIS = 15_000;
    private static final long MAX_LEASE_MILLIS = TimeUnit.HOURS.toMillis(1);

    private final ColonyContext context;
    private final ColonyLinks links;
    private final Registry registry;
    private final Monitor monitor;
    private final List<RegistrationPolicy> policies;

    Registrations(
            ColonyContext context,
            ColonyLinks links,
            Registry registry,
            Monitor monitor,
            List<RegistrationPolicy> policies) {
        this.context = context;
        this.links = links;
        this.registry = registry;
        this.monitor = monitor;
        this.policies = policies;
    }

    CompletableFuture<HiveRequest.Reply> handle(HiveRequest request, Exchange exchange) {
        CompletableFuture<Optional<String>> done;
        try {
            done = apply(request, exchange);
        } catch (StatusException e) {
            done = CompletableFuture.failedFuture(e);
        }
        return done.handle((hiveId, thrown) -> {
                    if (thrown == null) {
                        return new HiveRequest.Reply(
                                StatusCode.of(Status.ACCEPTED, context.dialect()), hiveId, Optional.empty());
                    }
                    StatusException refusal = Futures.unwrap(thrown) instanceof StatusException own
                            ? own
                            : new StatusException(
                                    Status.UNAVAILABLE,
                                    "The hive failed the gateway's heartbeat: "
                                            + Futures.unwrap(thrown).getMessage());
                    LOG.warn().log("Refused a hive's request from {}: {}", exchange.peer(), refusal.getMessage());
                    return new HiveRequest.Reply(
                            StatusCode.of(refusal.status(), context.dialect()),
                            Optional.empty(),
                            Optional.of(refusal.reason()));
                })
                .thenApply(reply -> links.outgoing(HiveRequest.Reply.class, reply));
    }

    private CompletableFuture<Optional<String>> apply(HiveRequest request, Exchange exchange) {
        Party party = links.signerOf(exchange);
        X509Certificate signer = party.certificate();
        Function<Address, Registry.Change> change =
                address -> new Registry.Change(address, party, exchange.frame().order(), () -> links.spend(exchange));
        if (request instanceof HiveRequest.Register register) {
            Address address = parse(() -> dialable(new String(register.address(), UTF_8)));
            Map<Member.Place, Member.Offer> offers = add(new HashMap<>(), register.servlets(), address, signer);
            long lease = Math.max(
                    1, Math.min(MAX_LEASE_MILLIS, register.leaseMillis().orElse(USUAL_LEASE_MILLIS)));
            Member member = registry.register(change.apply(address), offers, Duration.ofMillis(lease));
            // The answer waits for a heartbeat where there is doubt, so that the hive learns if it cannot be reached.
            return monitor.confirm(member).thenApply(alive -> Optional.of(ColonyUrns.hive(address)));
        }
        if (request instanceof HiveRequest.Update update) {
            Address address = parse(() -> ColonyUrns.addressOfHive(update.hiveId()));
            registry.update(
                    change.apply(address),
                    offers -> add(remove(offers, update.removed(), address), update.added(), address, signer));
        } else {
            registry.deregister(
                    change.apply(parse(() -> ColonyUrns.addressOfHive(((HiveRequest.Deregister) request).hiveId()))));
        }
        return CompletableFuture.completedFuture(Optional.empty());
    }

    private Address dialable(String text) {
        List<Address> parsed = Addresses.parseAll(text);
        Address address = parsed.get(0);
        if (parsed.size() > 1
                || text.length() > 300
                || !address.scheme().equals(context.address().scheme())) {
            throw new IllegalArgumentException("Not one address of the gateway's transport");
        }
        return address;
    }

    private Map<Member.Place, Member.Offer> add(
            Map<Member.Place, Member.Offer> offers,
            List<ServletInfo> servlets,
            Address address,
            X509Certificate signer) {
        if (offers.size() + servlets.size() > MAX_SERVLETS) {
            throw new StatusException(Status.INVALID, "A hive may offer at most " + MAX_SERVLETS + " servlets");
        }
        for (ServletInfo info : servlets) {
            Member.Place place = placeOf(info.id(), address);
            String name = place.servlet();
            if (!parse(() -> dialable(new String(info.address(), UTF_8))).equals(place.address())) {
                throw new StatusException(Status.FORBIDDEN, "A servlet's URN does not end in its address");
            }
            if (name.startsWith("tightbeam.")) {
                throw new StatusException(Status.FORBIDDEN, "The name '" + name + "' is reserved");
            }
            if (links.dialect().addressPerServlet()) {
                offers.keySet().removeIf(other -> other.address().equals(place.address()));
            }
            offers.put(place, new Member.Offer(info.idempotent().orElse(false), info.signer()));
        }
        Map<Address, Set<String>> byAddress = new HashMap<>(Map.of(address, new HashSet<>()));
        offers.keySet()
                .forEach(place -> byAddress
                        .computeIfAbsent(place.address(), any -> new HashSet<>())
                        .add(place.servlet()));
        byAddress.forEach((dialled, names) -> policies.forEach(policy -> {
            Verdict verdict = policy.evaluate(signer, dialled.toString(), Set.copyOf(names));
            if (!verdict.isAccepted()) {
                throw new StatusException(verdict.status(), verdict.reason());
            }
        }));
        return offers;
    }

    private Map<Member.Place, Member.Offer> remove(
            Map<Member.Place, Member.Offer> offers, List<String> ids, Address address) {
        for (String id : ids) {
            if (offers.remove(placeOf(id, address)) == null) {
                throw new StatusException(Status.FORBIDDEN, "The hive does not offer a servlet that it removes");
            }
        }
        return offers;
    }

    private Member.Place placeOf(String urn, Address hive) {
        Member.Place place = parse(() -> new Member.Place(ColonyUrns.servletOf(urn), dialable(ColonyUrns.tailOf(urn))));
        if (!place.address().equals(hive) && !links.dialect().addressPerServlet()) {
            throw new StatusException(Status.FORBIDDEN, "A servlet's address is not its hive's");
        }
        return place;
    }

    /** The parser's own message would quote the peer. */
    private static <T> T parse(Supplier<T> parser) {
        try {
            return parser.get();
        } catch (IllegalArgumentException e) {
            throw new StatusException(
                    Status.INVALID, "An address or URN is malformed, or is not of the gateway's transport");
        }
    }
}
