package io.tightbeam.servlet;

import static java.util.Objects.requireNonNull;

import io.tightbeam.frame.Frame;
import io.tightbeam.servlet.internal.Catalog;
import io.tightbeam.servlet.internal.ColonyRole;
import io.tightbeam.servlet.internal.Policies;
import io.tightbeam.servlet.internal.Relay;
import io.tightbeam.servlet.internal.ServerContext;
import io.tightbeam.servlet.internal.dispatch.Route;
import io.tightbeam.servlet.internal.dispatch.Router;
import io.tightbeam.transport.GatePolicy;
import io.tightbeam.transport.internal.call.InboundCall;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/** The routes to a server's servlets, from which each of its sources gets a router. */
final class Routes {
    private static final Servlet STAND_IN =
            Servlet.builder("unknown", Frame.class, Void.class).nonBlocking().handle((frame, exchange) -> null);

    private final ServerContext context;
    private final ServerBuilder builder;
    private final Policies policies;
    private final @Nullable ColonyRole role;
    private final Map<String, Route> hosted = new HashMap<>();

    Routes(ServerContext context, ServerBuilder builder, List<GatePolicy> gates, @Nullable ColonyRole role) {
        this.context = context;
        this.builder = builder;
        this.policies = new Policies(gates, builder.frameInterceptors, builder.interceptors);
        this.role = role;
        builder.servlets.forEach((name, servlet) -> hosted.put(
                name,
                Route.hosted(
                        builder.servlets.size() > 1 ? context.withThreadShare() : context,
                        servlet.spec,
                        policies,
                        role == null ? null : role.admission(name))));
    }

    /** Returns the router to all the servlets and, in a gateway, to the hives. */
    Router all() {
        Relay relay = role == null ? null : role.relay();
        List<String> candidates = hosted.keySet().stream()
                .filter(name -> !name.equals(Catalog.SERVLET))
                .toList();
        boolean implicit = builder.defaultServlet == null && candidates.size() == 1 && relay == null;
        return router(
                hosted,
                implicit ? candidates.get(0) : builder.defaultServlet,
                role,
                role == null ? call -> call : role::adapt);
    }

    /** Returns the router for a servlet's own port, where the schema tells of no other. */
    Router only(String servlet) {
        return router(
                Map.of(servlet, requireNonNull(hosted.get(servlet))),
                servlet,
                null,
                role == null ? call -> call : role::adaptOwn);
    }

    /** If {@code colony} is a gateway's role, it relays and describes the servlets that are not {@code served}. */
    private Router router(
            Map<String, Route> served,
            @Nullable String unnamed,
            @Nullable ColonyRole colony,
            UnaryOperator<InboundCall> adapter) {
        Map<String, Route> routes = new HashMap<>(served);
        if (builder.schema) {
            List<Servlet> described =
                    served.keySet().stream().sorted().map(builder.servlets::get).toList();
            Function<Catalog.Query, Catalog> own = SchemaServlet.describing(described, unnamed, builder.security);
            Servlet schema = Servlet.builder(Catalog.SERVLET, Catalog.Query.class, Catalog.class)
                    .idempotent()
                    .handleAsync((query, exchange) -> colony == null
                            ? CompletableFuture.completedFuture(own.apply(query))
                            : colony.describe(query, own.apply(query), exchange.deadline()));
            routes.put(schema.name(), Route.hosted(context, schema.spec, policies, null));
        }
        Route notHosted = Route.notHosted(context, STAND_IN.spec, policies, colony == null ? null : colony.relay());
        return new Router(Map.copyOf(routes), routes.getOrDefault(unnamed, notHosted), notHosted, adapter, null);
    }
}
