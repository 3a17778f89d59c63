package io.tightbeam.speed.internal.node;

import io.tightbeam.frame.Priority;
import io.tightbeam.internal.util.MemoryBudget;
import io.tightbeam.speed.SpeedException;
import io.tightbeam.speed.internal.format.Envelope;
import io.tightbeam.speed.internal.format.Json;
import io.tightbeam.speed.internal.format.Payload;
import io.tightbeam.transport.Deadline;
import io.tightbeam.transport.internal.priority.PriorityExecutor;
import java.time.Duration;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.Future;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/** Finds the service for each call that arrives, and sees that the call ends in time. */
final class Requests {
    private final Node node;
    private final NodeSettings settings;
    private final Post post;
    private final ScheduledExecutorService timer;
    private final PriorityExecutor workers;
    private final MemoryBudget memory;
    private final Map<Key, Request> active = new ConcurrentHashMap<>();
    private volatile boolean draining;

    private record Key(String caller, String id) {}

    Requests(Node node, Post post, ScheduledExecutorService timer) {
        this.node = node;
        this.settings = node.settings();
        this.post = post;
        this.timer = timer;
        this.workers =
                new PriorityExecutor(settings.workers("services"), settings.maxThreads(), settings.queueCapacity());
        // Parsed JSON can be many times its text.
        this.memory = new MemoryBudget(
                Math.max(
                        Runtime.getRuntime().maxMemory() / 32,
                        2L * settings.terms().maxPayload()),
                null);
    }

    /** Runs on the protocol thread. */
    void accept(String caller, String id, Payload payload, Envelope envelope) {
        String name = payload.text("service");
        Endpoint endpoint = node.endpoints().get(name);
        Request request = new Request(caller, id, payload, deadline(endpoint, payload, envelope), post);
        Key key = new Key(caller, id);
        if (active.putIfAbsent(key, request) != null) {
            // An answer would be taken for that of the first request, which gets its own.
            return;
        }
        request.ended.thenRun(() -> active.remove(key));
        if (endpoint == null || draining) {
            request.answer(Payload.error(
                    SpeedException.Code.SERVICE_NOT_FOUND,
                    "Node '" + settings.name() + (draining ? "' is leaving" : "' has no service '" + name + "'")));
        } else if (endpoint instanceof Service service
                && service.callers() != null
                && !service.callers().contains(caller)) {
            request.answer(Payload.error(
                    SpeedException.Code.ACCESS_DENIED, "Service '" + name + "' does not allow '" + caller + "'"));
        } else if (request.deadline().isExpired()) {
            request.answer(Payload.error(SpeedException.Code.TIMEOUT, "Time ran out before the call was read"));
        } else {
            run(name, endpoint, request, envelope.payload().length);
        }
    }

    private Deadline deadline(@Nullable Endpoint endpoint, Payload payload, Envelope envelope) {
        Duration limit = endpoint instanceof Endpoint.Own own ? own.defaultTimeout() : settings.serviceTimeout();
        long stated = Json.number(payload.json(), Payload.TIMEOUT, 0);
        if (stated == 0) {
            return Deadline.after(limit);
        }
        Duration left = Duration.ofMillis(stated - Math.max(0, settings.clock().millis() - envelope.timestamp()));
        return Deadline.after(endpoint instanceof Endpoint.Own || left.compareTo(limit) < 0 ? left : limit);
    }

    private void run(String name, Endpoint endpoint, Request request, int size) {
        Future<?> alarm = timer.schedule(
                () -> request.abandon(
                        Payload.error(SpeedException.Code.TIMEOUT, "Service '" + name + "' ran out of time")),
                request.deadline().remaining().toNanos(),
                TimeUnit.NANOSECONDS);
        request.ended.thenRun(() -> alarm.cancel(false));
        if (endpoint instanceof Endpoint.Own own) {
            own.accept(request);
        } else if (!queue(name, (Service) endpoint, request, size)) {
            request.answer(Payload.error(
                    SpeedException.Code.INTERNAL_ERROR,
                    "Node '" + settings.name() + "' is busy; the service did not run"));
        }
    }

    private boolean queue(String name, Service service, Request request, int size) {
        if (!memory.tryReserve(size)) {
            return false;
        }
        boolean queued = workers.offer(Priority.NORMAL, () -> {
            try {
                service.run(name, request);
            } finally {
                memory.release(size);
            }
        });
        if (!queued) {
            memory.release(size);
        }
        return queued;
    }

    void cancel(String caller, String id) {
        Request request = active.get(new Key(caller, id));
        if (request != null) {
            request.abandon(null);
        }
    }

    /** Refuses further calls, and completes once those under way have ended. */
    CompletableFuture<?> drain() {
        draining = true;
        return CompletableFuture.allOf(
                active.values().stream().map(request -> request.ended).toArray(CompletableFuture<?>[]::new));
    }

    /** Their callers learn of it when the node's entry goes. */
    void close() {
        workers.close();
        active.values().forEach(request -> request.abandon(null));
    }
}
