package io.tightbeam.cluster;

import static java.util.Objects.requireNonNull;

import io.tightbeam.cluster.RegisteredHive.State;
import io.tightbeam.colony.internal.ColonyLinks;
import io.tightbeam.colony.internal.Command;
import io.tightbeam.colony.internal.CommandReply;
import io.tightbeam.crypto.internal.requests.KeyUnavailableException;
import io.tightbeam.internal.util.Futures;
import io.tightbeam.servlet.BreakerState;
import io.tightbeam.servlet.internal.ColonyContext;
import io.tightbeam.transport.CallException;
import io.tightbeam.transport.Status;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import java.util.function.LongSupplier;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Sends heartbeats, and decides from them which hives get work. Its lock is taken before the registry's. */
final class Monitor {
    private static final Logger LOG = LoggerFactory.getLogger(Cluster.class);

    private final Heartbeats settings;
    private final LongSupplier nanoClock;
    private final ColonyContext context;
    private final ColonyLinks links;
    private final Registry registry;
    private final Announcer events;
    private final Pauses pauses;
    private final Map<Member, Watch> watches = new HashMap<>();
    private final ArrayDeque<Watch> due = new ArrayDeque<>();

    /** Heartbeats under way that have not yet been waited on for long; a silent hive soon gives its place up. */
    private int prompt;

    Monitor(ClusterBuilder builder, ColonyContext context, ColonyLinks links, Registry registry, Announcer events) {
        this.settings = builder.heartbeats;
        this.nanoClock = builder.nanoClock;
        this.context = context;
        this.links = links;
        this.registry = registry;
        this.events = events;
        this.pauses = new Pauses(builder.pauseClock);
    }

    /** Completes once the hive is known to answer: now if it has been doing so, and else after a heartbeat. */
    synchronized CompletableFuture<?> confirm(Member member) {
        Watch watch = watches.computeIfAbsent(member, Watch::new);
        if (member.state != State.JOINING && member.failures == 0 && member.breaker() == BreakerState.CLOSED) {
            return CompletableFuture.completedFuture(null);
        }
        CompletableFuture<?> answer = request(watch);
        sendDue();
        return answer;
    }

    void tick() {
        List<Member> silent = new ArrayList<>();
        synchronized (this) {
            long now = nanoClock.getAsLong();
            allowForPause();
            registry.expireLeases(now);
            watches.keySet().removeIf(member -> !member.equals(registry.find(member.address)));
            for (Watch watch : watches.values()) {
                review(watch, now);
                if (watch.member.state == State.SUSPECT && watch.sent && !watch.holdsPlace) {
                    silent.add(watch.member);
                }
            }
            sendDue();
        }
        silent.forEach(member -> member.movable.forEach(call -> call.moveOff(member)));
    }

    private void allowForPause() {
        long pause = pauses.poll();
        if (pause > 0) {
            registry.extendLeases(pause);
            long now = nanoClock.getAsLong();
            for (Watch watch : watches.values()) {
                watch.quietSince = now;
                watch.excused = watch.sent;
            }
        }
    }

    private void review(Watch watch, long now) {
        Member member = watch.member;
        long patience = settings.suspectAfter().toNanos();
        boolean heard = member.heard;
        member.heard = false;
        if (heard || (member.inFlight() == 0 && !watch.sent)) {
            watch.quietSince = now;
        }
        if (!watch.sent) {
            if (now - watch.sentAt >= settings.interval().toNanos()
                    || (now - watch.quietSince >= patience && member.failures == 0)) {
                request(watch);
            }
        } else if (now - watch.sentAt >= patience) {
            giveUpPlace(watch);
            if (now - watch.quietSince >= patience && member.state != State.JOINING && member.state != State.SUSPECT) {
                LOG.warn("Hive {} is not answering, so work goes elsewhere", member.address);
                member.state = State.SUSPECT;
            }
        }
    }

    private CompletableFuture<?> request(Watch watch) {
        if (watch.answer == null) {
            watch.answer = new CompletableFuture<>();
            due.add(watch);
        }
        return watch.answer;
    }

    private void sendDue() {
        while (prompt < settings.maxConcurrent() && !due.isEmpty()) {
            Watch watch = due.remove();
            watch.sent = true;
            watch.sentAt = nanoClock.getAsLong();
            watch.holdsPlace = true;
            watch.excused = pauses.isRecent();
            prompt++;
            send(watch.member, new Command.Heartbeat(Command.ClusterStatus.HEALTHY), CommandReply.Heartbeat.class)
                    .whenCompleteAsync((reply, thrown) -> onAnswer(watch, reply, thrown), ColonyLinks::execute);
        }
    }

    /** Sends a command. A refusal inside the reply fails it, as does a reply of another shape; only a heartbeat may be busy. */
    <R extends CommandReply> CompletableFuture<R> send(Member member, Command command, Class<R> shape) {
        String id = UUID.randomUUID().toString();
        return links.call(
                        member.own.channel,
                        Command.SERVLET,
                        id,
                        Command.class,
                        command,
                        CommandReply.class,
                        settings.timeout())
                .thenApply(reply -> {
                    if (!(reply instanceof CommandReply.Heartbeat && isBusy(reply))) {
                        links.require(reply.status(), reply.reason());
                    }
                    if (!shape.isInstance(reply)) {
                        throw new CallException(Status.INVALID, "The hive answered another command", false, null);
                    }
                    return shape.cast(reply);
                });
    }

    private boolean isBusy(CommandReply reply) {
        return reply.status().in(context.dialect()) == Status.BUSY;
    }

    private void onAnswer(Watch watch, CommandReply.@Nullable Heartbeat reply, @Nullable Throwable thrown) {
        Member member = watch.member;
        CallException failure = thrown == null ? null : (CallException) Futures.unwrap(thrown);
        CompletableFuture<@Nullable Void> answer;
        synchronized (this) {
            long now = nanoClock.getAsLong();
            allowForPause();
            Duration latency = Duration.ofNanos(now - watch.sentAt);
            answer = requireNonNull(watch.answer);
            watch.answer = null;
            watch.sent = false;
            watch.quietSince = now;
            giveUpPlace(watch);
            if (member.equals(registry.find(member.address))) {
                if (reply != null) {
                    onAlive(member, reply, latency);
                } else if (failure != null && failure.status() == Status.BUSY && member.state != State.JOINING) {
                    onOverloaded(member);
                } else if (member.state == State.JOINING
                        || !(watch.excused || KeyUnavailableException.caused(failure))) {
                    // A heartbeat that this gateway could not sign or wait for says nothing about a hive that has been
                    // answering.
                    onFailed(member, failure);
                }
                events.publish(listener -> listener.onHeartbeat(member, latency, Optional.ofNullable(failure)));
            }
            sendDue();
        }
        if (failure == null) {
            answer.complete(null);
        } else {
            answer.completeExceptionally(failure);
        }
    }

    private void onAlive(Member member, CommandReply.Heartbeat reply, Duration latency) {
        boolean joining = member.state == State.JOINING;
        member.utilization = Math.max(0, Math.min(10_000, reply.utilization()));
        member.instances = Math.max(0, reply.instances());
        member.latency = latency;
        member.failures = 0;
        member.state = isBusy(reply) ? State.BUSY : State.HEALTHY;
        member.own.breaker.reset();
        if (joining) {
            registry.admit(member);
        }
    }

    /** A hive that has no room even for a heartbeat is alive, and evicting it would fail the calls that fill it. */
    private static void onOverloaded(Member member) {
        member.utilization = 10_000;
        member.failures = 0;
        member.state = State.BUSY;
    }

    private void onFailed(Member member, @Nullable CallException failure) {
        int failures = member.failures + 1;
        member.failures = failures;
        if (member.state != State.JOINING) {
            LOG.warn(
                    "Hive {} failed heartbeat {} of {}: {}",
                    member.address,
                    failures,
                    settings.maxFailures(),
                    failure == null ? "" : failure.getMessage());
            member.state = State.SUSPECT;
        }
        if (member.state == State.JOINING || failures >= settings.maxFailures()) {
            registry.remove(member, ClusterListener.Departure.FAILED_HEARTBEATS);
        }
    }

    private void giveUpPlace(Watch watch) {
        if (watch.holdsPlace) {
            watch.holdsPlace = false;
            prompt--;
        }
    }

    private final class Watch {
        final Member member;

        /** Set from when a heartbeat falls due until it ends. */
        @Nullable
        CompletableFuture<@Nullable Void> answer;

        boolean sent;
        boolean holdsPlace;

        /** Whether the heartbeat under way met a pause of the gateway. */
        boolean excused;

        long sentAt = nanoClock.getAsLong();

        /** Since when the hive has owed an answer and given none. */
        long quietSince = sentAt;

        Watch(Member member) {
            this.member = member;
        }
    }
}
