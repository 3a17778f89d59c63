package io.tightbeam.spring.internal.client;

import io.tightbeam.spring.internal.server.ServerLifecycle;
import org.springframework.context.SmartLifecycle;

/** Builds the clients just after the server starts, when {@code local.tightbeam.port} is known. */
public final class ClientLifecycle implements SmartLifecycle {
    private final Clients clients;
    private volatile boolean started;

    public ClientLifecycle(Clients clients) {
        this.clients = clients;
    }

    @Override
    public void start() {
        clients.refresh();
        started = true;
    }

    /** Leaves the clients open, for the calls that the server is about to drain. */
    @Override
    public void stop() {
        started = false;
    }

    @Override
    public boolean isRunning() {
        return started;
    }

    @Override
    public int getPhase() {
        return ServerLifecycle.PHASE + 1;
    }
}
