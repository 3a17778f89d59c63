package io.tightbeam.servlet.internal;

import io.tightbeam.internal.util.ThrottledLog;
import io.tightbeam.servlet.LoadBalancer;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.ThreadLocalRandom;

/** Calls a load balancer that may be the application's, and so may be wrong. */
public final class Balancing {
    private static final ThrottledLog LOG = new ThrottledLog(LoadBalancer.class);

    private Balancing() {}

    /** Returns the balancer's choice, or a random one if it fails to make any. */
    public static int choose(LoadBalancer balancer, List<? extends LoadBalancer.Candidate> candidates) {
        try {
            return Objects.checkIndex(balancer.choose(candidates), candidates.size());
        } catch (RuntimeException e) {
            LOG.error().setCause(e).log("The load balancer failed, so the call goes anywhere");
            return ThreadLocalRandom.current().nextInt(candidates.size());
        }
    }
}
