package io.tightbeam.servlet.internal;

import io.tightbeam.crypto.TrustStore;
import io.tightbeam.frame.internal.Bridges;
import io.tightbeam.servlet.Server;
import io.tightbeam.servlet.ServerBuilder;
import java.util.function.Function;
import java.util.function.Supplier;

/** Lets hives and gateways start a server with themselves inside it, without that being public API. */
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
}
