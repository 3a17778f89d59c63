package io.tightbeam.servlet.internal;

import io.tightbeam.crypto.TrustStore;
import io.tightbeam.frame.internal.Bridges;
import io.tightbeam.servlet.Server;
import io.tightbeam.servlet.ServerBuilder;
import java.util.function.Function;
import java.util.function.Supplier;

/** Lets a hive or a gateway start a server with its role in it, without making that role public API. */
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
