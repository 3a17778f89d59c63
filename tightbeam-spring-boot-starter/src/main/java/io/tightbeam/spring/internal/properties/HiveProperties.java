package io.tightbeam.spring.internal.properties;

import java.time.Duration;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.springframework.boot.context.properties.ConfigurationPropertiesSource;
import org.springframework.boot.context.properties.NestedConfigurationProperty;
import org.springframework.boot.context.properties.bind.DefaultValue;

/**
 * Everything under {@code tightbeam.hive}.
 *
 * @param enabled Whether the application is a hive. By default it is if it has clusters.
 * @param clusters Gateways as host:port. The hive registers with every address behind each name.
 * @param trustStore Name of the trust store for the gateways that the hive registers with, obeys and takes work from.
 * @param serverName Name that gateways' certificates must bear. By default the host that each is configured by.
 * @param advertisedAddress Where gateways reach this hive, as host or host:port. By default the address bound or, for a wildcard, the one that leads to each gateway.
 * @param registrationInterval How often the hive renews its lease, which lasts three times as long.
 * @param singleServlet Makes the hive run one servlet at a time, starting with this one. By default it runs them all.
 * @param loadBalancer How calls are spread over instances, unless there is a LoadBalancer bean. By default least-loaded.
 * @param backpressureThreshold Utilization, from 0 to 1, at which gateways are asked to prefer other hives.
 * @param breaker The breaker that each servlet has.
 * @param scaling The instances of every servlet.
 * @param servlets Departures from the scaling, by servlet name.
 */
public record HiveProperties(
        @Nullable Boolean enabled,
        @DefaultValue List<String> clusters,
        @Nullable String trustStore,
        @Nullable String serverName,
        @Nullable String advertisedAddress,
        @DefaultValue("5s") Duration registrationInterval,
        @Nullable String singleServlet,
        @Nullable Balancer loadBalancer,
        @DefaultValue("0.9") double backpressureThreshold,
        @DefaultValue @NestedConfigurationProperty BreakerProperties breaker,
        @DefaultValue ScalingProperties scaling,
        @DefaultValue Map<String, Instances> servlets) {
    /**
     * How servlets scale.
     *
     * @param minInstances Fewest instances of a servlet.
     * @param maxInstances Most instances of a servlet.
     * @param concurrency Calls that an instance runs at once.
     * @param queueCapacity Calls that may wait at an instance before further ones get busy.
     * @param cooldown Least time between a servlet's changes of scale.
     * @param scaleDownAfter How long utilization must stay below 20% before an instance is stopped.
     */
    public record ScalingProperties(
            @DefaultValue("1") int minInstances,
            @DefaultValue("10") int maxInstances,
            @DefaultValue("20") int concurrency,
            @DefaultValue("100") int queueCapacity,
            @DefaultValue("5s") Duration cooldown,
            @DefaultValue("60s") Duration scaleDownAfter) {
        public Instances instances() {
            return new Instances(minInstances, maxInstances, concurrency, queueCapacity);
        }
    }

    /**
     * One servlet's instances. What is not set is as under {@code tightbeam.hive.scaling}.
     *
     * @param minInstances Fewest instances.
     * @param maxInstances Most instances.
     * @param concurrency Calls that an instance runs at once.
     * @param queueCapacity Calls that may wait at an instance before further ones get busy.
     */
    @ConfigurationPropertiesSource
    public record Instances(
            @Nullable Integer minInstances,
            @Nullable Integer maxInstances,
            @Nullable Integer concurrency,
            @Nullable Integer queueCapacity) {}

    public boolean isAskedFor() {
        return enabled != null ? enabled : !clusters.isEmpty();
    }
}
