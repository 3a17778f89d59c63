package io.tightbeam.transport.internal.session;

import io.tightbeam.internal.util.MemoryBudget;
import io.tightbeam.internal.util.ThrottledLog;
import io.tightbeam.transport.internal.call.CallHeader;
import io.tightbeam.transport.internal.call.InboundCall;
import io.tightbeam.transport.internal.call.Outcome;
import io.tightbeam.transport.internal.spi.ListenerSettings;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import java.util.function.LongSupplier;
import org.jspecify.annotations.Nullable;

/** Hands a server connection's calls to the runtime, and counts the memory that they and their replies hold. */
final class InboundCallBudget {
    private static final ThrottledLog LOG = new ThrottledLog(InboundCallBudget.class);
    private static final long MAX_TIMEOUT_MILLIS = TimeUnit.DAYS.toMillis(365);
    private static final long NOT_READING_NANOS = TimeUnit.SECONDS.toNanos(1);

    final Connection connection;
    final MemoryBudget memory;
    final LongSupplier nanoClock;

    private final ListenerSettings settings;
    private final Consumer<InboundCall> handler;

    private final MemoryBudget reserve;
    private @Nullable InboundCallBudget vital;

    /** Written on the loop alone. */
    private volatile long unsent;

    private long lastSent;

    InboundCallBudget(
            Connection connection, ListenerSettings settings, Consumer<InboundCall> handler, MemoryBudget reserve) {
        this(connection, settings, handler, settings.memory(), reserve);
    }

    private InboundCallBudget(
            Connection connection,
            ListenerSettings settings,
            Consumer<InboundCall> handler,
            MemoryBudget shared,
            MemoryBudget reserve) {
        this.reserve = reserve;
        this.connection = connection;
        this.settings = settings;
        this.handler = handler;
        this.memory = new MemoryBudget(settings.limits().maxConnectionMemory(), shared);
        this.nanoClock = connection.link.loop()::nanoTime;
    }

    /** Returns the budget for a call: this one or, for a vital call, one that draws on the reserved memory. */
    InboundCallBudget forCall(CallHeader header) {
        if (!settings.hooks().isVital(header, connection.parameters.peer())) {
            return this;
        }
        if (vital == null) {
            vital = new InboundCallBudget(connection, settings, handler, reserve, reserve);
        }
        return vital;
    }

    /** Tells the runtime of a call that ends without having been dispatched. */
    void onRefused(CallHeader header, Outcome outcome) {
        try {
            settings.hooks().onRefused(header, connection.parameters.peer(), outcome);
        } catch (RuntimeException e) {
            LOG.warn().setCause(e).log("Observing a refused call failed");
        }
    }

    /** Returns when a call that arrives now runs out of time, and arms the timer for it. */
    long deadlineFor(CallHeader header) {
        long nanos = header.timeoutMillis() == 0
                ? settings.defaultDeadline().toNanos()
                : TimeUnit.MILLISECONDS.toNanos(Math.min(header.timeoutMillis(), MAX_TIMEOUT_MILLIS));
        connection.watchdog.onCall();
        connection.watchdog.wakeIn(nanos);
        return connection.now() + nanos;
    }

    void dispatch(IncomingCall call) {
        handler.accept(call);
    }

    /** Returns whether half the connection's memory is unsent replies. Any thread may call this. */
    boolean isCongested() {
        return unsent > settings.limits().maxConnectionMemory() / 2;
    }

    /**
     * Counts a reply as waiting to be sent. Work already done is not thrown away for a peer that is merely slow, so this
     * fails only when the connection is at its limit and its peer has stopped reading or the server is out of room.
     */
    @SuppressWarnings("NonAtomicVolatileUpdate")
    boolean tryHoldReply(int bytes) {
        if (unsent == 0) {
            lastSent = connection.now();
        }
        boolean full = unsent >= settings.limits().maxConnectionMemory();
        if ((full && connection.now() - lastSent > NOT_READING_NANOS)
                || (isCongested() && memory.isParentExhausted())) {
            return false;
        }
        unsent += bytes;
        memory.charge(bytes);
        return true;
    }

    void onReplyProgress() {
        lastSent = connection.now();
    }

    @SuppressWarnings("NonAtomicVolatileUpdate")
    void releaseReply(int bytes) {
        if (bytes > 0) {
            unsent -= bytes;
            memory.release(bytes);
        }
    }
}
