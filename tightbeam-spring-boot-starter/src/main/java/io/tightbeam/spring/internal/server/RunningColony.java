package io.tightbeam.spring.internal.server;

import io.tightbeam.cluster.Cluster;
import io.tightbeam.hive.GatewayLink;
import io.tightbeam.hive.Hive;
import io.tightbeam.servlet.Server;
import io.tightbeam.spring.TightbeamColony;
import io.tightbeam.spring.internal.Setup;
import io.tightbeam.spring.internal.SetupException;
import io.tightbeam.spring.internal.colony.GatewaySource;
import io.tightbeam.spring.internal.properties.Role;
import io.tightbeam.spring.internal.properties.TightbeamProperties;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.springframework.beans.factory.SmartInitializingSingleton;

/** Shows users the colony side of the lifecycle, which is absent if the server is turned off or is the user's own. */
public record RunningColony(Setup setup, @Nullable ServerLifecycle lifecycle)
        implements TightbeamColony, SmartInitializingSingleton {
    private static final Logger LOG = LoggerFactory.getLogger(RunningColony.class);

    @Override
    public Optional<Cluster> cluster() {
        return running().map(Running::cluster);
    }

    @Override
    public Optional<Hive> hive() {
        return running().map(Running::hive);
    }

    /** Returns why a hive or a gateway should be sent no calls at present. Any other application has no such reason. */
    public Optional<String> whyNotReady() {
        if (lifecycle == null || setup.properties().role() == Role.SERVER) {
            return Optional.empty();
        }
        if (lifecycle.server().filter(Server::isServing).isEmpty()) {
            return Optional.of("The server is not taking calls");
        }
        if (cluster().filter(cluster -> !cluster.isWarm()).isPresent()) {
            return Optional.of("The gateway is waiting for hives to register");
        }
        return hive().filter(hive -> !setup.properties().hive().clusters().isEmpty()
                        || !setup.beans().named(GatewaySource.class).isEmpty())
                .filter(hive -> hive.gateways().stream().noneMatch(GatewayLink::isRegistered))
                .map(hive -> "The hive is registered with no gateway");
    }

    @Override
    public void afterSingletonsInstantiated() {
        TightbeamProperties properties = setup.properties();
        Role role = properties.role();
        if (role != Role.SERVER && lifecycle == null && properties.server().enabled()) {
            throw new SetupException(
                    "The application has a Server bean of its own, which cannot become a hive or a gateway",
                    "Replace the bean with a ServerCustomizer, or remove tightbeam.hive and tightbeam.cluster");
        }
        if (properties.hive().isAskedFor() && properties.cluster().isAskedFor()) {
            LOG.warn(
                    "Both tightbeam.hive and tightbeam.cluster are configured, and the application is a {}. Say which it is"
                            + " with tightbeam.hive.enabled and tightbeam.cluster.enabled",
                    role == Role.HIVE ? "hive" : "gateway");
        }
    }

    private Optional<Running> running() {
        return Optional.ofNullable(lifecycle).flatMap(ServerLifecycle::running);
    }
}
