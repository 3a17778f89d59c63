package io.tightbeam.servlet.internal;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import io.tightbeam.internal.util.MemoryBudget;
import io.tightbeam.internal.util.MemoryLease;

/**
 * Each caller's part in the server's memory, for decoded messages. One message may need more than a connection may hold, so
 * only the server's limit applies; but a caller who holds little can still decode when others have reached it. Thread-safe.
 */
public final class DecodedMemory {
    private final MemoryBudget server;

    /** An entry lasts while a call holds a lease on it. */
    private final Cache<Long, MemoryBudget> callers =
            Caffeine.newBuilder().weakValues().executor(Runnable::run).build();

    public DecodedMemory(MemoryBudget server) {
        this.server = server;
    }

    public MemoryLease lease(long caller) {
        return new MemoryLease(callers.get(caller, any -> new MemoryBudget(server.limit(), server)));
    }
}
