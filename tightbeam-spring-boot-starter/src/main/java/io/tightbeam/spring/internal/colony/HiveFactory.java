package io.tightbeam.spring.internal.colony;

import static java.util.Objects.requireNonNullElse;

import io.tightbeam.hive.Hive;
import io.tightbeam.hive.HiveBuilder;
import io.tightbeam.hive.MessageRouter;
import io.tightbeam.hive.Scaling;
import io.tightbeam.servlet.ServerBuilder;
import io.tightbeam.spring.internal.Setup;
import io.tightbeam.spring.internal.SetupException;
import io.tightbeam.spring.internal.credentials.Credentials;
import io.tightbeam.spring.internal.properties.HiveProperties;
import io.tightbeam.spring.internal.properties.Keys;
import io.tightbeam.spring.internal.properties.Section;
import java.util.List;
import org.springframework.util.StringUtils;

/** The one place where properties and beans become a {@link HiveBuilder}. */
public final class HiveFactory {
    private static final Section SECTION = new Section("tightbeam.hive");
    private static final int BASIS_POINTS = 10_000;

    private HiveFactory() {}

    /** Returns a builder around {@code server}, whose servlet beans have the names {@code servlets}. */
    public static HiveBuilder builder(
            Setup setup, Credentials credentials, ServerBuilder server, List<String> servlets) {
        HiveProperties properties = setup.properties().hive();
        GatewaySource source =
                setup.beans().factory().getBeanProvider(GatewaySource.class).getIfAvailable();
        if ((source != null || !properties.clusters().isEmpty()) && !StringUtils.hasText(properties.trustStore())) {
            throw new SetupException(
                    "The hive has gateways to register with, but would refuse their every command",
                    "Set tightbeam.hive.trust-store to the name under tightbeam.trust-stores that holds their CA");
        }
        HiveBuilder builder =
                Hive.builder(server).loadBalancer(Balancers.choose(setup, SECTION, properties.loadBalancer()));
        properties.clusters().forEach(address -> SECTION.convert("clusters", address, builder::cluster));
        if (source != null) {
            builder.discovery(source::gateways);
        }
        credentials
                .trustStore("tightbeam.hive.trust-store", properties.trustStore())
                .ifPresent(builder::trustStore);
        SECTION.set("server-name", properties.serverName(), builder::serverName);
        SECTION.set("advertised-address", properties.advertisedAddress(), builder::advertisedAddress);
        SECTION.set("registration-interval", properties.registrationInterval(), builder::registrationInterval);
        SECTION.set("single-servlet", properties.singleServlet(), builder::singleServlet);
        SECTION.set(
                "backpressure-threshold",
                properties.backpressureThreshold(),
                share -> builder.backpressureThreshold(basisPoints(share)));
        SECTION.set(
                "breaker", properties.breaker(), breaker -> builder.breaker(breaker.failures(), breaker.cooldown()));
        SECTION.set("scaling.cooldown", properties.scaling().cooldown(), builder::cooldown);
        SECTION.set("scaling.scale-down-after", properties.scaling().scaleDownAfter(), builder::scaleDownAfter);

        Scaling usual = scaling("scaling", properties.scaling().instances(), Scaling.defaults());
        builder.scaling(usual);
        properties.servlets().forEach((key, own) -> {
            String name = servlets.contains(key)
                    ? key
                    : servlets.stream()
                            .filter(each -> Keys.match(key, each))
                            .findFirst()
                            .orElse(key);
            builder.scaling(name, scaling("servlets." + key, own, usual));
        });
        setup.beans().factory().getBeanProvider(MessageRouter.class).ifAvailable(builder::messageRouter);
        return builder;
    }

    /** Starts a hive. Only then are all its servlets known, since a customizer may add some. */
    public static Hive start(HiveBuilder builder) {
        try {
            return builder.start();
        } catch (IllegalStateException e) {
            String message = String.valueOf(e.getMessage());
            throw message.startsWith("The hive's settings name")
                    ? new SetupException(
                            message,
                            "Correct tightbeam.hive.single-servlet, or the name under tightbeam.hive.servlets",
                            e)
                    : e;
        }
    }

    private static Scaling scaling(String key, HiveProperties.Instances own, Scaling inherited) {
        Section section = new Section(SECTION.prefix() + "." + key);
        int min = requireNonNullElse(own.minInstances(), inherited.minInstances());
        Scaling least = section.convert("min-instances", min, count -> inherited.withInstances(count, count));
        Scaling result = section.convert(
                "max-instances",
                requireNonNullElse(own.maxInstances(), inherited.maxInstances()),
                max -> least.withInstances(min, max));
        result = section.convert(
                "concurrency", requireNonNullElse(own.concurrency(), inherited.concurrency()), result::withConcurrency);
        return section.convert(
                "queue-capacity",
                requireNonNullElse(own.queueCapacity(), inherited.queueCapacity()),
                result::withQueueCapacity);
    }

    private static int basisPoints(double share) {
        if (!(share > 0 && share <= 1)) {
            throw new IllegalArgumentException("it is " + share + " but must be above 0 and at most 1, such as 0.9");
        }
        return (int) Math.max(1, Math.round(share * BASIS_POINTS));
    }
}
