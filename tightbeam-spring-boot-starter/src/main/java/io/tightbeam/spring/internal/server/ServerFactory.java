package io.tightbeam.spring.internal.server;

import static java.util.Objects.requireNonNull;

import io.tightbeam.cluster.ClusterBuilder;
import io.tightbeam.hive.HiveBuilder;
import io.tightbeam.internal.util.Checks;
import io.tightbeam.servlet.ExceptionMapper;
import io.tightbeam.servlet.ReplayStore;
import io.tightbeam.servlet.Server;
import io.tightbeam.servlet.ServerBuilder;
import io.tightbeam.servlet.Servlet;
import io.tightbeam.servlet.ServletInterceptor;
import io.tightbeam.spring.ServerCustomizer;
import io.tightbeam.spring.internal.PolicyScope;
import io.tightbeam.spring.internal.Setup;
import io.tightbeam.spring.internal.SetupException;
import io.tightbeam.spring.internal.colony.ClusterFactory;
import io.tightbeam.spring.internal.colony.HiveFactory;
import io.tightbeam.spring.internal.credentials.Credentials;
import io.tightbeam.spring.internal.credentials.End;
import io.tightbeam.spring.internal.properties.Role;
import io.tightbeam.spring.internal.properties.Section;
import io.tightbeam.spring.internal.properties.ServerProperties;
import io.tightbeam.transport.FrameInterceptor;
import io.tightbeam.transport.GatePolicy;
import io.tightbeam.transport.RefusalObserver;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.UnknownHostException;
import java.time.Clock;
import java.util.List;
import java.util.function.Supplier;

/** The one place where properties and beans become a {@link ServerBuilder}. */
record ServerFactory(Setup setup, Servlets servlets, End keys) {
    private static final Section SECTION = new Section("tightbeam.server");
    private static final int VIRTUAL_THREADS = 10_000;

    private ServerBuilder builder() {
        ServerProperties properties = setup.properties().server();
        SECTION.set("port", properties.port(), port -> Checks.range("port", port, 0, 65_535));
        ServerBuilder builder = place(properties);
        builder.observations(setup.observations()).trace(setup.trace()).limits(properties.toLimits(SECTION));
        setup.virtualThreads("tightbeam-handler")
                .ifPresent(threads -> builder.threadFactory(threads).maxThreads(VIRTUAL_THREADS));
        new Section("tightbeam").set("dialect", setup.properties().dialect(), builder::dialect);
        SECTION.set("handshake", properties.handshake(), builder::handshake);
        SECTION.set("default-servlet", properties.defaultServlet(), builder::defaultServlet);
        builder.schema(properties.schema());
        SECTION.set("default-deadline", properties.defaultDeadline(), builder::defaultDeadline);
        SECTION.set("drain-timeout", properties.drainTimeout(), builder::drainTimeout);
        SECTION.set("idle-timeout", properties.idleTimeout(), builder::idleTimeout);
        SECTION.set("max-connections", properties.maxConnections(), builder::maxConnections);
        SECTION.set("max-memory", properties.maxMemory(), size -> builder.maxMemory(size.toBytes()));
        SECTION.set("max-threads", properties.maxThreads(), builder::maxThreads);
        SECTION.set("queue-capacity", properties.queueCapacity(), builder::queueCapacity);
        SECTION.set("rate-limit", properties.rateLimit(), limit -> builder.gate(limit.toGate()));

        secure(builder, properties);
        servlets.all().forEach(builder::servlet);
        setup.policies().global(GatePolicy.class).forEach(builder::gate);
        setup.policies().global(ServletInterceptor.class).forEach(builder::interceptor);
        setup.policies().global(ExceptionMapper.class).forEach(builder::exceptionMapper);
        setup.policies().global(FrameInterceptor.class).forEach(builder::frameInterceptor);
        addObservers(builder);
        setup.ordered(ServerCustomizer.class).forEach(customizer -> customizer.customize(builder));
        return builder;
    }

    private ServerBuilder place(ServerProperties properties) {
        if (properties.listen()) {
            return SECTION.convert(
                    "address",
                    properties.address().strip(),
                    host -> Server.builder(setup.bind(join(host, properties.port()))));
        }
        if (setup.properties().role() != Role.SERVER) {
            throw SECTION.invalid(
                    "listen",
                    new IllegalArgumentException("the members of a colony call each other, so each must listen"));
        }
        return Server.builder();
    }

    private void addObservers(ServerBuilder builder) {
        setup.policies().global(RefusalObserver.class).forEach(builder::refusalObserver);
        for (Servlet servlet : servlets.all()) {
            for (RefusalObserver observer :
                    setup.policies().scoped(RefusalObserver.class, PolicyScope.SERVLETS, servlet.name())) {
                builder.refusalObserver(refusal -> {
                    if (refusal.servlet().equals(servlet.name())) {
                        observer.onRefusal(refusal);
                    }
                });
            }
        }
    }

    private void secure(ServerBuilder builder, ServerProperties properties) {
        builder.security(keys.security());
        SECTION.set("client-auth", properties.clientAuth(), builder::clientAuth);
        SECTION.set("replay-window", properties.replayWindow(), builder::replayWindow);
        SECTION.set("max-lifetime", properties.maxLifetime(), builder::maxLifetime);
        SECTION.set(
                "replay-capacity",
                properties.replayCapacity(),
                capacity -> builder.replayStore(ReplayStore.inMemory(capacity, Clock.systemUTC())));
        ReplayStore bean =
                setup.beans().factory().getBeanProvider(ReplayStore.class).getIfAvailable();
        if (bean != null) {
            builder.replayStore(bean);
        } else if (properties.replayStore() == ServerProperties.Store.REDIS) {
            // Binding forgives spellings that the bean's condition does not, and memory must never stand in unasked.
            throw SECTION.invalid("replay-store", new IllegalArgumentException("write it exactly as 'redis'"));
        }
    }

    /** Returns a way to start the server, in its role, any number of times. */
    Supplier<Running> starter(Credentials credentials) {
        ServerBuilder server = builder();
        return switch (setup.properties().role()) {
            case SERVER -> () -> Running.of(start(server::start));
            case HIVE -> {
                List<String> names = servlets.all().stream().map(Servlet::name).toList();
                HiveBuilder hive = HiveFactory.builder(setup, credentials, server, names);
                yield () -> Running.of(start(() -> HiveFactory.start(hive)));
            }
            case CLUSTER -> {
                ClusterBuilder cluster = ClusterFactory.builder(setup, credentials, server);
                yield () -> Running.of(start(cluster::start));
            }
        };
    }

    private <T> T start(Supplier<T> step) {
        try {
            return keys.checking(step);
        } catch (UncheckedIOException e) {
            throw cannotListen(e);
        } catch (IllegalStateException e) {
            throw String.valueOf(e.getMessage()).startsWith("The default servlet")
                    ? SECTION.invalid("default-servlet", e)
                    : e;
        }
    }

    private static String join(String host, int port) {
        if (host.matches("([^:]*|\\[.*]):\\d+")) {
            throw new IllegalArgumentException("'" + host + "' holds a port, which belongs in tightbeam.server.port");
        }
        if (host.matches("[a-z]+:[^:]+")) {
            return host;
        }
        return (host.contains(":") && !host.startsWith("[") ? "[" + host + "]" : host) + ":" + port;
    }

    private SetupException cannotListen(UncheckedIOException failure) {
        String message = String.valueOf(failure.getMessage());
        String port = setup.properties().servlets().entrySet().stream()
                .filter(servlet -> message.endsWith(":" + servlet.getValue().port()))
                .map(servlet -> "tightbeam.servlets." + servlet.getKey() + ".port")
                .findFirst()
                .orElse("tightbeam.server.port");
        IOException cause = failure.getCause();
        if (cause instanceof UnknownHostException) {
            return new SetupException(message + ": the host is unknown", "Correct tightbeam.server.address", failure);
        }
        return new SetupException(
                message + ": " + requireNonNull(cause).getMessage(),
                "Stop the process that holds the port or change " + port
                        + ", and check that tightbeam.server.address is one of this machine's",
                failure);
    }
}
