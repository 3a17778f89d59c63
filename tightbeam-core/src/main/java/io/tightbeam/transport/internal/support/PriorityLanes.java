package io.tightbeam.transport.internal.support;

import io.tightbeam.frame.Priority;
import java.util.ArrayDeque;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * A queue that serves higher priorities first, and every eighth turn the item that has waited longest.
 *
 * <p>An item with {@code n} older ones ahead of it therefore leaves within {@code 8 * (n + 1)} turns. Not thread-safe.
 */
public final class PriorityLanes<T> {
    private static final int FAIR_TURN = 8;

    private record Entry<T>(long arrival, T item) {}

    private final List<ArrayDeque<Entry<T>>> lanes = Stream.generate(() -> new ArrayDeque<Entry<T>>(2))
            .limit(Priority.values().length)
            .toList();

    /** Bit n is set while lane n holds something. */
    private int occupied;

    private int size;
    private long arrivals;
    private int turn;

    public int size() {
        return size;
    }

    public void add(Priority priority, T item) {
        lanes.get(priority.ordinal()).add(new Entry<>(arrivals++, item));
        occupied |= 1 << priority.ordinal();
        size++;
    }

    public @Nullable T poll() {
        if (size == 0) {
            return null;
        }
        int lane = Integer.numberOfTrailingZeros(occupied);
        if (occupied != 1 << lane && ++turn % FAIR_TURN == 0) {
            lane = oldestLane(lane);
        }
        ArrayDeque<Entry<T>> chosen = lanes.get(lane);
        T item = chosen.remove().item();
        if (chosen.isEmpty()) {
            occupied &= ~(1 << lane);
        }
        size--;
        return item;
    }

    private int oldestLane(int first) {
        int oldest = first;
        for (int lane = first + 1; lane < lanes.size(); lane++) {
            Entry<T> head = lanes.get(lane).peek();
            if (head != null && head.arrival() < lanes.get(oldest).element().arrival()) {
                oldest = lane;
            }
        }
        return oldest;
    }
}
