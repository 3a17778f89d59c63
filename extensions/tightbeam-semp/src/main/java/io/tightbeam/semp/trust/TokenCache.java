package io.tightbeam.semp.trust;

import java.net.InetSocketAddress;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/** A client's token. Only one call at a time earns a new one, since each that is issued voids the last. Thread-safe. */
final class TokenCache {
    /** A token, which only the address that issued it knows. */
    record Ticket(InetSocketAddress server, byte[] token, Instant expiry) {}

    /** A ticket that is there or on its way; the caller who is to {@code earn} it must complete the future. */
    record Claim(CompletableFuture<Ticket> ticket, boolean earn) {}

    private final Duration use;
    private final Clock clock;
    private @Nullable CompletableFuture<Ticket> current;

    TokenCache(Duration lifetime, Clock clock) {
        this.use = lifetime.multipliedBy(9).dividedBy(10);
        this.clock = clock;
    }

    synchronized Claim claim() {
        if (current != null
                && (!current.isDone()
                        || (!current.isCompletedExceptionally()
                                && clock.instant().isBefore(current.join().expiry())))) {
            return new Claim(current, false);
        }
        current = new CompletableFuture<>();
        return new Claim(current, true);
    }

    Ticket ticket(InetSocketAddress server, byte[] token) {
        return new Ticket(server, token, clock.instant().plus(use));
    }

    /** Forgets a ticket that may be stale, unless another has already replaced it. */
    @SuppressWarnings("ReferenceEquality")
    synchronized void forget(Claim claim) {
        if (claim.ticket() == current) {
            current = null;
        }
    }
}
