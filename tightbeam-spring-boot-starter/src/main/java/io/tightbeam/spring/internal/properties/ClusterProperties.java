package io.tightbeam.spring.internal.properties;

import java.time.Duration;
import org.jspecify.annotations.Nullable;
import org.springframework.boot.context.properties.NestedConfigurationProperty;
import org.springframework.boot.context.properties.bind.DefaultValue;
import org.springframework.util.StringUtils;

/**
 * Everything under {@code tightbeam.cluster}.
 *
 * @param enabled Whether the application is a gateway. By default it is if it has a trust store for hives, and is not a hive.
 * @param trustStore Name of the trust store for hives that may register. Without one, none may.
 * @param identity Keys with which to call hives, if not tightbeam.identity. A gateway whose certificate lacks clientAuth needs them.
 * @param loadBalancer How calls are spread over hives, unless there is a LoadBalancer bean. By default least-loaded.
 * @param heartbeat How hives are watched.
 * @param breaker The breaker on the connections to each hive.
 * @param restart When a call that is safe to repeat goes round again once no hive is left.
 * @param maxHives Hives that may be registered.
 * @param maxConnections Connections to each hive.
 * @param warmUp How long after starting a call to an unknown servlet waits for a hive, and the gateway is not ready. It should outlast the hives' registration interval and their DNS caches.
 */
public record ClusterProperties(
        @Nullable Boolean enabled,
        @Nullable String trustStore,
        @DefaultValue @NestedConfigurationProperty IdentityProperties identity,
        @Nullable Balancer loadBalancer,
        @DefaultValue Heartbeat heartbeat,
        @DefaultValue @NestedConfigurationProperty BreakerProperties breaker,
        @NestedConfigurationProperty @Nullable RestartProperties restart,
        @DefaultValue("10000") int maxHives,
        @DefaultValue("64") int maxConnections,
        @DefaultValue("6s") Duration warmUp) {
    /**
     * How a gateway watches its hives.
     *
     * @param interval How often each hive is asked.
     * @param timeout How long a hive has to answer.
     * @param maxFailures Failures in a row that evict a hive.
     * @param maxConcurrent Heartbeats under way, not counting those to silent hives.
     * @param suspectAfter Silence with calls in flight that draws a heartbeat at once; as much again makes the hive suspect.
     */
    public record Heartbeat(
            @DefaultValue("5s") Duration interval,
            @DefaultValue("15s") Duration timeout,
            @DefaultValue("3") int maxFailures,
            @DefaultValue("10") int maxConcurrent,
            @DefaultValue("1s") Duration suspectAfter) {}

    public boolean isAskedFor() {
        return enabled != null ? enabled : StringUtils.hasText(trustStore);
    }
}
