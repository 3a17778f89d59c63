package io.tightbeam.speed.internal.transport;

import io.tightbeam.speed.internal.node.Calls;
import io.tightbeam.transport.Status;
import io.tightbeam.transport.internal.call.Outcome;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/** The calls that a listener or a channel has under way. */
final class InFlight<T> {
    private final Set<T> calls = new HashSet<>();
    private final CompletableFuture<@Nullable Void> drained = new CompletableFuture<>();
    private boolean draining;

    /** Admits a call and returns null, or returns its refusal, which is {@code closed} once draining has begun. */
    synchronized @Nullable Outcome admit(T call, String closed) {
        if (draining) {
            return Outcome.refused(Status.UNAVAILABLE, closed);
        }
        if (calls.size() >= Calls.MAX_PENDING) {
            return Outcome.refused(Status.BUSY, Calls.MAX_PENDING + " calls are under way");
        }
        calls.add(call);
        return null;
    }

    void remove(T call) {
        synchronized (this) {
            calls.remove(call);
        }
        settle();
    }

    synchronized List<T> all() {
        return List.copyOf(calls);
    }

    CompletableFuture<@Nullable Void> drain() {
        synchronized (this) {
            draining = true;
        }
        settle();
        return drained;
    }

    private void settle() {
        synchronized (this) {
            if (!draining || !calls.isEmpty()) {
                return;
            }
        }
        drained.complete(null);
    }
}
