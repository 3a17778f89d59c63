package io.tightbeam.servlet;

import io.tightbeam.servlet.internal.ServerAccess;

/** The servlet package's side of {@link ServerAccess}. */
final class ServerInternals extends ServerAccess {
    @Override
    public Server start(ServerBuilder builder, Membership membership) {
        return ServerPlan.of(builder, membership).start();
    }
}
