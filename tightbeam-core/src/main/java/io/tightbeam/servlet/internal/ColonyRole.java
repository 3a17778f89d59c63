package io.tightbeam.servlet.internal;

import io.tightbeam.servlet.Servlet;
import io.tightbeam.transport.Deadline;
import io.tightbeam.transport.internal.call.InboundCall;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/** What a hive or a gateway adds to a server. */
public interface ColonyRole {
    /** Returns the servlet for the colony's own messages. It gets its own threads, so work cannot crowd it out. */
    Servlet control();

    /** Returns whether members' calls to {@link #control()} are read even while other calls fill the server's memory. */
    default boolean reservesMemoryForControl() {
        return false;
    }

    /** Returns the call as it should be routed. Runs on the event loop, before the gates. */
    InboundCall adapt(InboundCall call);

    /** Returns whether every servlet needs a port of its own, a free one unless it has chosen. */
    default boolean needsOwnPorts() {
        return false;
    }

    /** Returns a call that came to a servlet's own port, as it should be served. */
    default InboundCall adaptOwn(InboundCall call) {
        return call;
    }

    default @Nullable Relay relay() {
        return null;
    }

    default @Nullable Admission admission(String servlet) {
        return null;
    }

    /** Completes the schema servlet's answer, of which {@code own} covers the servlets hosted here. */
    default CompletableFuture<Catalog> describe(Catalog.Query query, Catalog own, Deadline deadline) {
        return CompletableFuture.completedFuture(own);
    }
}
