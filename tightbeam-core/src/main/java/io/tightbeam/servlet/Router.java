package io.tightbeam.servlet;

import static java.util.Objects.requireNonNull;

import io.tightbeam.frame.Frame;
import io.tightbeam.servlet.internal.Catalog;
import io.tightbeam.servlet.internal.ColonyRole;
import io.tightbeam.servlet.internal.Relay;
import io.tightbeam.servlet.internal.dispatch.Route;
import io.tightbeam.servlet.internal.dispatch.ServerContext;
import io.tightbeam.transport.GatePolicy;
import io.tightbeam.transport.Peer;
import io.tightbeam.transport.Status;
import io.tightbeam.transport.internal.call.CallHeader;
import io.tightbeam.transport.internal.call.InboundCall;
import io.tightbeam.transport.internal.call.PeerTrust;
import io.tightbeam.transport.internal.spi.ListenerHooks;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/** Sends each call that a listener receives to the servlet it names. */
record Router(
        Map<String, Route<?, ?>> routes, Route<?, ?> unnamed, Route<?, ?> unknown, UnaryOperator<InboundCall> adapter)
        implements Consumer<InboundCall>, ListenerHooks {

    static Router of(ServerContext context, ServerBuilder builder, List<GatePolicy> gates, @Nullable ColonyRole role) {
        Map<String, Route<?, ?>> routes = new HashMap<>();
        builder.servlets.forEach((name, servlet) -> routes.put(
                name,
                Route.of(
                        context,
                        servlet.spec,
                        gates,
                        builder.interceptors,
                        role == null ? null : role.admission(name))));
        Relay relay = role == null ? null : role.relay();
        List<String> candidates = routes.keySet().stream()
                .filter(name -> !name.equals(Catalog.SERVLET))
                .toList();
        Servlet standIn = Servlet.builder("unknown", Frame.class, Void.class)
                .nonBlocking()
                .handle((frame, exchange) -> null);
        boolean implicit = builder.defaultServlet == null && candidates.size() == 1 && relay == null;
        return of(
                builder,
                routes,
                implicit ? candidates.get(0) : builder.defaultServlet,
                Route.unknown(context, standIn.spec, gates, relay),
                role,
                role == null ? call -> call : role::adapt);
    }

    private static Router of(
            ServerBuilder builder,
            Map<String, Route<?, ?>> hosted,
            @Nullable String unnamed,
            Route<?, ?> unknown,
            @Nullable ColonyRole role,
            UnaryOperator<InboundCall> adapter) {
        Map<String, Route<?, ?>> routes = new HashMap<>(hosted);
        if (builder.schema) {
            List<Servlet> described =
                    hosted.keySet().stream().sorted().map(builder.servlets::get).toList();
            Function<Catalog.Query, Catalog> own = SchemaServlet.describing(described, unnamed, builder.security);
            Servlet schema = Servlet.builder(Catalog.SERVLET, Catalog.Query.class, Catalog.class)
                    .idempotent()
                    .handleAsync((query, exchange) -> role == null
                            ? CompletableFuture.completedFuture(own.apply(query))
                            : role.describe(query, own.apply(query), exchange.deadline()));
            routes.put(schema.name(), Route.of(unknown.server, schema.spec, unknown.gates, builder.interceptors, null));
        }
        return new Router(Map.copyOf(routes), routes.getOrDefault(unnamed, unknown), unknown, adapter);
    }

    /** Returns a router that also has {@code route}, for calls that name it. */
    Router with(Route<?, ?> route) {
        Map<String, Route<?, ?>> more = new HashMap<>(routes);
        more.put(route.spec.name(), route);
        return new Router(Map.copyOf(more), unnamed, unknown, adapter);
    }

    /** Returns the router for a servlet's own port, where the schema tells of no other. */
    Router only(Servlet servlet, ServerBuilder builder, @Nullable ColonyRole role) {
        String name = servlet.name();
        return of(
                builder,
                Map.of(name, requireNonNull(routes.get(name))),
                name,
                unknown.withoutRelay(),
                null,
                role == null ? call -> call : role::adaptOwn);
    }

    @Override
    public void accept(InboundCall received) {
        InboundCall call = adapter.apply(received);
        find(call.servlet()).accept(call);
    }

    /** A hive that could not renew its lease would be evicted, and the calls that fill the gateway would fail with it. */
    @Override
    public boolean isVital(CallHeader header, Peer peer) {
        return header.servlet().equals("tightbeam.cluster")
                && PeerTrust.of(peer).isMember();
    }

    @Override
    public void onRefused(CallHeader header, Status status) {
        find(header.servlet()).observeRefusal(header, status);
    }

    private Route<?, ?> find(String servlet) {
        return servlet.isEmpty() ? unnamed : routes.getOrDefault(servlet, unknown);
    }
}
