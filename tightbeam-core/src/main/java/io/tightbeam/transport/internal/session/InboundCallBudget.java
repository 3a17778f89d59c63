package io.tightbeam.transport.internal.session;

import io.tightbeam.internal.util.MemoryBudget;
import io.tightbeam.internal.util.ThrottledLog;
import io.tightbeam.transport.Peer;
import io.tightbeam.transport.internal.call.CallHeader;
import io.tightbeam.transport.internal.call.Callers;
import io.tightbeam.transport.internal.call.InboundCall;
import io.tightbeam.transport.internal.call.Outcome;
import io.tightbeam.transport.internal.call.PeerTrust;
import io.tightbeam.transport.internal.spi.ListenerSettings;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import java.util.function.LongSupplier;
import org.jspecify.annotations.Nullable;

/** Hands a server connection's calls to the runtime, and counts the memory that they hold. */
final class InboundCallBudget {
    private static final ThrottledLog LOG = new ThrottledLog(InboundCallBudget.class);
    private static final long MAX_TIMEOUT_MILLIS = TimeUnit.DAYS.toMillis(365);

    final Connection connection;
    final MemoryBudget memory;
    final ReplyWindow replies;
    final LongSupplier nanoClock;

    private final ListenerSettings settings;
    private final Consumer<InboundCall> handler;

    private final MemoryBudget reserve;
    private @Nullable InboundCallBudget vital;

    private volatile long caller;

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
        this.replies = new ReplyWindow(connection, settings.replies());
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

    /** Returns the tag of the caller that sent {@code header}: this connection's peer, or one whom that relays for. */
    long callerOf(CallHeader header) {
        Peer peer = connection.parameters.peer();
        // An anonymous peer can be many callers just by reconnecting, so nothing is gained by doubting it.
        if (header.caller() != 0
                && (peer.certificate().isEmpty() || PeerTrust.of(peer).isMember())) {
            return header.caller();
        }
        if (caller == 0) {
            caller = Callers.tagOf(peer);
        }
        return caller;
    }
}
