package io.tightbeam.transport.internal.session;

import io.tightbeam.der.internal.Slice;
import io.tightbeam.frame.Frame;
import io.tightbeam.internal.util.MemoryBudget;
import io.tightbeam.transport.Peer;
import io.tightbeam.transport.internal.call.CallHeader;
import io.tightbeam.transport.internal.call.OutboundCall;
import io.tightbeam.transport.internal.call.Outcome;
import io.tightbeam.transport.internal.spi.ChannelSettings;
import io.tightbeam.transport.internal.wire.ConnectionParameters;
import io.tightbeam.transport.internal.wire.Link;
import io.tightbeam.transport.internal.wire.MuxLimits;
import java.time.Duration;
import java.util.Collections;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;
import org.jspecify.annotations.Nullable;

/** The calling side of a connection, as a pool sees it. The public methods may be called from any thread. */
public abstract class ClientSession implements Session {
    /** The pool. It is called on the connection's loop and must not block. */
    public interface Owner {
        /** Says that a call has ended, so there may be room for another. */
        void onRoom();

        /** Takes back a call that provably was not processed. */
        void reroute(OutboundCall call, String reason);

        /** Returns whether calls could go to another server, so that it is worth learning quickly that this one is silent. */
        default boolean hasChoice() {
            return false;
        }
    }

    private static final long ONE_CALL = 1L << 44;

    final Connection connection;
    final MemoryBudget memory;

    private final Owner owner;
    private final int maxCalls;

    /** The calls taken, in units of {@link #ONE_CALL}, plus their bytes: one word, so that one atomic step counts both. */
    private final AtomicLong taken = new AtomicLong();

    private volatile boolean retired;

    ClientSession(Connection connection, Owner owner, int maxCalls) {
        this.connection = connection;
        this.owner = owner;
        this.maxCalls = maxCalls;
        this.memory = new MemoryBudget(connection.limits.maxConnectionMemory(), null);
    }

    /** Starts a session on a link that has just connected; call this on the link's loop. */
    public static ClientSession start(
            Link link, ConnectionParameters parameters, ChannelSettings settings, Owner owner) {
        MemoryBudget partials = new MemoryBudget(2L * parameters.records().limit(), null);
        boolean multiplexed = parameters.multiplexing() == ConnectionParameters.Multiplexing.OPEN
                ? settings.multiplexed()
                : parameters.multiplexing() == ConnectionParameters.Multiplexing.ON;
        Duration idle = multiplexed
                ? settings.idleTimeout()
                : Collections.min(List.of(
                        settings.idleTimeout(), settings.dialect().peerLimits().singleFlightIdle()));
        Connection connection = new Connection(link, parameters, settings.dialect(), settings.limits(), idle, partials);
        ClientSession session =
                multiplexed ? new MuxClient(connection, owner) : new SingleFlightClient(connection, owner);
        connection.start(session);
        return session;
    }

    /** Takes {@code call} if there is room. Requests are kept within half of what the server will hold. */
    public final boolean trySubmit(OutboundCall call) {
        if (retired) {
            return false;
        }
        long all = taken.addAndGet(ONE_CALL + weightOf(call));
        long count = all / ONE_CALL;
        long bytes = all % ONE_CALL;
        if (count > maxCalls || (count > 1 && bytes > connection.limits.maxConnectionMemory() / 2)) {
            release(call);
            return false;
        }
        connection.post(starter(call));
        return true;
    }

    /** Returns whether no call has been taken and not yet ended. */
    public final boolean isUnused() {
        return taken.get() == 0;
    }

    /** Returns whether the session takes no more calls, because it is closing or closed. */
    public final boolean isRetired() {
        return retired;
    }

    public final Peer peer() {
        return connection.parameters.peer();
    }

    /** Returns whether the server has owed an answer for a while, and has not even answered a ping. */
    public final boolean isSilent() {
        return connection.watchdog.isSilent();
    }

    /** Closes once the calls under way have ended. */
    public final void shutDown() {
        connection.post(this::drain);
    }

    public final void close() {
        connection.post(() -> connection.close("The client closed"));
    }

    public final CompletableFuture<@Nullable Void> whenClosed() {
        return connection.link.whenClosed();
    }

    /** Returns what takes the link's events. */
    public final Link.Events events() {
        return connection;
    }

    /** Returns the task that starts {@code call} on the loop. */
    abstract Runnable starter(OutboundCall call);

    final void retire() {
        retired = true;
    }

    /** Returns whether {@code call} should be sent; if not, it has been dealt with. */
    final boolean admit(OutboundCall call, long timeLeft) {
        if (call.isCancelled()) {
            complete(call, Outcome.cancelled(true), null);
        } else if (timeLeft <= 0) {
            complete(call, Outcome.timedOut(true), null);
        } else if (retired) {
            giveBack(call, "The connection was closing");
        } else {
            connection.watchdog.onCall();
            connection.watchdog.wakeIn(timeLeft);
            if (owner.hasChoice()) {
                connection.watchdog.expectAnswer();
            }
            return true;
        }
        return false;
    }

    final CallHeader headerOf(OutboundCall call, long deadlineAt) {
        long millis = Math.max(1, TimeUnit.NANOSECONDS.toMillis(deadlineAt - connection.now()) + 1);
        return new CallHeader(call.servlet(), millis, call.context(), call.caller());
    }

    /** Completes {@code call} from the reply that {@code assembler} holds, once {@code last} is added to it. */
    final void completeWith(OutboundCall call, FrameAssembler assembler, Slice last) {
        Frame reply = null;
        try {
            assembler.append(last);
            if (!assembler.isEmpty()) {
                reply = assembler.finish();
                memory.release(reply.size());
            }
        } catch (FrameAssembler.Refusal refusal) {
            assembler.discard();
            complete(call, refusal.ofReply(), null);
            return;
        }
        complete(call, Outcome.ACCEPTED, reply);
    }

    final void complete(OutboundCall call, Outcome outcome, @Nullable Frame reply) {
        connection.watchdog.onCall();
        release(call);
        owner.onRoom();
        call.complete(outcome, reply, connection.parameters.peer());
    }

    final void giveBack(OutboundCall call, String reason) {
        owner.reroute(call, reason);
        release(call);
        owner.onRoom();
    }

    /** A stream counts for half of what its credit lets pile up, so a connection full of stalled ones just fits. */
    private int weightOf(OutboundCall call) {
        MuxLimits peer = connection.parameters.peerLimits();
        return call.streams() == null ? call.frame().size() : peer.credit() / 2 * peer.chunkSize();
    }

    private void release(OutboundCall call) {
        taken.addAndGet(-ONE_CALL - weightOf(call));
    }
}
