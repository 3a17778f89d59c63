package io.tightbeam.semp.tempus;

import io.tightbeam.semp.internal.net.Fault;
import io.tightbeam.semp.internal.net.Fields;
import io.tightbeam.semp.internal.net.Refusal;
import io.tightbeam.transport.internal.call.Address;
import java.time.Duration;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * The tightbeam gateways among the bridges. Each bridge is asked itself, since an address in gossip is anyone's word, and
 * under a protocol of our own, since {@code tempus/1} has no room for the answer. Thread-safe.
 */
final class Gateways {
    static final String ALPN = "tightbeam-gateway/1";

    private static final int MAX_BRIDGES = 256;
    private static final int MAX_MISSES = 3;
    private static final int TICKS_BETWEEN_QUESTIONS = 2;

    /** Other failures may mean only that the issuer is down. They count once for each of this node's own tokens, so that a
     * bridge that is refused a token while others get theirs goes too. */
    private static final Set<Fault> GONE = Set.of(
            Fault.CONNECT_FAILED,
            Fault.TLS_TIMEOUT,
            Fault.TIMEOUT,
            Fault.TLS_VERIFY_FAILED,
            Fault.ALPN_MISMATCH,
            Fault.BINDING_REFUSED,
            Fault.WHITELIST_REJECT);

    private final Caller caller;
    private final Duration interval;
    private final Map<String, Bridge> bridges = new HashMap<>();
    private volatile List<String> addresses = List.of();

    private static final class Bridge {
        final Pace pace;
        Descriptor peer;
        Optional<Address> gateway = Optional.empty();
        boolean asking;
        int misses;
        Instant excusedUntil = Instant.MIN;

        Bridge(Descriptor peer, Duration interval) {
            this.peer = peer;
            this.pace = new Pace(interval);
        }
    }

    Gateways(Caller caller, Duration interval) {
        this.caller = caller;
        this.interval = interval;
    }

    static Fields answer(@Nullable Address gateway) {
        return gateway == null
                ? Fields.message("gateway")
                : Fields.message("gateway").with("addr", gateway.toString());
    }

    List<String> addresses() {
        return addresses;
    }

    /** A gateway stays listed while it answers, even once the store has shuffled it away. */
    synchronized void tick(List<Descriptor> store, Token own) {
        Set<String> stored = store.stream().map(Descriptor::id).collect(Collectors.toSet());
        bridges.entrySet()
                .removeIf(entry -> entry.getValue().gateway.isEmpty()
                        && !entry.getValue().asking
                        && !stored.contains(entry.getKey()));
        for (Descriptor peer : store) {
            Bridge bridge = bridges.get(peer.id());
            if (bridge == null && bridges.size() < MAX_BRIDGES) {
                bridges.put(peer.id(), new Bridge(peer, interval));
            } else if (bridge != null && bridge.misses > 0) {
                bridge.peer = peer;
            }
        }
        for (Bridge bridge : bridges.values()) {
            if (!bridge.asking && bridge.pace.isDue()) {
                bridge.asking = true;
                caller.call(bridge.peer, ALPN, session -> session.read().thenApply(Gateways::read))
                        .whenComplete((gateway, failure) -> settle(bridge, own, gateway, failure));
            }
        }
    }

    static Optional<Address> read(Fields answer) {
        return answer.expect("gateway").has("addr") ? Optional.of(Descriptor.readAddress(answer)) : Optional.empty();
    }

    private synchronized void settle(Bridge bridge, Token own, Optional<Address> gateway, @Nullable Throwable failure) {
        bridge.asking = false;
        if (failure == null) {
            bridge.gateway = gateway;
            bridge.misses = 0;
            bridge.pace.rest(TICKS_BETWEEN_QUESTIONS);
        } else {
            bridge.pace.backOff();
            if (GONE.contains(Refusal.of(failure).fault()) || !own.from().isBefore(bridge.excusedUntil)) {
                bridge.excusedUntil = own.halfLife().truncatedTo(ChronoUnit.SECONDS);
                if (++bridge.misses >= MAX_MISSES) {
                    bridge.gateway = Optional.empty();
                }
            }
        }
        addresses = bridges.values().stream()
                .flatMap(each -> each.gateway.stream())
                .map(Address::toString)
                .distinct()
                .sorted()
                .toList();
    }
}
