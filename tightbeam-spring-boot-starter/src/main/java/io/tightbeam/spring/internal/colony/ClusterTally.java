package io.tightbeam.spring.internal.colony;

import io.tightbeam.cluster.ClusterListener;
import io.tightbeam.cluster.ClusterListener.Departure;
import io.tightbeam.cluster.RegisteredHive;
import io.tightbeam.transport.CallException;
import java.time.Duration;
import java.util.Collections;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.LongAdder;
import java.util.function.Consumer;

/** Counts what has befallen a gateway's hives, across restarts. It is no listener itself, so users never inject it as one. */
public final class ClusterTally {
    private final Map<Departure, LongAdder> evictions = new EnumMap<>(Departure.class);
    private final LongAdder failedHeartbeats = new LongAdder();
    private final List<Consumer<Duration>> timers = new CopyOnWriteArrayList<>();

    public ClusterTally() {
        for (Departure why : Departure.values()) {
            if (why != Departure.LEFT) {
                evictions.put(why, new LongAdder());
            }
        }
    }

    /** Returns the count for each reason to evict. */
    public Map<Departure, LongAdder> evictions() {
        return Collections.unmodifiableMap(evictions);
    }

    public long failedHeartbeats() {
        return failedHeartbeats.sum();
    }

    /** Tells {@code timer} how long each answered heartbeat takes. */
    public void timeHeartbeats(Consumer<Duration> timer) {
        timers.add(timer);
    }

    ClusterListener listener() {
        return new ClusterListener() {
            @Override
            public void onHeartbeat(RegisteredHive hive, Duration latency, Optional<CallException> failure) {
                if (failure.isPresent()) {
                    failedHeartbeats.increment();
                } else {
                    timers.forEach(timer -> timer.accept(latency));
                }
            }

            @Override
            public void onLeave(RegisteredHive hive, Departure why) {
                Optional.ofNullable(evictions.get(why)).ifPresent(LongAdder::increment);
            }
        };
    }
}
