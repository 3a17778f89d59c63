package io.tightbeam.spring.internal.server;

import io.tightbeam.servlet.ReplayStore;
import io.tightbeam.servlet.Server;
import io.tightbeam.servlet.ServerBuilder;
import io.tightbeam.servlet.Servlet;
import io.tightbeam.spring.internal.Setup;
import io.tightbeam.spring.internal.credentials.Credentials;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.springframework.beans.factory.DisposableBean;
import org.springframework.beans.factory.SmartInitializingSingleton;
import org.springframework.context.SmartLifecycle;
import org.springframework.core.env.MapPropertySource;

/** Runs a server for as long as the context does, if there is a servlet, and publishes its ports. */
public final class ServerLifecycle implements SmartLifecycle, SmartInitializingSingleton, DisposableBean {
    public static final String BEAN = "tightbeamServerLifecycle";

    /** Stops after a web server has drained, as its requests may call this one, and before that server closes. */
    public static final int PHASE = DEFAULT_PHASE - 1536;

    private static final String PORTS = "tightbeam.ports";

    private final Setup setup;
    private final Servlets servlets;
    private final Credentials credentials;
    private @Nullable Supplier<Server> starter;
    private volatile @Nullable Server server;

    public ServerLifecycle(Setup setup, Servlets servlets, Credentials credentials) {
        this.setup = setup;
        this.servlets = servlets;
        this.credentials = credentials;
    }

    /** Returns whether there is anything to serve. */
    public boolean hasServlets() {
        return !servlets.all().isEmpty();
    }

    /** Returns the server, from when it has started until it has drained. */
    public Optional<Server> server() {
        return Optional.ofNullable(server);
    }

    @Override
    public void afterSingletonsInstantiated() {
        List<String> users = new ArrayList<>(servlets.beanNames());
        users.addAll(setup.policies().beanNames());
        users.addAll(setup.beans().named(ReplayStore.class));
        users.forEach(setup.beans().factory()::getBean);
        setup.beans().nestWithinDependencies(BEAN, users);
        setup.beans().factory().registerDependentBean(WorkerLifecycle.BEAN, BEAN);
    }

    @Override
    public void start() {
        if (server == null && hasServlets()) {
            Server started = starter().get();
            server = started;
            Map<String, Object> ports = new HashMap<>();
            ports.put("local.tightbeam.port", started.port());
            for (Servlet servlet : started.servlets()) {
                started.port(servlet.name())
                        .ifPresent(port -> ports.put("local.tightbeam.servlets." + servlet.name() + ".port", port));
            }
            setup.environment().getPropertySources().addFirst(new MapPropertySource(PORTS, ports));
        }
    }

    /** One builder serves every restart, because it holds the memory of the frames already handled. */
    private Supplier<Server> starter() {
        if (starter == null) {
            ServerFactory factory = new ServerFactory(setup, servlets, credentials.server());
            ServerBuilder builder = factory.builder();
            starter = () -> factory.start(builder);
        }
        return starter;
    }

    /** Drains on this thread: Spring would give up on a callback after its own timeout and stop what calls still use. */
    @Override
    public void stop() {
        server().ifPresent(Server::close);
        server = null;
    }

    @Override
    public void destroy() {
        stop();
    }

    @Override
    public boolean isRunning() {
        return server != null;
    }

    @Override
    public int getPhase() {
        return PHASE;
    }
}
