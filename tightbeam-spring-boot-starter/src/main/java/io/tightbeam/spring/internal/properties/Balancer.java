package io.tightbeam.spring.internal.properties;

import io.tightbeam.servlet.LoadBalancer;

/** The built-in balancers. */
public enum Balancer {
    /** The fewest calls in flight, weighted by reported utilization. */
    LEAST_LOADED,
    /** Each in turn. */
    ROUND_ROBIN,
    /** The less loaded of two drawn at random. */
    POWER_OF_TWO;

    public LoadBalancer create() {
        return switch (this) {
            case LEAST_LOADED -> LoadBalancer.leastLoaded();
            case ROUND_ROBIN -> LoadBalancer.roundRobin();
            case POWER_OF_TWO -> LoadBalancer.powerOfTwo();
        };
    }
}
