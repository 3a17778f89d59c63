package io.tightbeam.spring.internal.colony;

import io.tightbeam.servlet.LoadBalancer;
import io.tightbeam.spring.internal.Setup;
import io.tightbeam.spring.internal.properties.Balancer;
import io.tightbeam.spring.internal.properties.Section;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Chooses between a balancer bean and the one that a property names. */
final class Balancers {
    private static final Logger LOG = LoggerFactory.getLogger(Balancers.class);

    private Balancers() {}

    static Supplier<LoadBalancer> choose(Setup setup, Section section, @Nullable Balancer named) {
        LoadBalancer bean =
                setup.beans().factory().getBeanProvider(LoadBalancer.class).getIfAvailable();
        if (bean == null) {
            return named == null ? LoadBalancer::leastLoaded : named::create;
        }
        if (named != null) {
            LOG.warn("{}.load-balancer has no effect: the application has a LoadBalancer bean", section.prefix());
        }
        return () -> bean;
    }
}
