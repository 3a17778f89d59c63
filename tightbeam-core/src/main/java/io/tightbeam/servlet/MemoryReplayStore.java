package io.tightbeam.servlet;

import static java.util.Objects.requireNonNull;

import java.nio.ByteBuffer;
import java.time.Clock;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;

/** Replay memory in this process. It refuses when full rather than forget anything early. */
final class MemoryReplayStore implements ReplayStore {
    /** Half of a hash, which is ample against chance and beyond the reach of a search. */
    private record Key(long high, long low) implements Comparable<Key> {
        static Key of(byte[] hash) {
            ByteBuffer bytes = ByteBuffer.wrap(hash);
            return new Key(bytes.getLong(), bytes.getLong());
        }

        @Override
        public int compareTo(Key other) {
            return high != other.high ? Long.compare(high, other.high) : Long.compare(low, other.low);
        }
    }

    private record Due(Key signer, List<Key> frames) {}

    private final int capacity;
    private final Clock clock;
    private final Map<Key, Set<Key>> bySigner = new HashMap<>();
    private final TreeMap<Long, Map<Key, Due>> bySecond = new TreeMap<>();
    private int size;

    MemoryReplayStore(int capacity, Clock clock) {
        this.capacity = capacity;
        this.clock = clock;
    }

    @Override
    public synchronized Result remember(byte[] signer, byte[] frame, Instant until) {
        forgetExpired();
        Key owner = Key.of(signer);
        Key key = Key.of(frame);
        Set<Key> held = bySigner.getOrDefault(owner, Set.of());
        if (held.contains(key)) {
            return Result.REPEAT;
        }
        if (held.size() >= capacity - size) {
            return Result.FULL;
        }
        bySigner.computeIfAbsent(owner, any -> new HashSet<>()).add(key);
        bySecond.computeIfAbsent(until.getEpochSecond(), any -> new HashMap<>(4))
                .computeIfAbsent(owner, any -> new Due(owner, new ArrayList<>()))
                .frames()
                .add(key);
        size++;
        return Result.FRESH;
    }

    private void forgetExpired() {
        long now = clock.instant().getEpochSecond();
        while (!bySecond.isEmpty() && bySecond.firstKey() < now) {
            for (Due due : bySecond.pollFirstEntry().getValue().values()) {
                Set<Key> held = requireNonNull(bySigner.get(due.signer()));
                due.frames().forEach(held::remove);
                size -= due.frames().size();
                if (held.isEmpty()) {
                    bySigner.remove(due.signer());
                }
            }
        }
    }
}
