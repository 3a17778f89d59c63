package io.tightbeam.transport.internal;

import io.tightbeam.transport.Limits;
import io.tightbeam.transport.internal.handshake.Securer;
import io.tightbeam.transport.internal.support.MemoryBudget;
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
        Reception reception) {
    public ListenerSettings(
            Dialect dialect,
            Securer securer,
            Limits limits,
            Duration idleTimeout,
            int maxConnections,
            Duration defaultDeadline,
            MemoryBudget memory) {
        this(dialect, securer, limits, idleTimeout, maxConnections, defaultDeadline, memory, Reception.NONE);
    }

    public ListenerSettings with(Reception other) {
        return new ListenerSettings(
                dialect, securer, limits, idleTimeout, maxConnections, defaultDeadline, memory, other);
    }
}
