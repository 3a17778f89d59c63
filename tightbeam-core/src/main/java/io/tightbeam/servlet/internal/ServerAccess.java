package io.tightbeam.servlet.internal;

import io.tightbeam.crypto.TrustStore;
import io.tightbeam.frame.internal.Bridges;
import io.tightbeam.servlet.Server;
import io.tightbeam.servlet.ServerBuilder;
import io.tightbeam.servlet.Servlet;
import io.tightbeam.transport.Deadline;
import io.tightbeam.transport.Peer;
import java.util.function.Function;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** What hives, gateways and extensions need of a server, without that being public API. */
public abstract class ServerAccess {
    private static final ServerAccess INSTANCE =
            Bridges.load(ServerAccess.class, "io.tightbeam.servlet.ServerInternals");

    /**
     * How a server joins a colony.
     *
     * @param members who may send it the colony's messages
     * @param membersCall whether they may also call servlets, as a hive's gateways do
     */
    public record Membership(
            Supplier<TrustStore> members, boolean membersCall, Function<ColonyContext, ColonyRole> role) {}

    public static ServerAccess get() {
        return INSTANCE;
    }

    public abstract Server start(ServerBuilder builder, Membership membership);

    /**
     * Runs one of the server's servlets for a peer of another protocol, in an unsigned frame, and waits for its reply.
     *
     * @throws io.tightbeam.transport.CallException unless the call is accepted
     */
    public abstract @Nullable Object call(Server server, Servlet servlet, Object message, Peer peer, Deadline deadline);
}
