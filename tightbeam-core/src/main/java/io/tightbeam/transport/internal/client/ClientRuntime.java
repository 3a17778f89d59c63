package io.tightbeam.transport.internal.client;

import io.tightbeam.frame.Priority;
import io.tightbeam.internal.util.CallCounter;
import io.tightbeam.internal.util.Futures;
import io.tightbeam.internal.util.Threads;
import io.tightbeam.transport.Deadline;
import io.tightbeam.transport.Status;
import io.tightbeam.transport.internal.call.CallChannel;
import io.tightbeam.transport.internal.call.Outcome;
import io.tightbeam.transport.internal.priority.PriorityExecutor;
import java.time.Duration;
import org.jspecify.annotations.Nullable;

/** What all the calls of one client share: its settings, its channel, and the threads that seal its requests. */
public final class ClientRuntime {
    /** More threads than cores, because a key in a hardware module blocks its thread. */
    private static final int SEALING_THREADS = 32;

    private static final int MAX_PREPARING = 16_384;
    private static final Duration CLOSE_TIMEOUT = Duration.ofSeconds(5);

    public final ClientSettings settings;
    public final CallChannel channel;
    final SendOrder order = new SendOrder();

    private final PriorityExecutor sealers =
            new PriorityExecutor(Threads.daemons("tightbeam-seal"), SEALING_THREADS, 0);

    /** The calls that wait for a key, an interceptor or their turn, and so are not yet the channel's. */
    private final CallCounter preparing = new CallCounter();

    private volatile boolean closed;

    public ClientRuntime(ClientSettings settings, CallChannel channel) {
        this.settings = settings;
        this.channel = channel;
    }

    /** Counts a call as being prepared until {@link #prepared()}, or returns why it is refused. */
    @Nullable
    Outcome beginPreparing() {
        preparing.begin();
        if (!closed && preparing.count() <= MAX_PREPARING) {
            return null;
        }
        preparing.end();
        return closed
                ? Outcome.refused(Status.UNAVAILABLE, "The client is closed")
                : Outcome.refused(Status.BUSY, "Too many calls are waiting for a key or a frame interceptor");
    }

    void prepared() {
        preparing.end();
    }

    /** Runs a step of sealing a request that is being prepared. */
    void seal(Runnable step) {
        if (!sealers.offerAdmitted(Priority.NORMAL, step)) {
            Callbacks.execute(step);
        }
    }

    boolean isClosed() {
        return closed;
    }

    /** Refuses new calls, gives those under way as long as the default deadline, then closes the channel. */
    public void close() {
        closed = true;
        Deadline deadline = Deadline.after(settings.deadline());
        Futures.await(preparing.whenNone(), deadline.remaining());
        Futures.await(channel.drain(), deadline.remaining());
        Futures.await(channel.close(), CLOSE_TIMEOUT);
        sealers.close();
    }

    @Override
    public String toString() {
        return "Client[" + settings.destination().address() + "]";
    }
}
