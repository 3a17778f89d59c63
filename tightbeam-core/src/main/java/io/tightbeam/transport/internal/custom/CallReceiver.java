package io.tightbeam.transport.internal.custom;

import static java.util.Objects.requireNonNull;

import io.tightbeam.internal.util.CallCounter;
import io.tightbeam.internal.util.MemoryBudget;
import io.tightbeam.transport.FrameCall;
import io.tightbeam.transport.FrameReceiver;
import io.tightbeam.transport.FrameReply;
import io.tightbeam.transport.Status;
import io.tightbeam.transport.internal.call.Address;
import io.tightbeam.transport.internal.call.CallHeader;
import io.tightbeam.transport.internal.call.InboundCall;
import io.tightbeam.transport.internal.call.Outcome;
import io.tightbeam.transport.internal.call.ServletNames;
import io.tightbeam.transport.internal.spi.Listener;
import io.tightbeam.transport.internal.spi.ListenerSettings;
import io.tightbeam.transport.internal.wire.Frames;
import java.time.Duration;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Feeds a server with the calls that an application's own transport receives, under the limits that a socket has. */
public final class CallReceiver implements Listener {
    private static final int MAX_CALLS = 65_536;

    private final ListenerSettings settings;
    private final Consumer<InboundCall> handler;
    private final MemoryBudget memory;
    private final Set<ReceivedCall> underWay = ConcurrentHashMap.newKeySet();
    private final CallCounter calls = new CallCounter();
    private volatile boolean draining;

    public CallReceiver(ListenerSettings settings, Consumer<InboundCall> handler) {
        this.settings = settings;
        this.handler = handler;
        // It stands for many peers, so it may hold more than one connection does. It still leaves room for the sockets.
        long share = Math.max(
                settings.limits().maxConnectionMemory(), settings.memory().limit() / 2);
        this.memory = new MemoryBudget(share, settings.memory());
    }

    /** Returns the receiver for a source whose signed frames may be {@code maxAge} old, or null for the usual window. */
    public FrameReceiver allowing(@Nullable Duration maxAge) {
        return call -> receive(requireNonNull(call, "call"), maxAge);
    }

    private CompletableFuture<FrameReply> receive(FrameCall given, @Nullable Duration maxAge) {
        Map<String, String> context = CallHeader.boundedContext(given.context());
        context.values().removeIf(value -> !CallHeader.isLoggable(value));
        CallHeader header = new CallHeader(ServletNames.orForeign(given.servlet()), 0, context);
        ReceivedCall call = new ReceivedCall(given, header, maxAge, memory, this::remove);
        // Registered before the checks, so that a drain or close either sees this call or is seen by it.
        calls.begin();
        underWay.add(call);
        Outcome refusal = refusalOf(call);
        if (refusal == null) {
            call.watchDeadline();
            handler.accept(call);
        } else {
            try {
                settings.hooks().onRefused(header, given.peer(), refusal);
            } finally {
                call.reply(refusal, null);
            }
        }
        return call.answer();
    }

    private @Nullable Outcome refusalOf(ReceivedCall call) {
        if (draining) {
            return Outcome.refused(Status.UNAVAILABLE, "The server is shutting down");
        }
        if (call.deadline().isExpired()) {
            return Outcome.timedOut(true);
        }
        String problem = Frames.unsendable(call.frame(), settings.dialect(), settings.limits());
        if (problem != null) {
            return Outcome.refused(Status.INVALID, problem);
        }
        if (calls.count() > MAX_CALLS) {
            return Outcome.refused(Status.BUSY, "Too many calls are under way");
        }
        return call.tryReserve(call.frame().size())
                ? null
                : Outcome.refused(Status.BUSY, "No memory is free for the frame");
    }

    private void remove(ReceivedCall call) {
        underWay.remove(call);
        calls.end();
    }

    @Override
    public Address address() {
        return Address.NONE;
    }

    @Override
    public int connections() {
        return 0;
    }

    @Override
    public CompletableFuture<@Nullable Void> drain() {
        draining = true;
        return calls.whenNone();
    }

    @Override
    public CompletableFuture<@Nullable Void> close() {
        draining = true;
        Outcome lost = Outcome.failed(Status.UNAVAILABLE, "The server closed during the call");
        underWay.forEach(call -> call.abandon(lost));
        return CompletableFuture.completedFuture(null);
    }
}
