package io.tightbeam.transport.internal.pool;

import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.TimeUnit;
import java.util.stream.Collectors;

/** Says which further addresses a pool should connect to, so that its calls are spread over all. Confined to its loop. */
final class Spread {
    private static final int MAX_WIDTH = 16;
    private static final long FIRST_BACKOFF_NANOS = TimeUnit.SECONDS.toNanos(1);
    private static final int MAX_DOUBLINGS = 4;

    private record Backoff(int failures, long until) {}

    private final int width;
    private final Set<Destination.Target> dialing = new HashSet<>();
    private final Map<Destination.Target, Backoff> backoffs = new HashMap<>();

    Spread(int maxConnections) {
        this.width = Math.min(MAX_WIDTH, maxConnections);
    }

    int dials() {
        return dialing.size();
    }

    /** Returns those of {@code known} that should be dialled now, beside the {@code taken} ones, and counts them as under way. */
    List<Destination.Target> begin(List<Destination.Target> known, List<Destination.Target> taken, long now) {
        backoffs.keySet().retainAll(known);
        List<Destination.Target> due = known.stream()
                .filter(target -> !taken.contains(target) && !dialing.contains(target))
                .filter(target ->
                        now - backoffs.getOrDefault(target, new Backoff(0, now)).until() >= 0)
                .collect(Collectors.toCollection(ArrayList::new));
        Collections.shuffle(due);
        List<Destination.Target> chosen = due.stream()
                .limit(Math.max(0, width - taken.size() - dialing.size()))
                .toList();
        dialing.addAll(chosen);
        return chosen;
    }

    void end(Destination.Target target, boolean connected, long now) {
        dialing.remove(target);
        Backoff before = backoffs.remove(target);
        int failures = before == null ? 0 : Math.min(MAX_DOUBLINGS, before.failures() + 1);
        if (!connected) {
            backoffs.put(target, new Backoff(failures, now + (FIRST_BACKOFF_NANOS << failures)));
        }
    }
}
