package io.tightbeam.servlet;

import static java.util.Objects.requireNonNull;

import io.tightbeam.servlet.internal.Catalog;
import io.tightbeam.transport.internal.InboundCall;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Sends each call that a listener receives to the servlet it names. */
record Router(ServerContext context, Map<String, Route<?, ?>> routes, Route<?, ?> unnamed, Route<?, ?> unknown)
        implements Consumer<InboundCall> {

    static Router of(ServerContext context, ServerBuilder builder) {
        Map<String, Route<?, ?>> routes = new HashMap<>();
        builder.servlets.forEach(
                (name, servlet) -> routes.put(name, new Route<>(servlet.spec, builder.gates, builder.interceptors)));
        List<String> candidates = routes.keySet().stream()
                .filter(name -> !name.equals(Catalog.SERVLET))
                .toList();
        String unnamed =
                builder.defaultServlet == null && candidates.size() == 1 ? candidates.get(0) : builder.defaultServlet;
        return of(context, builder, routes, unnamed);
    }

    private static Router of(
            ServerContext context, ServerBuilder builder, Map<String, Route<?, ?>> hosted, @Nullable String unnamed) {
        Map<String, Route<?, ?>> routes = new HashMap<>(hosted);
        if (builder.schema) {
            List<Servlet> described =
                    hosted.keySet().stream().sorted().map(builder.servlets::get).toList();
            Servlet schema = SchemaServlet.of(described, unnamed, builder.security);
            routes.put(schema.name(), new Route<>(schema.spec, builder.gates, builder.interceptors));
        }
        Route<?, ?> unknown = Route.unknown(builder.gates);
        return new Router(context, Map.copyOf(routes), routes.getOrDefault(unnamed, unknown), unknown);
    }

    /** Returns the router for a servlet's own port, where the schema tells of no other. */
    Router only(Servlet servlet, ServerBuilder builder) {
        String name = servlet.name();
        return of(context, builder, Map.of(name, requireNonNull(routes.get(name))), name);
    }

    @Override
    public void accept(InboundCall call) {
        Route<?, ?> route = call.servlet().isEmpty() ? unnamed : routes.getOrDefault(call.servlet(), unknown);
        new ServerCall<>(context, route, call).start();
    }
}
