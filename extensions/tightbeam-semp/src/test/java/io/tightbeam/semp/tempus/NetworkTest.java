package io.tightbeam.semp.tempus;

import static org.assertj.core.api.Assertions.assertThat;

import io.tightbeam.cluster.Cluster;
import io.tightbeam.crypto.DevCa;
import io.tightbeam.crypto.Identity;
import io.tightbeam.crypto.Profile;
import io.tightbeam.crypto.Reloadable;
import io.tightbeam.crypto.Security;
import io.tightbeam.frame.Beamable;
import io.tightbeam.hive.Hive;
import io.tightbeam.semp.Fixture;
import io.tightbeam.servlet.Server;
import io.tightbeam.servlet.ServerBuilder;
import io.tightbeam.servlet.Servlet;
import io.tightbeam.testing.TestClock;
import io.tightbeam.transport.Client;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledIfSystemProperty;

/** Twenty nodes on loopback: two sentinels, two gateways and sixteen edges, one of which is a hive. */
@EnabledIfSystemProperty(named = "tightbeam.full", matches = "true", disabledReason = "Needs -Pfull")
class NetworkTest extends Fixture {
    private static final int CAPACITY = 6;
    private static final DevCa COLONY = DevCa.create("colony", Profile.DEFAULT);
    private static final DevCa LONG_LIVED = DevCa.create("long-lived", Profile.MODERN);
    private static final Identity BANK = COLONY.issue("bank");

    private final TestClock clock = new TestClock(Instant.now());
    private final AtomicReference<Identity> producer = new AtomicReference<>(TempusIdentity.generate());
    private final List<TempusNode> nodes = new ArrayList<>();
    private final List<TempusNode> sentinels = new ArrayList<>();
    private TokenSource tokens;

    @Beamable(nonRepudiable = true, confidential = true)
    record Payment(String to, long cents) {}

    private static Security keys(Identity identity) {
        return Security.builder()
                .identity(identity)
                .trustStore(COLONY.trustStore())
                .build();
    }

    private static ServerBuilder server(Identity identity) {
        return Server.builder("127.0.0.1:0").security(keys(identity));
    }

    private TempusNode node(PeerType type, UnaryOperator<TempusNodeBuilder> changes) {
        TempusNodeBuilder builder = TempusNode.builder("127.0.0.1:0", type, tokens)
                .trustStore(LONG_LIVED.trustStore())
                .clock(clock);
        Map.of(PeerType.EDGE, 700, PeerType.BRIDGE, 1500, PeerType.SENTINEL, 3000)
                .forEach((store, millis) -> builder.store(
                        store,
                        StoreSettings.defaults(PeerType.EDGE)
                                .withCapacity(CAPACITY)
                                .withShuffleLength(4)
                                .withInterval(Duration.ofMillis(millis))));
        sentinels.stream().limit(1).forEach(sentinel -> builder.sentinel(sentinel.address()));
        TempusNode node = closing(
                changes.apply(type == PeerType.EDGE ? builder : builder.identity(LONG_LIVED.issue(type.toString())))
                        .start());
        nodes.add(node);
        until(() -> node.tokenExpiry().isPresent());
        return node;
    }

    private List<String> ids(PeerType type) {
        return nodes.stream()
                .filter(node -> node.type() == type)
                .map(TempusNode::id)
                .toList();
    }

    private static List<String> ids(TempusNode node, PeerType store) {
        return node.peers(store).stream().map(TempusPeer::id).toList();
    }

    /** Every edge's view is full of live edges and leads to every other, and every node knows all live bridges. */
    private boolean hasConverged() {
        Map<String, List<String>> links = new HashMap<>();
        for (TempusNode node : nodes) {
            Set<String> bridges = new HashSet<>(ids(PeerType.BRIDGE));
            bridges.remove(node.id());
            if (!bridges.equals(Set.copyOf(ids(node, PeerType.BRIDGE)))) {
                return false;
            }
            if (node.type() == PeerType.EDGE) {
                links.put(node.id(), ids(node, PeerType.EDGE));
            }
        }
        return links.values().stream()
                        .allMatch(view ->
                                view.size() == CAPACITY && links.keySet().containsAll(view))
                && links.keySet().stream()
                        .allMatch(from -> reached(from, links, new HashSet<>()).size() == links.size());
    }

    private static Set<String> reached(String from, Map<String, List<String>> links, Set<String> seen) {
        if (seen.add(from)) {
            links.get(from).forEach(next -> reached(next, links, seen));
        }
        return seen;
    }

    private static long pay(String gateway, long cents) {
        try (Client client = Client.builder(gateway)
                .security(keys(COLONY.issue("payer")))
                .recipient(BANK.certificate())
                .build()) {
            return client.servlet("payments", Payment.class, Long.class).call(new Payment("bob", cents));
        }
    }

    private void leave(TempusNode node) {
        node.close();
        nodes.remove(node);
    }

    @Test
    void convergeSurviveARotationAndCarryAPaymentThroughADiscoveredGateway() {
        Attestation attestation = Attestation.byCertificate(Stream.of(PeerType.values())
                .collect(Collectors.toMap(type -> type, type -> Reloadable.of(COLONY.trustStore()))));
        Server issuer = closing(server(COLONY.issue("issuer", "127.0.0.1"))
                .servlet(TokenIssuer.of(producer::get).withClock(clock).servlet(attestation))
                .start());
        tokens = TokenSource.of(closing(Client.builder(issuer.address())
                .security(keys(COLONY.issue("member")))
                .build()));
        IntStream.range(0, 2).forEach(i -> sentinels.add(node(PeerType.SENTINEL, builder -> builder)));
        List<Cluster> gateways = Stream.generate(
                        () -> closing(Cluster.builder(server(COLONY.issue("gateway", "127.0.0.1")))
                                .trustStore(COLONY.trustStore())
                                .start()))
                .limit(2)
                .toList();
        List<TempusNode> bridges = gateways.stream()
                .map(gateway -> node(
                        PeerType.BRIDGE,
                        builder -> builder.gateway(gateway.server().port())))
                .toList();
        List<TempusNode> edges = Stream.generate(() -> node(PeerType.EDGE, builder -> builder))
                .limit(16)
                .toList();
        Servlet payments =
                Servlet.builder("payments", Payment.class, Long.class).handle((payment, exchange) -> payment.cents());
        Hive hive = closing(Hive.builder(server(BANK).servlet(payments))
                .discovery(edges.get(0)::gateways)
                .trustStore(COLONY.trustStore())
                .start());
        TempusNode payer = edges.get(15);

        until(this::hasConverged);
        until(() -> payer.gateways().size() == 2
                && gateways.stream().allMatch(gateway -> gateway.routes().containsKey("payments")));
        assertThat(payer.gateways())
                .allSatisfy(gateway -> assertThat(pay(gateway, 100)).isEqualTo(100));
        assertThat(nodes)
                .hasSize(20)
                .allSatisfy(node -> assertThat(PeerType.values())
                        .allSatisfy(store -> assertThat(ids(store)).containsAll(ids(node, store))));

        // With no sentinel left, and one node alone due to renew, only gossip can spread the new key and mend the
        // views.
        sentinels.forEach(this::leave);
        clock.advance(Duration.ofSeconds(1));
        producer.set(TempusIdentity.generate());
        Instant renewed = Instant.ofEpochSecond(clock.instant().getEpochSecond() + 300);
        payer.membership.doubt();
        until(() -> nodes.stream().allMatch(node -> node.tokenExpiry().equals(Optional.of(renewed))));
        until(this::hasConverged);
        assertThat(nodes).anySatisfy(node -> assertThat(node.failures()).containsKey("key_rotated"));
        assertThat(pay(payer.gateways().get(0), 200)).isEqualTo(200);

        leave(bridges.get(0));
        gateways.get(0).close();
        edges.subList(1, 7).forEach(this::leave);
        until(() -> hasConverged()
                && hive.gateways().size() == 1
                && payer.gateways().size() == 1);
        assertThat(payer.gateways()).containsExactly(gateways.get(1).server().address());
        assertThat(pay(payer.gateways().get(0), 300)).isEqualTo(300);
        assertThat(nodes)
                .allSatisfy(node -> assertThat(node.failures())
                        .doesNotContainKeys("entry_refused", "protocol_error", "admission_refused", "internal_error"));
    }
}
