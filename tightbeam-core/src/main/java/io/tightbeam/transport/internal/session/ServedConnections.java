package io.tightbeam.transport.internal.session;

import io.tightbeam.transport.internal.InboundCall;
import io.tightbeam.transport.internal.ListenerSettings;
import io.tightbeam.transport.internal.support.MemoryBudget;
import io.tightbeam.transport.internal.support.ThrottledLog;
import io.tightbeam.transport.internal.wire.Link;
import io.tightbeam.transport.internal.wire.Terms;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** The connections of one listener. Thread-safe. */
public final class ServedConnections {
    private static final ThrottledLog LOG = new ThrottledLog(ServedConnections.class);

    private final ListenerSettings settings;
    private final Consumer<InboundCall> handler;

    /** Kept apart from the calls' budget: running out of that means busy, while running out of this means closing. */
    private final MemoryBudget partials;

    private final Set<Connection> open = new HashSet<>();
    private boolean draining;
    private boolean closed;

    public ServedConnections(ListenerSettings settings, Consumer<InboundCall> handler) {
        this.settings = settings;
        this.handler = handler;
        this.partials = new MemoryBudget(settings.memory().limit(), null);
    }

    /** Serves a new link, on its loop. */
    public void accept(Link link) {
        Terms terms = Terms.cleartext(link, settings.limits());
        Connection connection =
                new Connection(link, terms, settings.dialect(), settings.limits(), settings.idleTimeout(), partials);
        boolean late;
        synchronized (this) {
            if (closed || open.size() >= settings.maxConnections()) {
                if (!closed) {
                    LOG.warn().log("Refused {}: {} connections are open already", terms.peer(), open.size());
                }
                link.close();
                return;
            }
            open.add(connection);
            late = draining;
        }
        connection.closed.thenRun(() -> remove(connection));
        connection.start(new NewServerSession(new Intake(connection, settings, handler)));
        if (late) {
            connection.session().drain();
        }
    }

    public synchronized int count() {
        return open.size();
    }

    /** Asks every peer to leave, and completes when all have. */
    public CompletableFuture<@Nullable Void> drain() {
        return stop(false, connection -> connection.session().drain());
    }

    /** Closes every connection, and completes when that is done. */
    public CompletableFuture<@Nullable Void> close() {
        return stop(true, connection -> connection.close("The server closed"));
    }

    private CompletableFuture<@Nullable Void> stop(boolean forGood, Consumer<Connection> action) {
        List<Connection> all;
        synchronized (this) {
            draining = true;
            closed |= forGood;
            all = List.copyOf(open);
        }
        all.forEach(connection -> connection.post(() -> action.accept(connection)));
        return CompletableFuture.allOf(
                all.stream().map(connection -> connection.closed).toArray(CompletableFuture<?>[]::new));
    }

    private synchronized void remove(Connection connection) {
        open.remove(connection);
    }
}
