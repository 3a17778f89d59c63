package io.tightbeam.servlet;

import static java.util.Objects.requireNonNull;

import io.tightbeam.transport.internal.InboundCall;
import java.util.HashMap;
import java.util.Map;
import java.util.function.Consumer;

/** Sends each call that a listener receives to the servlet it names. */
record Router(ServerContext context, Map<String, Route<?, ?>> routes, Route<?, ?> unnamed, Route<?, ?> unknown)
        implements Consumer<InboundCall> {

    static Router of(ServerContext context, ServerBuilder builder) {
        Map<String, Route<?, ?>> routes = new HashMap<>();
        builder.servlets.forEach(
                (name, servlet) -> routes.put(name, new Route<>(servlet.spec, builder.gates, builder.interceptors)));
        Route<?, ?> unknown = Route.unknown(builder.gates);
        Route<?, ?> unnamed = routes.size() == 1
                ? routes.values().iterator().next()
                : routes.getOrDefault(builder.defaultServlet, unknown);
        return new Router(context, Map.copyOf(routes), unnamed, unknown);
    }

    /** Returns the router for a servlet's own port. */
    Router only(String servlet) {
        Route<?, ?> route = requireNonNull(routes.get(servlet));
        return new Router(context, Map.of(servlet, route), route, unknown);
    }

    @Override
    public void accept(InboundCall call) {
        Route<?, ?> route = call.servlet().isEmpty() ? unnamed : routes.getOrDefault(call.servlet(), unknown);
        new ServerCall<>(context, route, call).start();
    }
}
