package io.tightbeam.semp.tempus;

import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Random;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * One Cyclon view. It knows no socket and no clock, so a simulation runs it as a node does. Thread-safe.
 *
 * <p>An entry whose token is no longer current is never passed on and is the first to be evicted. It stays meanwhile as
 * an address to try, which is what holds the network together across a key rotation.
 */
final class View {
    /** A shuffle that this view has begun. {@code offer} starts with the node's own entry, if it is of this store's type. */
    record Shuffle(Descriptor partner, List<Entry> offer, boolean ownType) {}

    private static final Comparator<Entry> BY_AGE = Comparator.comparingInt(Entry::age);

    private final String self;
    private final StoreSettings settings;
    private final Predicate<Descriptor> current;
    private final Random random;
    private final Map<String, Entry> entries = new LinkedHashMap<>();

    /** The tick at which each of the last few peers failed to answer, so that older word of them is not believed. */
    private final Map<String, Long> failedAt = new LinkedHashMap<>();

    private @Nullable Shuffle pending;
    private long ticks;

    View(String self, StoreSettings settings, Predicate<Descriptor> current, Random random) {
        this.self = self;
        this.settings = settings;
        this.current = current;
        this.random = random;
    }

    /**
     * Ages every entry and begins a shuffle with the oldest, unless the view is empty or the last has not ended.
     *
     * @param own the node's own descriptor, if it belongs in this store
     */
    synchronized Optional<Shuffle> tick(@Nullable Descriptor own) {
        ticks++;
        entries.replaceAll((id, entry) -> entry.older());
        if (pending != null || entries.isEmpty()) {
            return Optional.empty();
        }
        Descriptor partner = Collections.max(shuffled(), BY_AGE).peer();
        List<Entry> offer = new ArrayList<>();
        if (own != null) {
            offer.add(new Entry(own, 0));
        }
        offer.addAll(sample(settings.shuffleLength() - offer.size(), partner.id()));
        pending = new Shuffle(partner, offer, own != null);
        return Optional.of(pending);
    }

    /** Takes the reply to a shuffle, from a partner that has just shown {@code fresh}. */
    synchronized void complete(Shuffle shuffle, Descriptor fresh, List<Entry> reply) {
        pending = null;
        entries.put(fresh.id(), new Entry(fresh, 0));
        List<String> spare = new ArrayList<>(idsOf(shuffle.offer()));
        // The link to a partner of our own type has been reversed. Any other cannot hold us, so we keep it.
        if (shuffle.ownType()) {
            spare.add(0, fresh.id());
        }
        merge(reply, spare);
    }

    /** Ends a shuffle that got no reply. Unless the partner is known to be {@code alive}, it is forgotten. */
    synchronized void fail(Shuffle shuffle, boolean alive) {
        pending = null;
        String id = shuffle.partner().id();
        if (alive) {
            entries.computeIfPresent(id, (same, entry) -> new Entry(entry.peer(), 0));
            return;
        }
        entries.remove(id);
        failedAt.remove(id);
        failedAt.put(id, ticks);
        if (failedAt.size() > settings.capacity()) {
            failedAt.remove(failedAt.keySet().iterator().next());
        }
    }

    /** Answers another node's shuffle. */
    synchronized List<Entry> answer(String asker, List<Entry> offer) {
        List<Entry> reply = sample(settings.shuffleLength(), asker);
        merge(offer, new ArrayList<>(idsOf(reply)));
        return reply;
    }

    /** Returns up to {@code count} current entries at random, leaving out one peer. */
    synchronized List<Entry> sample(int count, String except) {
        List<Entry> free = shuffled();
        free.removeIf(entry -> entry.peer().id().equals(except) || !current.test(entry.peer()));
        if (pending != null) {
            // What is on offer is handed out again only for want of anything else.
            List<String> lent = idsOf(pending.offer());
            free.sort(Comparator.comparing(entry -> lent.contains(entry.peer().id())));
        }
        return List.copyOf(free.subList(0, Math.min(free.size(), Math.min(count, settings.shuffleLength()))));
    }

    synchronized void add(List<Entry> learned) {
        merge(learned, new ArrayList<>());
    }

    /** Returns the peers whose tokens are current. */
    synchronized List<Descriptor> peers() {
        return entries.values().stream().map(Entry::peer).filter(current).toList();
    }

    synchronized boolean isEmpty() {
        return entries.isEmpty();
    }

    /** {@code spare} names the entries that were sent away, which stay only if there is room. */
    private void merge(List<Entry> received, List<String> spare) {
        for (Entry entry : received.subList(0, Math.min(received.size(), settings.shuffleLength()))) {
            String id = entry.peer().id();
            Long failed = failedAt.get(id);
            if (id.equals(self) || (failed != null && entry.age() > ticks - failed)) {
                continue;
            }
            spare.remove(id);
            entries.merge(
                    id, entry, (held, news) -> news.age() < held.age() || !current.test(held.peer()) ? news : held);
        }
        for (Entry entry : new ArrayList<>(entries.values())) {
            if (!current.test(entry.peer())) {
                evict(entry.peer().id());
            }
        }
        spare.forEach(this::evict);
        while (entries.size() > settings.capacity()) {
            evict(Collections.max(entries.values(), BY_AGE).peer().id());
        }
    }

    private void evict(String id) {
        if (entries.size() > settings.capacity()) {
            entries.remove(id);
        }
    }

    private List<Entry> shuffled() {
        List<Entry> all = new ArrayList<>(entries.values());
        Collections.shuffle(all, random);
        return all;
    }

    private static List<String> idsOf(List<Entry> entries) {
        return entries.stream().map(entry -> entry.peer().id()).toList();
    }
}
