package io.tightbeam.speed.internal.node;

import io.tightbeam.speed.SpeedException;
import io.tightbeam.speed.internal.format.Disk;
import io.tightbeam.speed.internal.format.Entry;
import io.tightbeam.speed.internal.format.EnvelopeType;
import io.tightbeam.speed.internal.format.Lane;
import io.tightbeam.speed.internal.format.Payload;
import io.tightbeam.speed.internal.format.SpeedDirectory;
import io.tightbeam.transport.Deadline;
import java.io.IOException;
import java.util.Collections;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.locks.LockSupport;

/** Sends envelopes to the nodes that say they take them. */
public final class Post {
    private static final long LONGEST_PAUSE_NANOS = 20_000_000;
    private static final int KEPT_OUTBOXES = 4 * Entry.MAX_NAMES;

    private final Node node;
    private final NodeSettings settings;
    private final SpeedDirectory directory;
    private final Lease lease;
    private final Registry registry;
    private final Map<Route, Outbox> outboxes = new ConcurrentHashMap<>();

    private record Route(String peer, Lane lane) {}

    Post(Node node, SpeedDirectory directory, Lease lease, Registry registry) {
        this.node = node;
        this.settings = node.settings();
        this.directory = directory;
        this.lease = lease;
        this.registry = registry;
    }

    /** Sends, waiting for room as long as the send timeout or until interrupted. */
    public void message(String peer, EnvelopeType type, byte[] payload) {
        Deadline deadline = Deadline.after(settings.sendTimeout());
        for (long pause = 100_000; !offer(reach(peer, type), type, payload); ) {
            if (deadline.isExpired() || Thread.currentThread().isInterrupted()) {
                throw full(peer);
            }
            LockSupport.parkNanos(pause);
            pause = Math.min(LONGEST_PAUSE_NANOS, 2 * pause);
        }
    }

    /** Sends to all who take it and have room, and returns their names. */
    public Set<String> broadcast(EnvelopeType type, byte[] payload) {
        lease.checkHeld();
        Set<String> reached = new TreeSet<>();
        for (Entry peer : registry.others()) {
            if (peer.takes(settings.name(), type)
                    && payload.length <= peer.terms().maxPayload()) {
                Trouble.survive(settings, "write to '" + peer.name() + "'", () -> {
                    if (offer(peer, type, payload)) {
                        reached.add(peer.name());
                    }
                });
            }
        }
        return Collections.unmodifiableSet(reached);
    }

    /** Sends without waiting for room. */
    void send(Entry peer, EnvelopeType type, Payload payload) {
        if (!offer(peer, type, payload.encode())) {
            throw full(peer.name());
        }
    }

    /** Sends what nobody here waits on. A peer that has gone, or no longer listens, is no fault of this node's. */
    void answer(String peer, EnvelopeType type, Payload payload) {
        Trouble.survive(settings, "answer '" + peer + "'", () -> {
            try {
                send(reach(peer, type), type, payload);
            } catch (SpeedException e) {
                if (e.code() == SpeedException.Code.TOO_LARGE) {
                    Payload error = Payload.error(SpeedException.Code.INTERNAL_ERROR, e.reason());
                    send(reach(peer, type), type, error.with(Payload.REQUEST_ID, payload.text(Payload.REQUEST_ID)));
                } else if (e.code() == SpeedException.Code.BUSY) {
                    throw e;
                }
            }
        });
    }

    /** Returns the entry of {@code peer}, or throws unless it takes such an envelope from this node now. */
    Entry reach(String peer, EnvelopeType type) {
        lease.checkHeld();
        return Disk.unchecked(() -> {
            Entry entry = registry.find(peer);
            if (entry == null || !entry.online() || !entry.takes(settings.name(), type)) {
                entry = registry.reread(peer);
            }
            if (entry == null || (!entry.online() && !type.isAnswer())) {
                throw new SpeedException(SpeedException.Code.NODE_UNAVAILABLE, "Node '" + peer + "' is not online");
            }
            if (!entry.takes(settings.name(), type)) {
                throw new SpeedException(
                        SpeedException.Code.ACCESS_DENIED,
                        "Node '" + peer + "' does not allow '" + settings.name() + "'");
            }
            return entry;
        });
    }

    private boolean offer(Entry peer, EnvelopeType type, byte[] payload) {
        if (payload.length > peer.terms().maxPayload()) {
            throw new SpeedException(
                    SpeedException.Code.TOO_LARGE,
                    "The payload has " + payload.length + " bytes but node '" + peer.name() + "' takes "
                            + peer.terms().maxPayload() + "; send less or raise its max-payload");
        }
        boolean sent = Disk.unchecked(() -> write(peer, type, payload));
        if (sent && type.lane() == Lane.MESSAGES) {
            node.tally().sent.increment();
        }
        return sent;
    }

    private boolean write(Entry peer, EnvelopeType type, byte[] payload) throws IOException {
        Route route = new Route(peer.name(), type.lane());
        if (outboxes.size() >= KEPT_OUTBOXES && !outboxes.containsKey(route)) {
            outboxes.forEach(this::forgetIfGone);
        }
        while (true) {
            Outbox outbox = outboxes.computeIfAbsent(
                    route, any -> new Outbox(settings, directory, route.peer(), route.lane(), lease));
            synchronized (outbox) {
                // Two outboxes for one track would give out the same numbers.
                if (outbox.equals(outboxes.get(route))) {
                    return outbox.offer(peer, type, payload);
                }
            }
        }
    }

    private void forgetIfGone(Route route, Outbox outbox) {
        if (!registry.hasSeen(route.peer())) {
            synchronized (outbox) {
                outboxes.remove(route, outbox);
            }
        }
    }

    private SpeedException full(String peer) {
        return new SpeedException(
                SpeedException.Code.BUSY,
                "The inbox of '" + peer + "' holds all that it takes from '" + settings.name() + "'");
    }
}
