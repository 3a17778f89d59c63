package io.tightbeam.transport.internal.session;

import io.tightbeam.internal.util.MemoryBudget;
import io.tightbeam.internal.util.ThrottledLog;
import io.tightbeam.transport.HandshakeException;
import io.tightbeam.transport.internal.call.Address;
import io.tightbeam.transport.internal.call.InboundCall;
import io.tightbeam.transport.internal.call.SocketPeer;
import io.tightbeam.transport.internal.handshake.Securer;
import io.tightbeam.transport.internal.spi.ListenerSettings;
import io.tightbeam.transport.internal.wire.ConnectionParameters;
import io.tightbeam.transport.internal.wire.Link;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** The connections of one listener, from their handshakes on. Thread-safe. */
public final class ServedConnections {
    private static final ThrottledLog LOG = new ThrottledLog(ServedConnections.class);

    private static final int RESERVE_BYTES = 4 << 20;

    private final Address address;
    private final ListenerSettings settings;
    private final Consumer<InboundCall> handler;

    /** Kept apart from the calls' budget: running out of that means busy, while running out of this means closing. */
    private final MemoryBudget partials;

    /** Apart again, so that strangers in their handshakes take nothing from established connections. */
    private final MemoryBudget handshakes;

    /** For vital calls alone. */
    private final MemoryBudget reserve = new MemoryBudget(RESERVE_BYTES, null);

    private final UnreadReplies unread;
    private final Set<Served> open = new HashSet<>();
    private boolean draining;
    private boolean closed;

    public ServedConnections(Address address, ListenerSettings settings, Consumer<InboundCall> handler) {
        this.address = address;
        this.settings = settings;
        this.handler = handler;
        this.unread = new UnreadReplies(settings.replies());
        this.handshakes = new MemoryBudget(settings.memory().limit() / 4, null);
        this.partials = new MemoryBudget(settings.memory().limit(), null);
    }

    /** Serves a new link, on its loop. */
    public void accept(Link link) {
        Served served = new Served(link);
        boolean late;
        synchronized (this) {
            if (closed || open.size() >= settings.maxConnections()) {
                if (!closed) {
                    LOG.warn()
                            .log(
                                    "Refused {}: {} connections are open already",
                                    new SocketPeer(link.remote()),
                                    open.size());
                }
                link.close();
                return;
            }
            open.add(served);
            late = draining;
        }
        link.whenClosed().thenRun(served::forget);
        settings.securer().secure(link, address, handshakes, served);
        if (late) {
            served.drain();
        }
    }

    public synchronized int count() {
        return open.size();
    }

    /** Asks every peer to leave, and completes when all have. */
    public CompletableFuture<@Nullable Void> drain() {
        return stop(false, Served::drain);
    }

    /** Closes every connection, and completes when that is done. */
    public CompletableFuture<@Nullable Void> close() {
        return stop(true, served -> served.link.close());
    }

    private CompletableFuture<@Nullable Void> stop(boolean forGood, Consumer<Served> action) {
        List<Served> all;
        synchronized (this) {
            draining = true;
            closed |= forGood;
            all = List.copyOf(open);
        }
        all.forEach(served -> served.link.loop().execute(() -> action.accept(served)));
        return CompletableFuture.allOf(all.stream().map(served -> served.gone).toArray(CompletableFuture<?>[]::new));
    }

    private final class Served implements Securer.Result {
        final Link link;
        final CompletableFuture<@Nullable Void> gone = new CompletableFuture<>();
        private @Nullable Connection connection;

        Served(Link link) {
            this.link = link;
        }

        @Override
        public Link.Events established(ConnectionParameters parameters) {
            connection = new Connection(
                    link, parameters, settings.dialect(), settings.limits(), settings.idleTimeout(), partials);
            InboundCallBudget budget = new InboundCallBudget(connection, settings, handler, reserve, unread);
            connection.start(
                    switch (parameters.multiplexing()) {
                        case OPEN -> new NewServerSession(budget);
                        case ON -> new MuxServer(budget);
                        case OFF -> new SingleFlightServer(budget);
                    });
            return connection;
        }

        /** The handshake has logged it, and the link's closing does the rest. */
        @Override
        public void failed(HandshakeException failure) {}

        /** A client whose handshake is cut short has sent no call, and dials another address. */
        void drain() {
            Connection ready = connection;
            if (ready == null) {
                link.close();
            } else {
                ready.post(() -> ready.session().drain());
            }
        }

        void forget() {
            synchronized (ServedConnections.this) {
                open.remove(this);
            }
            gone.complete(null);
        }
    }
}
