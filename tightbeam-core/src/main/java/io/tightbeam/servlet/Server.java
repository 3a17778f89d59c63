package io.tightbeam.servlet;

import io.tightbeam.crypto.Security;
import io.tightbeam.internal.util.Checks;
import io.tightbeam.internal.util.Futures;
import io.tightbeam.internal.util.MemoryBudget;
import io.tightbeam.servlet.internal.ServerContext;
import io.tightbeam.servlet.internal.dispatch.Router;
import io.tightbeam.transport.Client;
import io.tightbeam.transport.Deadline;
import io.tightbeam.transport.FrameReceiver;
import io.tightbeam.transport.Limits;
import io.tightbeam.transport.internal.Addresses;
import io.tightbeam.transport.internal.Transports;
import io.tightbeam.transport.internal.call.Address;
import io.tightbeam.transport.internal.custom.CallReceiver;
import io.tightbeam.transport.internal.handshake.Securers;
import io.tightbeam.transport.internal.priority.PriorityExecutor;
import io.tightbeam.transport.internal.spi.Listener;
import io.tightbeam.transport.internal.spi.ListenerSettings;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.OptionalInt;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Hosts servlets, for calls that come to its address or through its {@link #receiver()}. It keeps the process alive until it is closed.
 *
 * <pre>{@code
 * Server server = Server.builder("127.0.0.1:7420").servlet(payments).start();
 * }</pre>
 */
public final class Server implements AutoCloseable {
    private static final Logger LOG = LoggerFactory.getLogger(Server.class);
    private static final Duration CLOSE_TIMEOUT = Duration.ofSeconds(3);

    private final ServerContext context;
    private final CallReceiver receiver;
    private final List<PriorityExecutor> executors;
    private final List<Servlet> servlets;
    private final Duration drainTimeout;
    private final PriorityExecutor handlers;
    private final MemoryBudget memory;
    private final MemoryBudget replies;
    private final Listener main;
    private final List<Listener> listeners = new ArrayList<>();
    private final Map<String, Listener> ownPorts = new HashMap<>();
    private final AtomicBoolean closing = new AtomicBoolean();
    private final CompletableFuture<@Nullable Void> closed = new CompletableFuture<>();

    Server(ServerPlan plan) {
        ServerBuilder builder = plan.builder;
        context = plan.context;
        executors = List.copyOf(plan.executors);
        servlets = List.copyOf(builder.servlets.values());
        drainTimeout = builder.drainTimeout;
        handlers = plan.handlers;
        memory = plan.memory;
        ListenerSettings settings = new ListenerSettings(
                builder.dialect,
                plan.securer,
                builder.limits,
                builder.idleTimeout,
                builder.maxConnections,
                builder.defaultDeadline,
                memory);
        replies = settings.replies();
        receiver = new CallReceiver(settings.with(plan.work), plan.work);
        listeners.add(receiver);
        try {
            main = builder.listens() ? listen(builder.address, settings, plan.main) : receiver;
            for (Servlet servlet : servlets) {
                if ((servlet.spec.port().isPresent() || (plan.role != null && plan.role.needsOwnPorts()))
                        && builder.address.isTcp()) {
                    Address own = builder.address.withPort(servlet.spec.port().orElse(0));
                    ownPorts.put(servlet.name(), listen(own, settings, plan.routes.only(servlet.name())));
                }
            }
        } catch (RuntimeException e) {
            Futures.await(each(Listener::close), CLOSE_TIMEOUT);
            throw e;
        }
        if (builder.handshake == null && plan.handshake.equals(Securers.NONE) && builder.address.isTcp()) {
            LOG.warn("Serving {} in cleartext, on loopback alone, because no identity is configured", address());
        }
        if (builder.listens()) {
            LOG.info("Serving {} on {} with handshake {}", builder.servlets.keySet(), address(), plan.handshake);
        } else {
            LOG.info("Serving {} without a socket", builder.servlets.keySet());
        }
        Thread keeper = new Thread(closed::join, "tightbeam-server-" + address());
        keeper.setDaemon(false);
        keeper.start();
    }

    /**
     * Returns a builder for a server on {@code address}: {@code host:port}, {@code [ipv6]:port} or {@code
     * inprocess:name}. Port 0 picks a free one.
     */
    public static ServerBuilder builder(String address) {
        return new ServerBuilder(Addresses.parse(address));
    }

    /** Returns a builder for a server that does not listen, and takes calls through its {@link #receiver()} alone. */
    public static ServerBuilder builder() {
        return new ServerBuilder(Address.NONE);
    }

    /**
     * Returns the way in for a transport of your own. No handshake runs on it, so {@link ServerBuilder#clientAuth} does
     * not apply: the transport says who its peer is, and gates and signatures decide the rest.
     */
    public FrameReceiver receiver() {
        return receiver.allowing(null);
    }

    /**
     * Returns a {@link #receiver()} that takes signed frames up to {@code maxAge} old, in place of the replay window, as a
     * queue needs. A servlet that refuses repeats still takes no frame older than its replay store remembers, so a longer
     * age helps only idempotent servlets.
     */
    public FrameReceiver receiver(Duration maxAge) {
        return receiver.allowing(Checks.positive("maxAge", maxAge));
    }

    /** Returns the bound address, in the form that {@link Client#builder(String)} takes, or empty text if there is none. */
    public String address() {
        return main.address().toString();
    }

    /** Returns the bound port, or 0 if the transport has no ports. */
    public int port() {
        return main.address().port();
    }

    /** Returns the named servlet's own port, if it has one. */
    public OptionalInt port(String servlet) {
        Listener own = ownPorts.get(servlet);
        return own == null ? OptionalInt.empty() : OptionalInt.of(own.address().port());
    }

    /** Returns the name of the wire dialect, in which a transport of your own must decode frames. */
    public String dialect() {
        return context.dialect().name();
    }

    /** Returns the limits. A transport of your own should read no frame longer than {@link Limits#maxFrameSize()}. */
    public Limits limits() {
        return context.limits();
    }

    /** Returns the server's keys and trust, for a transport that builds or opens frames on its peers' behalf. */
    public Security security() {
        return context.security();
    }

    /** Returns the servlets hosted. */
    public List<Servlet> servlets() {
        return servlets;
    }

    /** Returns how many connections are open. */
    public int connections() {
        return listeners.stream().mapToInt(Listener::connections).sum();
    }

    /** Returns how many calls are queued or being handled. */
    public int activeCalls() {
        return context.calls().count();
    }

    /** Returns how many calls wait for a handler thread. */
    public int queuedCalls() {
        return handlers.queued();
    }

    /** Returns how many bytes of requests and unsent replies are held. */
    public long heldBytes() {
        return memory.held() + replies.held();
    }

    /** Returns whether the server takes new calls, which it does until {@link #close()} begins. */
    public boolean isServing() {
        return !closing.get();
    }

    /**
     * Stops accepting, tells clients to go elsewhere, and waits for the calls under way to be answered. Those still
     * running after the drain timeout are cancelled and their threads interrupted.
     */
    @Override
    public void close() {
        Futures.checkMayBlock("another thread to close the server");
        if (!closing.compareAndSet(false, true)) {
            Futures.await(closed, drainTimeout.plus(CLOSE_TIMEOUT.multipliedBy(2)));
            return;
        }
        try {
            Deadline deadline = Deadline.after(drainTimeout);
            Futures.await(each(Listener::drain), deadline.remaining());
            // A handler whose caller has left holds no connection open, but may still use the application's resources.
            if (!Futures.await(context.calls().whenNone(), deadline.remaining())) {
                LOG.warn("Cancelling {} calls that did not end within {}", activeCalls(), drainTimeout);
            }
            Futures.await(each(Listener::close), CLOSE_TIMEOUT);
            executors.forEach(PriorityExecutor::close);
            executors.forEach(PriorityExecutor::interrupt);
            Futures.await(handlers.whenIdle(), CLOSE_TIMEOUT);
        } finally {
            closed.complete(null);
        }
    }

    private Listener listen(Address address, ListenerSettings settings, Router router) {
        Listener listener = Transports.of(address).listen(address, settings.with(router), router);
        listeners.add(listener);
        return listener;
    }

    private CompletableFuture<?> each(Function<Listener, CompletableFuture<?>> action) {
        return CompletableFuture.allOf(listeners.stream().map(action).toArray(CompletableFuture<?>[]::new));
    }

    @Override
    public String toString() {
        return "Server[" + address() + "]";
    }
}
