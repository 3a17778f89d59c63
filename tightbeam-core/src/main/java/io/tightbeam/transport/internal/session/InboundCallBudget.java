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
    private final UnreadReplies unread;
    private @Nullable InboundCallBudget vital;

    InboundCallBudget(
            Connection connection,
            ListenerSettings settings,
            Consumer<InboundCall> handler,
            MemoryBudget reserve,
            UnreadReplies unread) {
        this(connection, settings, handler, settings.memory(), reserve, unread);
    }

    private InboundCallBudget(
            Connection connection,
            ListenerSettings settings,
            Consumer<InboundCall> handler,
            MemoryBudget shared,
            MemoryBudget reserve,
            UnreadReplies unread) {
        this.reserve = reserve;
        this.unread = unread;
        this.connection = connection;
        this.settings = settings;
        this.handler = handler;
        this.memory = new MemoryBudget(settings.limits().maxConnectionMemory(), shared);
        this.replies = new ReplyWindow(connection, unread);
        this.nanoClock = connection.link.loop()::nanoTime;
    }

    /** Returns the budget for a call: this one or, for a vital call, one that draws on the reserved memory. */
    InboundCallBudget forCall(CallHeader header) {
        if (!settings.hooks().isVital(header, connection.parameters.peer())) {
            return this;
        }
        if (vital == null) {
            vital = new InboundCallBudget(connection, settings, handler, reserve, reserve, unread);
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
        if (header.caller() != 0 && PeerTrust.of(peer).isMember()) {
            return header.caller();
        }
        // Without a handshake, a gateway cannot be told from a client. Either could be many callers just by
        // reconnecting.
        return header.caller() != 0 && peer.certificate().isEmpty()
                ? Callers.within(connection.peerTag(), header.caller())
                : connection.peerTag();
    }
}
