package io.tightbeam.servlet;

import io.tightbeam.frame.Frame;
import io.tightbeam.frame.internal.FrameAccess;
import io.tightbeam.servlet.internal.ServerAccess;
import io.tightbeam.servlet.internal.dispatch.ServerContext;
import io.tightbeam.transport.Deadline;
import io.tightbeam.transport.Peer;
import org.jspecify.annotations.Nullable;

/** The servlet package's side of {@link ServerAccess}. */
final class ServerInternals extends ServerAccess {
    @Override
    public Server start(ServerBuilder builder, Membership membership) {
        return ServerPlan.of(builder, membership).start();
    }

    @Override
    public @Nullable Object call(Server server, Servlet servlet, Object message, Peer peer, Deadline deadline) {
        ServerContext context = server.context;
        LocalCall call = new LocalCall(servlet.name(), frame(context, servlet.requestType(), message), peer, deadline);
        server.router.accept(call);
        Frame reply = call.await();
        return reply == null || servlet.spec.replyType() == null
                ? null
                : context.opener().open(reply).message(servlet.replyType());
    }

    private static <Q> Frame frame(ServerContext context, Class<Q> type, Object message) {
        return FrameAccess.get()
                .builder(context.dialect().frames(), context.clock(), context::security)
                .message(type, type.cast(message))
                .build();
    }
}
