package io.tightbeam.cluster;

import io.tightbeam.cluster.RegisteredHive.State;
import io.tightbeam.servlet.LoadBalancer;
import io.tightbeam.servlet.internal.Balancing;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Where one servlet is served. Immutable; the registry replaces it when that changes.
 *
 * @param idempotent whether every hive declares the servlet so
 */
record ServletRoute(List<Endpoint> endpoints, boolean idempotent, LoadBalancer balancer) {
    private static final List<State> BEST_FIRST = List.of(State.HEALTHY, State.BUSY, State.SUSPECT);

    /** Returns the endpoint to try next, or null if none is left whose breaker would let a call through. */
    @Nullable
    Endpoint choose(List<Endpoint> tried) {
        // Nearly always the balancer's choice among all of them will do, and no list need be made.
        if (tried.isEmpty()) {
            Endpoint usual = endpoints.get(Balancing.choose(balancer, endpoints));
            if (usual.hive.state == State.HEALTHY && usual.breaker.wouldPermit()) {
                return usual;
            }
        }
        for (State wanted : BEST_FIRST) {
            List<Endpoint> able = endpoints.stream()
                    .filter(each -> each.hive.state == wanted && !tried.contains(each) && each.breaker.wouldPermit())
                    .toList();
            if (!able.isEmpty()) {
                return able.get(Balancing.choose(balancer, able));
            }
        }
        return null;
    }

    boolean hasResponsiveHive(List<Endpoint> except) {
        return endpoints.stream()
                .anyMatch(each ->
                        each.hive.state != State.SUSPECT && !except.contains(each) && each.breaker.wouldPermit());
    }
}
