package io.tightbeam.cluster;

import io.tightbeam.cluster.RegisteredHive.State;
import io.tightbeam.servlet.LoadBalancer;
import io.tightbeam.servlet.internal.Balancing;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The hives that serve one servlet. Immutable; the registry replaces it when they change. */
record ServletRoute(List<Member> hives, LoadBalancer balancer) {
    private static final List<State> BEST_FIRST = List.of(State.HEALTHY, State.BUSY, State.SUSPECT);

    /** Returns the hive to try next, or null if none is left whose breaker would let a call through. */
    @Nullable
    Member choose(List<Member> tried) {
        // Nearly always the balancer's choice among all of them will do, and no list need be made.
        if (tried.isEmpty()) {
            Member usual = hives.get(Balancing.choose(balancer, hives));
            if (usual.state == State.HEALTHY && usual.breaker.wouldPermit()) {
                return usual;
            }
        }
        for (State wanted : BEST_FIRST) {
            List<Member> able = hives.stream()
                    .filter(hive -> hive.state == wanted && !tried.contains(hive) && hive.breaker.wouldPermit())
                    .toList();
            if (!able.isEmpty()) {
                return able.get(Balancing.choose(balancer, able));
            }
        }
        return null;
    }

    boolean hasResponsiveHive(List<Member> except) {
        return hives.stream()
                .anyMatch(hive -> hive.state != State.SUSPECT && !except.contains(hive) && hive.breaker.wouldPermit());
    }
}
