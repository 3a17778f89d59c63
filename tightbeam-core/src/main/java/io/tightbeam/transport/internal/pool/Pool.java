package io.tightbeam.transport.internal.pool;

import static java.util.Objects.requireNonNull;

import io.tightbeam.frame.internal.FrameAccess;
import io.tightbeam.internal.util.Futures;
import io.tightbeam.transport.HandshakeException;
import io.tightbeam.transport.Status;
import io.tightbeam.transport.internal.call.Address;
import io.tightbeam.transport.internal.call.CallChannel;
import io.tightbeam.transport.internal.call.OutboundCall;
import io.tightbeam.transport.internal.call.Outcome;
import io.tightbeam.transport.internal.session.ClientSession;
import io.tightbeam.transport.internal.spi.ChannelSettings;
import io.tightbeam.transport.internal.wire.Loop;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Future;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Keeps a connection to each server behind its addresses, and takes them in turn. To one server it opens a further connection
 * only when the others are full. It replaces those that are lost.
 *
 * <p>A call that finds room goes straight to its connection from the caller's thread. All else happens on one loop.
 */
public final class Pool implements CallChannel, ClientSession.Owner {
    private static final Logger LOG = LoggerFactory.getLogger(Pool.class);
    private static final int MAX_REROUTES = 5;
    private static final long FIRST_BACKOFF_NANOS = TimeUnit.MILLISECONDS.toNanos(20);
    private static final long MAX_BACKOFF_NANOS = TimeUnit.SECONDS.toNanos(1);
    private static final long WIDEN_NANOS = TimeUnit.MILLISECONDS.toNanos(250);
    private static final Outcome CLOSED = Outcome.refused(Status.UNAVAILABLE, "The client is closed");

    private final Dialer dialer;
    private final Loop loop;
    private final ChannelSettings settings;
    private final Destination destination;
    private final WaitingCalls waiting;
    private final Spread spread;
    private final AtomicInteger turn = new AtomicInteger();
    private final AtomicLong widenAt;
    private final AtomicBoolean reviewScheduled = new AtomicBoolean();
    private final CompletableFuture<@Nullable Void> stopped = new CompletableFuture<>();

    /** Every open connection, retired ones included. Replaced whole, on the loop. */
    private volatile List<Destination.Connected> connections = List.of();

    private volatile boolean draining;
    private volatile boolean closed;
    private volatile @Nullable Outcome lastFailure;
    /** Counts the demands to reconnect, so that a dial which began before one is known. */
    private final AtomicInteger era = new AtomicInteger();

    private boolean dialing;
    private int dialedInEra;
    private int failures;
    private @Nullable Future<?> backoff;
    private @Nullable Future<?> refresh;
    private @Nullable Future<?> widening;

    public Pool(List<Address> addresses, Dialer dialer, ChannelSettings settings) {
        this.dialer = dialer;
        this.loop = dialer.loop();
        this.settings = settings;
        this.destination = new Destination(addresses, dialer, settings);
        this.spread = new Spread(settings.maxConnections());
        this.widenAt = new AtomicLong(loop.nanoTime());
        this.waiting = new WaitingCalls(loop, this::review, this::whyStillWaiting);
    }

    @Override
    public void send(OutboundCall call) {
        if (draining) {
            call.complete(CLOSED, null, null);
        } else if (!waiting.isEmpty() || !trySubmit(call)) {
            waiting.add(call);
        }
        if (hasChoice()) {
            long now = loop.nanoTime();
            long due = widenAt.get();
            if (now - due >= 0 && !draining && widenAt.compareAndSet(due, now + WIDEN_NANOS)) {
                loop.execute(this::widen);
            }
        }
    }

    @Override
    public boolean hasChoice() {
        return destination.servers().size() > 1;
    }

    private boolean trySubmit(OutboundCall call) {
        List<Destination.Connected> open = connections;
        // Frames that were given an id keep to one connection, where they cannot overtake each other.
        boolean free = open.size() > 1
                && hasChoice()
                && (call.streams() != null || FrameAccess.get().hasFreshId(call.frame()));
        int first = free ? Math.floorMod(turn.getAndIncrement(), open.size()) : 0;
        for (int i = 0; call.preferred() != null && i < open.size(); i++) {
            first = open.get(i).session().peer().equals(call.preferred()) ? i : first;
        }
        boolean anyAnswers = false;
        for (int i = 0; i < open.size(); i++) {
            ClientSession session = open.get((first + i) % open.size()).session();
            if (!session.isSilent() && session.trySubmit(call)) {
                return true;
            }
            anyAnswers |= !session.isSilent() && !session.isRetired();
        }
        return !anyAnswers && open.stream().anyMatch(each -> each.session().trySubmit(call));
    }

    /** Connects to the servers that have no connection. Calls do not wait for these, and do not fail with them. */
    private void widen() {
        if (draining || (connections.isEmpty() && !dialing)) {
            return;
        }
        List<Destination.Target> taken = Stream.concat(
                        connections.stream()
                                .filter(each -> !each.session().isRetired())
                                .map(Destination.Connected::target),
                        Stream.ofNullable(dialing ? destination.trying() : null))
                .toList();
        int began = era.get();
        for (Destination.Target target : spread.begin(destination.servers(), taken, loop.nanoTime())) {
            destination
                    .connectTo(target, this)
                    .whenCompleteAsync(
                            (connected, failure) -> {
                                spread.end(target, connected != null, loop.nanoTime());
                                onDialEnded(connected, began);
                            },
                            loop);
        }
    }

    @Override
    public void reroute(OutboundCall call, String reason) {
        if (call.reroute() > MAX_REROUTES) {
            call.complete(Outcome.refused(Status.UNAVAILABLE, reason), null, null);
        } else {
            waiting.add(call);
        }
    }

    @Override
    public void onRoom() {
        if ((draining || !waiting.isEmpty()) && reviewScheduled.compareAndSet(false, true)) {
            loop.execute(() -> {
                reviewScheduled.set(false);
                review();
            });
        }
    }

    /** Places waiting calls, dials if some are left, and moves a shutdown along. */
    private void review() {
        if (closed) {
            waiting.failAll(CLOSED);
        }
        boolean needsMore = waiting.handOver(this::trySubmit);
        if (needsMore
                && !dialing
                && backoff == null
                && connections.size() + spread.dials() < settings.maxConnections()) {
            dialing = true;
            dialedInEra = era.get();
            destination.connect(this).whenCompleteAsync(this::onDialed, loop);
            // An address that accepts a connection and then says nothing must not keep calls from the others.
            cancel(widening);
            widening = loop.schedule(this::widen, WIDEN_NANOS);
        }
        if (closed) {
            connections.forEach(each -> each.session().close());
        } else if (draining && waiting.isEmpty()) {
            connections.stream()
                    .map(Destination.Connected::session)
                    .filter(ClientSession::isUnused)
                    .forEach(ClientSession::shutDown);
        }
        if (draining && waiting.isEmpty() && connections.isEmpty() && !stopped.isDone()) {
            cancel(backoff);
            cancel(refresh);
            cancel(widening);
            releaseIfDone();
            stopped.complete(null);
        }
    }

    private void onDialed(Destination.@Nullable Connected connected, @Nullable Throwable failure) {
        dialing = false;
        if (connected != null) {
            failures = 0;
        } else if (!stopped.isDone()) {
            onDialFailed(Futures.unwrap(requireNonNull(failure)));
        }
        onDialEnded(connected, dialedInEra);
        if (connected != null && hasChoice()) {
            widen();
        }
    }

    private void onDialEnded(Destination.@Nullable Connected connected, int began) {
        if (stopped.isDone()) {
            if (connected != null) {
                connected.session().close();
            }
            releaseIfDone();
            return;
        }
        if (connected != null) {
            lastFailure = null;
            connections =
                    Stream.concat(connections.stream(), Stream.of(connected)).toList();
            connected.session().whenClosed().thenRunAsync(() -> onClosed(connected), loop);
            if (began != era.get()) {
                connected.session().shutDown();
            }
            scheduleRefresh();
        }
        review();
    }

    private void releaseIfDone() {
        if (!dialing && spread.dials() == 0) {
            dialer.release();
        }
    }

    private void onDialFailed(Throwable cause) {
        String detail = cause.getMessage() != null
                ? cause.getMessage()
                : cause.getClass().getSimpleName();
        String reason = "Cannot connect to " + destination + ": " + detail;
        LOG.debug(reason);
        Outcome failure = new Outcome(statusOf(cause), reason, true, cause);
        lastFailure = failure;
        long longest = Math.min(MAX_BACKOFF_NANOS, FIRST_BACKOFF_NANOS << Math.min(failures++, 10));
        backoff = loop.schedule(
                () -> {
                    backoff = null;
                    review();
                },
                ThreadLocalRandom.current().nextLong(longest / 2, longest));
        if (connections.stream().allMatch(each -> each.session().isRetired())) {
            waiting.failAll(failure);
        }
    }

    private Outcome whyStillWaiting() {
        Outcome failure = lastFailure;
        return failure != null && connections.isEmpty()
                ? failure
                : Outcome.refused(Status.TIMEOUT, "The deadline passed while waiting for a connection");
    }

    private static Status statusOf(Throwable dialFailure) {
        if (!(dialFailure instanceof HandshakeException refusal)) {
            return Status.UNAVAILABLE;
        }
        return switch (refusal.failure()) {
            case CERTIFICATE_VALIDATION_FAILED, CERTIFICATE_REQUIRED -> Status.UNAUTHORIZED;
            case BUSY -> Status.BUSY;
            default -> Status.UNAVAILABLE;
        };
    }

    private void onClosed(Destination.Connected gone) {
        connections = connections.stream().filter(each -> !each.equals(gone)).toList();
        review();
    }

    private void scheduleRefresh() {
        if (refresh == null && !connections.isEmpty() && !draining) {
            refresh = loop.schedule(
                    () -> destination.lookUp().whenCompleteAsync((lookup, failure) -> onRefreshed(lookup), loop),
                    settings.refreshInterval().toNanos());
        }
    }

    /** Leaves the addresses that a name no longer stands for. A failed lookup proves nothing, so it changes nothing. */
    private void onRefreshed(Destination.@Nullable Lookup lookup) {
        refresh = null;
        if (lookup != null && lookup.failure() == null) {
            connections.stream()
                    .filter(each -> !lookup.targets().contains(each.target()))
                    .forEach(each -> each.session().shutDown());
        }
        scheduleRefresh();
    }

    private static void cancel(@Nullable Future<?> timer) {
        if (timer != null) {
            timer.cancel(false);
        }
    }

    @Override
    public void reconnect() {
        era.incrementAndGet();
        connections.forEach(each -> each.session().shutDown());
    }

    @Override
    public int connections() {
        return connections.size();
    }

    @Override
    public Optional<String> lastFailure() {
        return Optional.ofNullable(lastFailure).map(Outcome::reason);
    }

    @Override
    public CompletableFuture<@Nullable Void> drain() {
        draining = true;
        if (!stopped.isDone()) {
            loop.execute(this::review);
        }
        return stopped;
    }

    @Override
    public CompletableFuture<@Nullable Void> close() {
        closed = true;
        return drain();
    }
}
