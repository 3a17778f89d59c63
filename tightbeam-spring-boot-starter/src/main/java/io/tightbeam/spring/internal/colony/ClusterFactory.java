package io.tightbeam.spring.internal.colony;

import io.tightbeam.cluster.Cluster;
import io.tightbeam.cluster.ClusterBuilder;
import io.tightbeam.cluster.ClusterListener;
import io.tightbeam.cluster.Heartbeats;
import io.tightbeam.cluster.RegistrationPolicy;
import io.tightbeam.servlet.ServerBuilder;
import io.tightbeam.spring.internal.Setup;
import io.tightbeam.spring.internal.credentials.Credentials;
import io.tightbeam.spring.internal.properties.ClusterProperties;
import io.tightbeam.spring.internal.properties.Section;

/** The one place where properties and beans become a {@link ClusterBuilder}. */
public final class ClusterFactory {
    private static final Section SECTION = new Section("tightbeam.cluster");

    private ClusterFactory() {}

    public static ClusterBuilder builder(Setup setup, Credentials credentials, ServerBuilder server) {
        ClusterProperties properties = setup.properties().cluster();
        ClusterBuilder builder = Cluster.builder(server)
                .heartbeats(heartbeats(properties.heartbeat()))
                .loadBalancer(Balancers.choose(setup, SECTION, properties.loadBalancer()));
        credentials
                .trustStore("tightbeam.cluster.trust-store", properties.trustStore())
                .ifPresent(builder::trustStore);
        credentials.colonyIdentity().ifPresent(builder::identity);
        SECTION.set(
                "breaker", properties.breaker(), breaker -> builder.breaker(breaker.failures(), breaker.cooldown()));
        SECTION.set(
                "restart", properties.restart(), restart -> restart.toPolicy().ifPresent(builder::restart));
        SECTION.set("max-hives", properties.maxHives(), builder::maxHives);
        SECTION.set("max-connections", properties.maxConnections(), builder::maxConnections);
        SECTION.set("warm-up", properties.warmUp(), builder::warmUp);
        setup.ordered(RegistrationPolicy.class).forEach(builder::registrationPolicy);
        builder.listener(setup.beans().factory().getBean(ClusterTally.class).listener());
        setup.ordered(ClusterListener.class).forEach(builder::listener);
        return builder;
    }

    private static Heartbeats heartbeats(ClusterProperties.Heartbeat properties) {
        Section section = new Section("tightbeam.cluster.heartbeat");
        Heartbeats result = section.convert("interval", properties.interval(), Heartbeats.defaults()::withInterval);
        result = section.convert("timeout", properties.timeout(), result::withTimeout);
        result = section.convert("max-failures", properties.maxFailures(), result::withMaxFailures);
        result = section.convert("max-concurrent", properties.maxConcurrent(), result::withMaxConcurrent);
        return section.convert("suspect-after", properties.suspectAfter(), result::withSuspectAfter);
    }
}
