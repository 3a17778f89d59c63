package io.tightbeam.spring.internal.server;

import io.tightbeam.cluster.ClusterListener;
import io.tightbeam.cluster.RegistrationPolicy;
import io.tightbeam.hive.MessageRouter;
import io.tightbeam.servlet.LoadBalancer;
import io.tightbeam.servlet.ReplayStore;
import io.tightbeam.servlet.Server;
import io.tightbeam.servlet.Servlet;
import io.tightbeam.spring.internal.Setup;
import io.tightbeam.spring.internal.credentials.Credentials;
import io.tightbeam.spring.internal.properties.Role;
import io.tightbeam.transport.FrameReceiver;
import io.tightbeam.transport.FrameReply;
import io.tightbeam.transport.Status;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.springframework.beans.factory.DisposableBean;
import org.springframework.beans.factory.SmartInitializingSingleton;
import org.springframework.context.SmartLifecycle;
import org.springframework.core.env.MapPropertySource;

/** Runs a server for as long as the context does, if there is a servlet or a colony, and publishes its ports. */
public final class ServerLifecycle implements SmartLifecycle, SmartInitializingSingleton, DisposableBean {
    public static final String BEAN = "tightbeamServerLifecycle";

    /** Stops after a web server has drained, as its requests may call this one, and before that server closes. */
    public static final int PHASE = DEFAULT_PHASE - 1536;

    private static final String PORTS = "tightbeam.ports";

    private static final List<Class<?>> COLLABORATORS = List.of(
            ReplayStore.class,
            LoadBalancer.class,
            MessageRouter.class,
            RegistrationPolicy.class,
            ClusterListener.class);

    private final Setup setup;
    private final Servlets servlets;
    private final Credentials credentials;
    private @Nullable Supplier<Running> starter;
    private final CompletableFuture<Server> firstStart = new CompletableFuture<>();
    private volatile @Nullable Running running;

    public ServerLifecycle(Setup setup, Servlets servlets, Credentials credentials) {
        this.setup = setup;
        this.servlets = servlets;
        this.credentials = credentials;
    }

    /** Returns whether there is anything to serve. */
    public boolean isNeeded() {
        return setup.properties().role() != Role.SERVER || !servlets.all().isEmpty();
    }

    /** Returns the server, from when it has started until it has drained. */
    public Optional<Server> server() {
        return running().map(Running::server);
    }

    /** Returns a receiver that serves whenever the server runs, across restarts of the context. */
    public FrameReceiver receiver() {
        return call -> server().map(server -> server.receiver().receive(call))
                .orElseGet(() -> CompletableFuture.completedFuture(
                        FrameReply.refused(Status.UNAVAILABLE, "The server is not running", true)));
    }

    /** Runs {@code action} once, as soon as the server has started. */
    public void onceStarted(Consumer<Server> action) {
        firstStart.thenAccept(action);
    }

    Optional<Running> running() {
        return Optional.ofNullable(running);
    }

    @Override
    public void afterSingletonsInstantiated() {
        giveEmptyHiveEcho();
        List<String> users = new ArrayList<>(servlets.beanNames());
        users.addAll(setup.policies().beanNames());
        COLLABORATORS.forEach(type -> users.addAll(setup.beans().named(type)));
        users.forEach(setup.beans().factory()::getBean);
        setup.beans().nestWithinDependencies(BEAN, users);
        setup.beans().factory().registerDependentBean(WorkerLifecycle.BEAN, BEAN);
    }

    /** As a bean, it gets properties and policies like any servlet. The look is a separate one, since a look is final. */
    private void giveEmptyHiveEcho() {
        if (setup.properties().role() == Role.HIVE
                && new Servlets(setup, type -> Optional.empty()).all().isEmpty()) {
            setup.beans().factory().registerSingleton("tightbeamEcho", Servlet.echo());
        }
    }

    @Override
    public void start() {
        if (running == null && isNeeded()) {
            Running now = starter().get();
            running = now;
            Server started = now.server();
            Map<String, Object> ports = new HashMap<>();
            ports.put("local.tightbeam.port", started.port());
            for (Servlet servlet : started.servlets()) {
                started.port(servlet.name())
                        .ifPresent(port -> ports.put("local.tightbeam.servlets." + servlet.name() + ".port", port));
            }
            setup.environment().getPropertySources().addFirst(new MapPropertySource(PORTS, ports));
            firstStart.complete(started);
        }
    }

    /** One builder serves every restart, because it holds the memory of the frames already handled. */
    private Supplier<Running> starter() {
        if (starter == null) {
            starter = new ServerFactory(setup, servlets, credentials.server()).starter(credentials);
        }
        return starter;
    }

    /** Drains on this thread: Spring would give up on a callback after its own timeout and stop what calls still use. */
    @Override
    public void stop() {
        running().ifPresent(Running::close);
        running = null;
    }

    @Override
    public void destroy() {
        stop();
    }

    @Override
    public boolean isRunning() {
        return running != null;
    }

    @Override
    public int getPhase() {
        return PHASE;
    }
}
