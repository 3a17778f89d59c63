package io.tightbeam.transport.internal.session;

import io.tightbeam.internal.util.MemoryBudget;
import io.tightbeam.transport.internal.call.Callers;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;

/** The replies that wait on all of a listener's connections, with the large ones counted for each peer. Thread-safe. */
final class UnreadReplies {
    private static final int LARGE = 64 * 1024;

    private final MemoryBudget memory;
    private final Map<Integer, Long> byOrigin = new ConcurrentHashMap<>();

    UnreadReplies(MemoryBudget memory) {
        this.memory = memory;
    }

    long limit() {
        return memory.limit();
    }

    /** Returns whether replies hold more than so many times their budget. */
    boolean isOver(int times) {
        return memory.held() / times > memory.limit();
    }

    /** Counts one reply to the peer with this tag or, if {@code bytes} is negative, stops counting it. */
    void add(long peer, int bytes) {
        memory.charge(bytes);
        if (Math.abs(bytes) >= LARGE) {
            byOrigin.merge(Callers.originOf(peer), (long) bytes, (held, more) -> held + more == 0 ? null : held + more);
        }
    }

    long heldBy(long peer) {
        return byOrigin.getOrDefault(Callers.originOf(peer), 0L);
    }
}
