package io.tightbeam.semp.spring.internal;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import io.tightbeam.crypto.Profile;
import io.tightbeam.crypto.Security;
import io.tightbeam.semp.internal.Methods;
import io.tightbeam.semp.trust.TrustClient;
import io.tightbeam.semp.trust.TrustClientBuilder;
import io.tightbeam.semp.trust.TrustFunction;
import io.tightbeam.semp.trust.TrustPolicy;
import io.tightbeam.semp.trust.TrustServer;
import io.tightbeam.semp.trust.TrustServerBuilder;
import io.tightbeam.spring.internal.Setup;
import io.tightbeam.spring.internal.SetupException;
import io.tightbeam.spring.internal.credentials.Credentials;
import io.tightbeam.spring.internal.properties.Section;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import org.springframework.aop.framework.AopProxyUtils;
import org.springframework.util.function.SingletonSupplier;

/** The one place where properties and beans become TRUST's server and clients. */
public final class TrustFactory {
    private static final String PREFIX = "tightbeam.semp.trust";
    private static final Section SERVER = new Section(PREFIX + ".server");
    private static final String ADVICE = "See " + PREFIX + ".identity and " + PREFIX + ".trust-store";

    private final TrustProperties properties;
    private final Setup setup;
    private final TrustPolicy policy;
    private final SingletonSupplier<Security> security;

    public TrustFactory(TrustProperties properties, Setup setup, Credentials credentials, TrustPolicy policy) {
        this.properties = properties;
        this.setup = setup;
        this.policy = policy;
        Security.Builder keys = properties.identity().isSet()
                ? credentials.security(
                        PREFIX + ".identity",
                        properties.identity(),
                        List.of(Profile.STANDARD, Profile.HIGH, Profile.MODERN))
                : credentials.security();
        credentials.trustStore(PREFIX + ".trust-store", properties.trustStore()).ifPresent(keys::trustStore);
        // The application's own keys may suit only a client's profile, which is no matter unless TRUST is used.
        this.security = SingletonSupplier.of(() -> SetupException.advising(ADVICE, keys::build));
    }

    /** Returns the names of the beans whose {@link TrustFunction} methods are to be served. */
    List<String> functionBeans() {
        return properties.server().enabled()
                ? setup.beans().named(Object.class).stream()
                        .filter(this::hasFunctions)
                        .toList()
                : List.of();
    }

    private boolean hasFunctions(String name) {
        Object bean = setup.beans().factory().getSingleton(name);
        Class<?> type = bean != null
                ? AopProxyUtils.ultimateTargetClass(bean)
                : setup.beans().factory().getType(name, false);
        if (type == null || type.getName().startsWith("org.springframework.")) {
            return false;
        }
        try {
            return Methods.annotated(type, TrustFunction.class).findAny().isPresent();
        } catch (NoClassDefFoundError e) {
            // A library's bean may mention optional classes that are absent.
            return false;
        }
    }

    Optional<TrustServer> startServer() {
        TrustProperties.Listening server = properties.server();
        List<String> beans = functionBeans();
        if (!server.enabled() || (beans.isEmpty() && server.servlets().isEmpty())) {
            return Optional.empty();
        }
        TrustServerBuilder builder = Listeners.at(
                SERVER,
                server.address(),
                server.port(),
                address -> TrustServer.builder(address, security.obtain(), policy));
        for (String bean : beans) {
            try {
                builder.functions(setup.beans().factory().getBean(bean));
            } catch (IllegalArgumentException e) {
                throw new SetupException(
                        "Bean '" + bean + "' cannot be served over TRUST: " + e.getMessage(),
                        "Correct its @TrustFunction methods",
                        e);
            }
        }
        server.servlets()
                .forEach(name -> SERVER.set(
                        "servlets",
                        name.strip(),
                        servlet -> builder.servlet(
                                Servers.running(setup)
                                        .orElseThrow(() -> new IllegalArgumentException(
                                                "the application runs no tightbeam server")),
                                servlet)));
        SERVER.set("handshake-timeout", server.handshakeTimeout(), builder::handshakeTimeout);
        SERVER.set("first-frame-timeout", server.firstFrameTimeout(), builder::firstFrameTimeout);
        SERVER.set("call-timeout", server.callTimeout(), builder::callTimeout);
        SERVER.set("token-lifetime", server.tokenLifetime(), builder::tokenLifetime);
        SERVER.set("max-connections", server.maxConnections(), builder::maxConnections);
        SERVER.set("max-threads", server.maxThreads(), builder::maxThreads);
        SERVER.set("max-memory", server.maxMemory(), size -> builder.maxMemory(size.toBytes()));
        return Optional.of(Listeners.start(SERVER, ADVICE, builder::start));
    }

    Set<String> clientNames() {
        return properties.clients().keySet();
    }

    TrustClient client(String name) {
        Section section = new Section(PREFIX + ".clients." + name);
        TrustProperties.Calling client = requireNonNull(properties.clients().get(name));
        TrustClientBuilder builder = section.convert(
                "address",
                requireNonNullElse(client.address(), ""),
                address -> TrustClient.builder(address, security.obtain()));
        section.set("server-name", client.serverName(), builder::serverName);
        section.set("deadline", client.deadline(), builder::deadline);
        section.set("token-lifetime", client.tokenLifetime(), builder::tokenLifetime);
        return SetupException.advising(ADVICE, builder::build);
    }
}
