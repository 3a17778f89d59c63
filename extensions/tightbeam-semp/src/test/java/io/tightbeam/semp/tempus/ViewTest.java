package io.tightbeam.semp.tempus;

import static org.assertj.core.api.Assertions.assertThat;

import java.time.Duration;
import java.util.HashSet;
import java.util.List;
import java.util.Random;
import java.util.Set;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class ViewTest {
    private final Set<String> stale = new HashSet<>();
    private final View view = new View(
            "self",
            StoreSettings.defaults(PeerType.EDGE)
                    .withCapacity(4)
                    .withShuffleLength(3)
                    .withInterval(Duration.ofSeconds(1)),
            peer -> !stale.contains(peer.id()),
            new Random(1));

    static Descriptor peer(String id) {
        return new Descriptor(id, null, null, null);
    }

    /** Reads entries such as {@code a2}: peer a, of age 2. */
    private static List<Entry> entries(String text) {
        return Stream.of(text.split(" "))
                .map(each -> new Entry(peer(each.replaceAll("\\d", "")), Integer.parseInt(each.replaceAll("\\D", ""))))
                .toList();
    }

    private void fill() {
        view.add(entries("a1 b9 c2"));
        view.add(entries("d3"));
    }

    private List<String> held() {
        return view.peers().stream().map(Descriptor::id).sorted().toList();
    }

    @Test
    void shufflesWithTheOldestAndTradesWhatItSentForWhatItGets() {
        fill();
        View.Shuffle shuffle = view.tick(peer("self")).orElseThrow();
        assertThat(shuffle.partner().id()).isEqualTo("b");
        assertThat(shuffle.offer())
                .hasSize(3)
                .startsWith(entries("self0").get(0))
                .isSubsetOf(entries("self0 a2 c3 d4"));
        assertThat(view.tick(peer("self"))).as("a second shuffle at once").isEmpty();

        view.complete(shuffle, peer("b"), entries("x50 y50 z50"));
        assertThat(held())
                .hasSize(4)
                .contains("x", "y", "z")
                .doesNotContain(
                        "b",
                        shuffle.offer().get(1).peer().id(),
                        shuffle.offer().get(2).peer().id());
    }

    @Test
    void inAnotherTypesStoreItOffersNotItselfAndKeepsThePartner() {
        fill();
        View.Shuffle shuffle = view.tick(null).orElseThrow();
        assertThat(shuffle.offer()).containsExactlyInAnyOrderElementsOf(entries("a2 c3 d4"));
        view.complete(shuffle, peer("b"), entries("x1 y1 z1"));
        assertThat(held()).containsExactly("b", "x", "y", "z");
    }

    @Test
    void prefersTheYoungerEvictsTheOldestAndNeverHoldsItself() {
        fill();
        view.add(entries("self0 b0 a7"));
        view.add(entries("e2"));
        assertThat(held()).containsExactly("a", "b", "c", "e");
    }

    @Test
    void takesNoMoreThanItsShuffleLengthFromOnePeer() {
        fill();
        assertThat(view.answer("a", entries("v0 w0 x0 y0 z0")))
                .containsExactlyInAnyOrderElementsOf(entries("b9 c2 d3"));
        assertThat(held()).containsExactly("a", "v", "w", "x");
    }

    @Test
    void forgetsAPartnerThatFailsUntilThereIsNewerWordOfIt() {
        fill();
        view.fail(view.tick(null).orElseThrow(), false);
        view.add(entries("b4"));
        assertThat(held()).containsExactly("a", "c", "d");
        view.add(entries("b0"));
        assertThat(held()).contains("b");
    }

    @Test
    void aStaleEntryIsDialledButNotPassedOnAndGoesFirst() {
        fill();
        stale.addAll(List.of("a", "b"));
        View.Shuffle shuffle = view.tick(null).orElseThrow();
        assertThat(shuffle.partner().id()).isEqualTo("b");
        assertThat(shuffle.offer()).containsExactlyInAnyOrderElementsOf(entries("c3 d4"));
        view.fail(shuffle, true);
        view.add(entries("x99"));
        stale.clear();
        assertThat(held()).containsExactly("b", "c", "d", "x");
    }
}
