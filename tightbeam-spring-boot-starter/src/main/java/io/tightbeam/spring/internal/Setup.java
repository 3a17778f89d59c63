package io.tightbeam.spring.internal;

import io.micrometer.observation.ObservationRegistry;
import io.tightbeam.spring.internal.properties.TightbeamProperties;
import io.tightbeam.trace.TraceCollector;
import java.util.Arrays;
import java.util.Optional;
import java.util.concurrent.ThreadFactory;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.springframework.boot.thread.Threading;
import org.springframework.core.env.ConfigurableEnvironment;
import org.springframework.core.task.VirtualThreadTaskExecutor;

/** What servers, workers and clients are all built from. */
public record Setup(TightbeamProperties properties, Beans beans, ConfigurableEnvironment environment) {
    public StrictNotice strictNotice() {
        return beans.factory().getBean(StrictNotice.BEAN, StrictNotice.class);
    }

    public Policies policies() {
        return new Policies(beans);
    }

    public ObservationRegistry observations() {
        return beans.factory().getBeanProvider(ObservationRegistry.class).getIfUnique(() -> ObservationRegistry.NOOP);
    }

    /** Throws if there are several and none is primary, as a trace that is silently missing would mislead. */
    public TraceCollector trace() {
        return beans.factory().getBeanProvider(TraceCollector.class).getIfAvailable(TraceCollector::off);
    }

    /** Returns a factory of virtual threads, if Spring is told to use them and the JDK has them. */
    public Optional<ThreadFactory> virtualThreads(String name) {
        return Threading.VIRTUAL.isActive(environment)
                ? Optional.of(new VirtualThreadTaskExecutor(name + "-").getVirtualThreadFactory())
                : Optional.empty();
    }

    /** Returns the beans of {@code type} in {@code @Order}. */
    public <T> Stream<T> ordered(Class<T> type) {
        return beans.factory().getBeanProvider(type).orderedStream();
    }

    /** Returns addresses, separated by commas, as the extensions' transports need them. */
    public String bind(String addresses) {
        String bound = addresses;
        for (AddressBinder binder : ordered(AddressBinder.class).toList()) {
            bound = Arrays.stream(bound.split(",", -1))
                    .map(String::strip)
                    .map(binder::bind)
                    .collect(Collectors.joining(","));
        }
        return bound;
    }
}
