package io.tightbeam.speed.spring.internal;

import io.tightbeam.speed.SpeedListener;
import io.tightbeam.speed.SpeedNode;
import io.tightbeam.speed.SpeedPeerListener;
import io.tightbeam.speed.SpeedService;
import io.tightbeam.spring.internal.Beans;
import io.tightbeam.spring.internal.Setup;
import io.tightbeam.spring.internal.SetupException;
import io.tightbeam.spring.internal.properties.Keys;
import io.tightbeam.spring.internal.server.ServerLifecycle;
import java.io.UncheckedIOException;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.springframework.beans.factory.DisposableBean;
import org.springframework.beans.factory.SmartInitializingSingleton;
import org.springframework.context.SmartLifecycle;

/** Gives the context's node, if it has one, its services and listeners, and runs it for as long as the context does. */
public final class SpeedLifecycle implements SmartLifecycle, SmartInitializingSingleton, DisposableBean {
    public static final String BEAN = "tightbeamSpeedLifecycle";

    private final SpeedProperties properties;
    private final Beans beans;
    private final @Nullable SpeedNode node;
    private volatile boolean running;

    public SpeedLifecycle(SpeedProperties properties, Setup setup, @Nullable SpeedNode node) {
        this.properties = properties;
        this.beans = setup.beans();
        this.node = node;
        if (node == null && properties.enabled() && properties.directory() != null) {
            NodeFactory.required("node", properties.node(), "this node's name");
        }
    }

    @Override
    public void afterSingletonsInstantiated() {
        if (node == null) {
            return;
        }
        List<String> services = beans.named(SpeedService.class);
        for (String listed : properties.services().keySet()) {
            // An access list that is misspelt would leave its service open.
            if (services.stream().noneMatch(name -> Keys.match(listed, name))) {
                throw new SetupException(
                        "tightbeam.speed.services." + listed + " names no SpeedService bean; the beans are " + services,
                        "Correct the name");
            }
        }
        services.forEach(name -> register(node, name));
        List<String> listeners = beans.named(SpeedListener.class);
        if (listeners.size() > 1) {
            throw new SetupException("Beans " + listeners + " are all SpeedListeners, but a node has one", "Keep one");
        }
        listeners.forEach(name -> node.onMessage(beans.factory().getBean(name, SpeedListener.class)));
        List<String> watchers = beans.named(SpeedPeerListener.class);
        watchers.forEach(name -> node.onPeers(beans.factory().getBean(name, SpeedPeerListener.class)));
        beans.nestWithinDependencies(
                BEAN,
                Stream.of(services, listeners, watchers).flatMap(List::stream).toList());
        if (beans.factory().containsLocalBean(ServerLifecycle.BEAN)) {
            beans.factory().registerDependentBean(BEAN, ServerLifecycle.BEAN);
        }
    }

    private void register(SpeedNode target, String name) {
        SpeedService service = beans.factory().getBean(name, SpeedService.class);
        SpeedProperties.Access access = Keys.find(properties.services(), name).orElse(null);
        if (access == null) {
            target.register(name, service);
        } else {
            Set<String> callers = access.allow().stream().map(String::strip).collect(Collectors.toSet());
            NodeFactory.SECTION.set(
                    "services." + name + ".allow", callers, list -> target.register(name, service, list));
        }
    }

    @Override
    public void start() {
        if (node != null) {
            try {
                node.start();
            } catch (UncheckedIOException | IllegalStateException e) {
                throw new SetupException(
                        "SPEED node '" + node.name() + "' cannot start: " + e.getMessage(),
                        "Check tightbeam.speed.node, .directory and .key",
                        e);
            }
            running = true;
        }
    }

    @Override
    public void stop() {
        running = false;
        if (node != null) {
            node.close();
        }
    }

    @Override
    public void destroy() {
        stop();
    }

    @Override
    public boolean isRunning() {
        return running;
    }

    /** Before the tightbeam server, whose calls it may carry, and so stopped after it. */
    @Override
    public int getPhase() {
        return ServerLifecycle.PHASE - 1;
    }
}
