package io.tightbeam.semp.spring.internal;

import io.tightbeam.semp.spring.Semp;
import io.tightbeam.semp.tempus.TempusNode;
import io.tightbeam.semp.trust.TrustClient;
import io.tightbeam.semp.trust.TrustServer;
import io.tightbeam.spring.internal.Setup;
import io.tightbeam.spring.internal.SetupException;
import io.tightbeam.spring.internal.properties.Keys;
import io.tightbeam.spring.internal.server.ServerLifecycle;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import org.springframework.beans.factory.DisposableBean;
import org.springframework.beans.factory.SmartInitializingSingleton;
import org.springframework.context.SmartLifecycle;
import org.springframework.core.env.MapPropertySource;

/** Runs the TRUST server and the TEMPUS node for as long as the context does, and keeps the clients until it ends. */
public final class SempLifecycle implements Semp, SmartLifecycle, SmartInitializingSingleton, DisposableBean {
    public static final String BEAN = "tightbeamSemp";

    private final Setup setup;
    private final TrustFactory trust;
    private final TempusFactory tempus;
    private final Map<String, TrustClient> clients = new ConcurrentHashMap<>();
    private volatile Optional<TrustServer> server = Optional.empty();
    private volatile Optional<TempusNode> node = Optional.empty();
    private volatile boolean running;

    public SempLifecycle(Setup setup, TrustFactory trust, TempusFactory tempus) {
        this.setup = setup;
        this.trust = trust;
        this.tempus = tempus;
    }

    @Override
    public TrustClient trustClient(String name) {
        String key = trust.clientNames().contains(name)
                ? name
                : trust.clientNames().stream()
                        .filter(each -> Keys.match(each, name))
                        .findFirst()
                        .orElseThrow(() -> new SetupException(
                                "No TRUST client is named '" + name + "'; the clients are " + trust.clientNames(),
                                "Set tightbeam.semp.trust.clients." + name + ".address, or correct the name"));
        return clients.computeIfAbsent(key, trust::client);
    }

    @Override
    public Optional<TrustServer> trustServer() {
        return server;
    }

    @Override
    public Optional<TempusNode> tempus() {
        return node;
    }

    @Override
    public void afterSingletonsInstantiated() {
        trust.clientNames().forEach(this::trustClient);
        List<String> users = trust.functionBeans();
        // What a lazy bean depends on is known only once it exists.
        users.forEach(setup.beans().factory()::getBean);
        setup.beans().nestWithinDependencies(BEAN, users);
    }

    @Override
    public void start() {
        server = trust.startServer();
        try {
            node = tempus.start();
        } catch (RuntimeException e) {
            stop();
            throw e;
        }
        running = true;
        server.ifPresent(started -> setup.environment()
                .getPropertySources()
                .addFirst(new MapPropertySource(
                        "tightbeam.semp.ports", Map.of("local.tightbeam.semp.trust.port", started.port()))));
    }

    @Override
    public void stop() {
        running = false;
        server.ifPresent(TrustServer::close);
        node.ifPresent(TempusNode::close);
        server = Optional.empty();
        node = Optional.empty();
    }

    @Override
    public void destroy() {
        stop();
        clients.values().forEach(TrustClient::close);
    }

    @Override
    public boolean isRunning() {
        return running;
    }

    /** After the tightbeam server, whose servlets and port it needs, and the clients, one of which reaches the issuer. */
    @Override
    public int getPhase() {
        return ServerLifecycle.PHASE + 2;
    }
}
