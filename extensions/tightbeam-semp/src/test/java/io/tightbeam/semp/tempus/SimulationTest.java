package io.tightbeam.semp.tempus;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.Collections;
import java.util.HashSet;
import java.util.IntSummaryStatistics;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

/** The views that nodes run, with calls in place of sockets: a thousand of them, or ten thousand under -Pfull. */
class SimulationTest {
    private static final int PEERS = Boolean.getBoolean("tightbeam.full") ? 10_000 : 1_000;
    private static final StoreSettings SETTINGS = StoreSettings.defaults(PeerType.EDGE);

    private final Random random = new Random(2026);
    private final Map<String, View> alive = new LinkedHashMap<>();

    @Test
    void staysConnectedWithEvenInDegreeAndForgetsTheDead() {
        // All join through one sentinel before any shuffles, which makes a chain: the worst start for gossip.
        View sentinel = new View("sentinel", SETTINGS, peer -> true, random);
        for (int i = 0; i < PEERS; i++) {
            String id = Integer.toString(i);
            View view = new View(id, SETTINGS, peer -> true, random);
            view.add(sentinel.sample(SETTINGS.shuffleLength(), id));
            sentinel.add(List.of(new Entry(ViewTest.peer(id), 0)));
            alive.put(id, view);
        }
        assertThat(hopsToReachAll(links())).as("at the start").isEqualTo(-1);
        IntStream.range(0, 30).forEach(i -> cycle());
        expectHealthy();

        List<String> leaving = new ArrayList<>(alive.keySet());
        Collections.shuffle(leaving, random);
        leaving.subList(0, PEERS / 2).forEach(alive::remove);
        assertThat(deadLinks()).isGreaterThan(PEERS * 9L / 2);
        int cycles = 0;
        for (; deadLinks() > 0 && cycles < 100; cycles++) {
            cycle();
        }
        System.out.println("The dead were forgotten in " + cycles + " cycles");
        assertThat(cycles).isLessThanOrEqualTo(2 * SETTINGS.capacity());
        expectHealthy();
    }

    private void cycle() {
        List<String> order = new ArrayList<>(alive.keySet());
        Collections.shuffle(order, random);
        for (String id : order) {
            View view = alive.get(id);
            view.tick(ViewTest.peer(id)).ifPresent(shuffle -> {
                View partner = alive.get(shuffle.partner().id());
                if (partner == null) {
                    view.fail(shuffle, false);
                } else {
                    view.complete(shuffle, shuffle.partner(), partner.answer(id, shuffle.offer()));
                }
            });
        }
    }

    private void expectHealthy() {
        Map<String, List<String>> out = links();
        Map<String, List<String>> in = new LinkedHashMap<>();
        out.keySet().forEach(id -> in.put(id, new ArrayList<>()));
        out.forEach((from, all) -> all.forEach(to -> in.get(to).add(from)));
        IntSummaryStatistics degrees = in.values().stream().mapToInt(List::size).summaryStatistics();
        double deviation = Math.sqrt(in.values().stream()
                .mapToDouble(from -> Math.pow(from.size() - degrees.getAverage(), 2))
                .average()
                .orElseThrow());
        System.out.printf("In-degree %s, deviation %.2f; %d hops%n", degrees, deviation, hopsToReachAll(out));

        assertThat(List.of(hopsToReachAll(out), hopsToReachAll(in)))
                .allSatisfy(hops -> assertThat(hops).isBetween(1, 6));
        assertThat(degrees.getAverage()).isGreaterThan(0.99 * SETTINGS.capacity());
        assertThat(deviation).as("no worse than links drawn at random").isLessThan(Math.sqrt(SETTINGS.capacity()));
        assertThat(degrees.getMin()).isGreaterThanOrEqualTo(SETTINGS.capacity() / 4);
        assertThat(degrees.getMax()).isLessThanOrEqualTo(SETTINGS.capacity() * 2);
    }

    private Map<String, List<String>> links() {
        Map<String, List<String>> links = new LinkedHashMap<>();
        alive.forEach((id, view) ->
                links.put(id, view.peers().stream().map(Descriptor::id).toList()));
        return links;
    }

    private long deadLinks() {
        return alive.values().stream()
                .flatMap(view -> view.peers().stream())
                .filter(peer -> !alive.containsKey(peer.id()))
                .count();
    }

    /** Returns how far the farthest peer is from the first, or -1 if some cannot be reached. */
    private static int hopsToReachAll(Map<String, List<String>> links) {
        List<String> frontier = List.of(links.keySet().iterator().next());
        Set<String> seen = new HashSet<>(frontier);
        int hops = 0;
        for (; !frontier.isEmpty() && seen.size() < links.size(); hops++) {
            frontier = frontier.stream()
                    .flatMap(id -> links.get(id).stream())
                    .filter(seen::add)
                    .toList();
        }
        return seen.size() == links.size() ? hops : -1;
    }
}
