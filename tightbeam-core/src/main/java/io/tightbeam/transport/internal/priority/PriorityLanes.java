package io.tightbeam.transport.internal.priority;

import io.tightbeam.frame.Priority;
import java.util.ArrayDeque;
import java.util.Arrays;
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

    private final List<Lane<T>> lanes =
            Stream.generate(Lane<T>::new).limit(Priority.values().length).toList();

    /** Bit n is set while lane n holds something. */
    private int occupied;

    private int size;
    private long arrivals;
    private int turn;

    public int size() {
        return size;
    }

    public void add(Priority priority, T item) {
        lanes.get(priority.ordinal()).add(item, arrivals++);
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
        Lane<T> chosen = lanes.get(lane);
        T item = chosen.remove();
        if (chosen.isEmpty()) {
            occupied &= ~(1 << lane);
        }
        size--;
        return item;
    }

    private int oldestLane(int first) {
        int oldest = first;
        for (int lane = first + 1; lane < lanes.size(); lane++) {
            if (!lanes.get(lane).isEmpty()
                    && lanes.get(lane).firstArrival() < lanes.get(oldest).firstArrival()) {
                oldest = lane;
            }
        }
        return oldest;
    }

    /** Items, and beside them a ring of when each arrived, so that queueing one allocates nothing. */
    private static final class Lane<T> {
        private final ArrayDeque<T> items = new ArrayDeque<>(2);
        private long[] arrivals = new long[2];
        private int first;

        boolean isEmpty() {
            return items.isEmpty();
        }

        long firstArrival() {
            return arrivals[first];
        }

        void add(T item, long arrival) {
            if (items.size() == arrivals.length) {
                // Two copies of the full ring, end to end, hold its items in order from the same head index.
                arrivals = Arrays.copyOf(arrivals, 2 * items.size());
                System.arraycopy(arrivals, 0, arrivals, items.size(), first);
            }
            arrivals[(first + items.size()) & (arrivals.length - 1)] = arrival;
            items.add(item);
        }

        T remove() {
            first = (first + 1) & (arrivals.length - 1);
            return items.remove();
        }
    }
}
