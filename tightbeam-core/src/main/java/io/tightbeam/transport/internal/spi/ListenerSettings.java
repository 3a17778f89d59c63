package io.tightbeam.transport.internal.spi;

import io.tightbeam.internal.util.MemoryBudget;
import io.tightbeam.transport.Limits;
import io.tightbeam.transport.internal.handshake.Securer;
import java.time.Duration;

/**
 * How a listener treats its connections.
 *
 * @param defaultDeadline the time given to a call that states none
 * @param memory what all connections together may hold
 */
public record ListenerSettings(
        Dialect dialect,
        Securer securer,
        Limits limits,
        Duration idleTimeout,
        int maxConnections,
        Duration defaultDeadline,
        MemoryBudget memory,
        ListenerHooks hooks) {
    public ListenerSettings(
            Dialect dialect,
            Securer securer,
            Limits limits,
            Duration idleTimeout,
            int maxConnections,
            Duration defaultDeadline,
            MemoryBudget memory) {
        this(dialect, securer, limits, idleTimeout, maxConnections, defaultDeadline, memory, ListenerHooks.NONE);
    }

    public ListenerSettings with(ListenerHooks other) {
        return new ListenerSettings(
                dialect, securer, limits, idleTimeout, maxConnections, defaultDeadline, memory, other);
    }
}
