package io.tightbeam.transport.internal.spi;

import io.tightbeam.internal.util.MemoryBudget;
import io.tightbeam.transport.Limits;
import io.tightbeam.transport.internal.handshake.Securer;
import java.time.Duration;

/**
 * How a listener treats its connections.
 *
 * @param defaultDeadline the time given to a call that states none
 * @param memory what the requests of all connections together may hold
 * @param replies what replies that wait to be read may hold. It is apart, so that those never leave requests without room
 */
public record ListenerSettings(
        Dialect dialect,
        Securer securer,
        Limits limits,
        Duration idleTimeout,
        int maxConnections,
        Duration defaultDeadline,
        MemoryBudget memory,
        MemoryBudget replies,
        ListenerHooks hooks) {
    public ListenerSettings(
            Dialect dialect,
            Securer securer,
            Limits limits,
            Duration idleTimeout,
            int maxConnections,
            Duration defaultDeadline,
            MemoryBudget memory) {
        this(
                dialect,
                securer,
                limits,
                idleTimeout,
                maxConnections,
                defaultDeadline,
                memory,
                repliesBeside(memory),
                ListenerHooks.NONE);
    }

    /** Replies may reach twice their limit before any is dropped, so where requests have much of the heap they get half as much. */
    private static MemoryBudget repliesBeside(MemoryBudget requests) {
        long eighth = Runtime.getRuntime().maxMemory() / 8;
        return new MemoryBudget(Math.min(requests.limit(), Math.max(requests.limit() / 2, eighth)), null);
    }

    public ListenerSettings with(ListenerHooks other) {
        return new ListenerSettings(
                dialect, securer, limits, idleTimeout, maxConnections, defaultDeadline, memory, replies, other);
    }
}
