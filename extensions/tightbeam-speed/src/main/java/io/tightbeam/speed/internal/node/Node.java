package io.tightbeam.speed.internal.node;

import io.tightbeam.internal.util.Checks;
import io.tightbeam.speed.SpeedException;
import io.tightbeam.speed.SpeedListener;
import io.tightbeam.speed.SpeedPeerListener;
import io.tightbeam.speed.internal.format.Disk;
import io.tightbeam.speed.internal.format.Entry;
import io.tightbeam.speed.internal.format.Names;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CopyOnWriteArrayList;
import org.jspecify.annotations.Nullable;

/** What a node keeps from one start to the next: whom it allows, and what the application has registered. */
public final class Node {
    private final NodeSettings settings;
    private final Tally tally = new Tally();
    private final Map<String, Endpoint> endpoints = new ConcurrentHashMap<>();
    private final List<SpeedPeerListener> peerListeners = new CopyOnWriteArrayList<>();
    private final Object lifecycle = new Object();
    private volatile Set<String> allowed;
    private volatile @Nullable SpeedListener listener;
    private volatile @Nullable Session session;

    public Node(NodeSettings settings, Set<String> allowed) {
        this.settings = settings;
        this.allowed = Set.copyOf(allowed);
    }

    public void start() {
        synchronized (lifecycle) {
            if (session == null) {
                Session started;
                // A change of access between the claim and this assignment would go unpublished.
                synchronized (this) {
                    started = Disk.unchecked(() -> Session.claim(this));
                    session = started;
                }
                started.run();
            }
        }
    }

    public void stop() {
        synchronized (lifecycle) {
            Session running = session;
            if (running != null) {
                try {
                    running.close();
                } finally {
                    session = null;
                }
            }
        }
    }

    public Session session() {
        Session running = session;
        if (running == null) {
            throw new SpeedException(
                    SpeedException.Code.NODE_UNAVAILABLE, "This node, '" + settings.name() + "', is not running");
        }
        return running;
    }

    public boolean isOnline() {
        Session running = session;
        return running != null && running.lease.isCurrent();
    }

    public synchronized void allow(String peer, boolean allow) {
        Set<String> changed = new HashSet<>(allowed);
        if (allow ? changed.add(Names.node(peer)) : changed.remove(Names.node(peer))) {
            Checks.range("The number of allowed nodes", changed.size(), 0, Entry.MAX_NAMES);
            allowed = Set.copyOf(changed);
            Session running = session;
            if (running != null) {
                running.lease.renew();
            }
        }
    }

    Set<String> allowed() {
        return allowed;
    }

    /** Offers an application's service. */
    public void register(String name, Service service) {
        if (Names.label("service", name).startsWith(Endpoint.RESERVED)) {
            throw new IllegalArgumentException(
                    "Service names that begin with '" + Endpoint.RESERVED + "' are reserved");
        }
        if (endpoints.putIfAbsent(name, service) != null) {
            throw new IllegalArgumentException("Two services are named '" + name + "'; rename one");
        }
    }

    public Map<String, Endpoint> endpoints() {
        return endpoints;
    }

    public void listener(SpeedListener other) {
        listener = other;
    }

    @Nullable
    SpeedListener listener() {
        return listener;
    }

    public List<SpeedPeerListener> peerListeners() {
        return peerListeners;
    }

    public NodeSettings settings() {
        return settings;
    }

    public Tally tally() {
        return tally;
    }
}
