package io.tightbeam.semp.internal.net;

import io.tightbeam.internal.util.PeerText;
import io.tightbeam.internal.util.ThrottledLog;
import java.util.Collections;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.concurrent.atomic.AtomicLongArray;
import org.slf4j.event.Level;

/** Logs and counts the failures that no peer is told of. Thread-safe. */
public final class Tally {
    private static final Set<Fault> OURS = Set.of(Fault.USER_CODE_ERROR, Fault.INTERNAL_ERROR);

    private final AtomicLongArray counts = new AtomicLongArray(Fault.values().length);
    private final ThrottledLog log;
    private final Set<Fault> ordinary;

    /** Faults that are {@code ordinary} are logged at DEBUG. */
    public Tally(Class<?> owner, Set<Fault> ordinary) {
        this.log = new ThrottledLog(owner);
        this.ordinary = ordinary;
    }

    public void record(String peer, Refusal refusal) {
        Fault fault = refusal.fault();
        log.at(OURS.contains(fault) ? Level.ERROR : ordinary.contains(fault) ? Level.DEBUG : Level.WARN)
                .setCause(OURS.contains(fault) ? refusal.getCause() : null)
                .log("{}: {}", peer, PeerText.clean(String.valueOf(refusal.getMessage())));
        counts.incrementAndGet(fault.ordinal());
    }

    /** Returns how often each fault has happened, by label, leaving out those that never have. */
    public Map<String, Long> counts() {
        Map<String, Long> seen = new TreeMap<>();
        for (Fault fault : Fault.values()) {
            if (counts.get(fault.ordinal()) > 0) {
                seen.put(fault.label(), counts.get(fault.ordinal()));
            }
        }
        return Collections.unmodifiableMap(seen);
    }
}
