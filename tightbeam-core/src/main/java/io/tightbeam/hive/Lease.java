package io.tightbeam.hive;

import io.tightbeam.colony.internal.ColonyLinks;
import io.tightbeam.colony.internal.ColonyUrns;
import io.tightbeam.colony.internal.HiveRequest;
import io.tightbeam.internal.util.Futures;
import io.tightbeam.trace.TraceCollector;
import io.tightbeam.trace.internal.Transitions;
import io.tightbeam.transport.internal.call.Address;
import io.tightbeam.transport.internal.call.CallChannel;
import java.time.Duration;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.slf4j.event.Level;

/** A hive's registration with one gateway address. One request is under way at a time, so they arrive in order. */
final class Lease implements GatewayLink {
    private static final Logger LOG = LoggerFactory.getLogger(Hive.class);
    private static final long FIRST_RETRY_NANOS = TimeUnit.MILLISECONDS.toNanos(200);
    private static final long LAST_RETRY_NANOS = TimeUnit.SECONDS.toNanos(1);
    private static final Duration LEAST_TIMEOUT = Duration.ofSeconds(5);

    private final Registrar registrar;
    private final Address gateway;
    private final CallChannel channel;
    private final TraceCollector trace;

    private CompletableFuture<?> pending = CompletableFuture.completedFuture(null);
    private @Nullable Address advertised;
    private @Nullable String failure;
    private boolean registered;
    private boolean stale = true;
    private boolean ended;
    private int failures;
    private long dueAt;

    Lease(Registrar registrar, Address gateway, CallChannel channel) {
        this.registrar = registrar;
        this.gateway = gateway;
        this.channel = channel;
        this.trace = registrar.trace.instance("lease");
    }

    synchronized void tick(long now) {
        // A gateway that has dropped the connection has probably restarted, and forgotten us.
        boolean forgotten = registered
                && channel.connections() == 0
                && now - dueAt > FIRST_RETRY_NANOS - registrar.interval.toNanos();
        if (!ended && pending.isDone() && (stale || forgotten || now - dueAt >= 0)) {
            stale = false;
            pending = CompletableFuture.supplyAsync(
                            () -> registrar.advertisement.towards(gateway), ColonyLinks::execute)
                    .thenCompose(this::register)
                    .whenComplete((done, thrown) -> onAnswer(now, thrown));
        }
    }

    synchronized void renewSoon() {
        stale = true;
    }

    private CompletableFuture<@Nullable Void> register(Address own) {
        synchronized (this) {
            advertised = own;
        }
        Duration timeout = Collections.max(List.of(registrar.interval, LEAST_TIMEOUT));
        return send(own, registrar.registration(own), timeout);
    }

    private CompletableFuture<@Nullable Void> send(Address own, HiveRequest request, Duration timeout) {
        // The id holds both addresses, so replicas that share a key and a millisecond still sign different frames.
        return registrar
                .links
                .call(
                        channel,
                        HiveRequest.SERVLET,
                        own + " to " + gateway,
                        HiveRequest.class,
                        request,
                        HiveRequest.Reply.class,
                        timeout)
                .thenAccept(reply -> registrar.links.require(reply.status(), reply.reason()));
    }

    private synchronized void onAnswer(long sentAt, @Nullable Throwable thrown) {
        String problem =
                thrown == null ? null : String.valueOf(Futures.unwrap(thrown).getMessage());
        if (problem == null && !registered) {
            LOG.info("Registered with gateway {} as {}", gateway, advertised);
            Transitions.emit(trace, "hive_registered");
        } else if (problem != null && !ended) {
            LOG.atLevel(problem.equals(failure) ? Level.DEBUG : Level.WARN)
                    .log("Cannot register with gateway {}; still trying. {}", gateway, problem);
        }
        if (problem != null && failure == null && !ended) {
            Transitions.emit(trace, "hive_registration_failed");
        }
        registered = problem == null;
        failure = problem;
        failures = registered ? 0 : Math.min(failures + 1, 10);
        long interval = registrar.interval.toNanos();
        dueAt = registered
                ? sentAt + interval
                : registrar.nanoClock.getAsLong()
                        + Math.min(interval, Math.min(LAST_RETRY_NANOS, FIRST_RETRY_NANOS << (failures - 1)));
    }

    /** Deregisters once any request under way has ended, and closes the channel within {@code timeout}. */
    synchronized CompletableFuture<?> end(Duration timeout) {
        ended = true;
        return pending.handle((done, thrown) -> advertisedIfConnected())
                .thenCompose(own -> own.map(
                                address -> send(address, new HiveRequest.Deregister(ColonyUrns.hive(address)), timeout)
                                        .thenRun(() -> Transitions.emit(trace, "hive_deregistered")))
                        .orElseGet(() -> CompletableFuture.completedFuture(null)))
                .orTimeout(timeout.toNanos(), TimeUnit.NANOSECONDS)
                .handle((done, thrown) -> channel.close())
                .thenCompose(closed -> closed);
    }

    private synchronized Optional<Address> advertisedIfConnected() {
        return channel.connections() > 0 ? Optional.ofNullable(advertised) : Optional.empty();
    }

    @Override
    public String address() {
        return gateway.toString();
    }

    @Override
    public synchronized boolean isRegistered() {
        return registered;
    }

    @Override
    public synchronized Optional<String> failure() {
        return Optional.ofNullable(failure);
    }
}
