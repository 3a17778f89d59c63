package io.tightbeam.speed.internal.node;

import static java.util.Objects.requireNonNull;

import io.tightbeam.frame.Priority;
import io.tightbeam.internal.util.Futures;
import io.tightbeam.speed.SpeedException;
import io.tightbeam.speed.internal.format.Entry;
import io.tightbeam.speed.internal.format.EnvelopeType;
import io.tightbeam.speed.internal.format.Payload;
import io.tightbeam.transport.internal.priority.PriorityExecutor;
import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.Future;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** The calls that this node has made and that await their answers. */
public final class Calls {
    public static final int MAX_PENDING = 16_384;

    private final NodeSettings settings;
    private final Lease lease;
    private final Registry registry;
    private final Post post;
    private final ScheduledExecutorService timer;
    private final PriorityExecutor callbacks;
    private final Map<String, Pending> pending = new ConcurrentHashMap<>();
    private final AtomicLong count = new AtomicLong();
    private volatile boolean closed;

    private record Callee(String name, String instance) {}

    private record Pending(Callee callee, CompletableFuture<Payload> answer) {}

    Calls(NodeSettings settings, Lease lease, Registry registry, Post post, ScheduledExecutorService timer) {
        this.settings = settings;
        this.lease = lease;
        this.registry = registry;
        this.post = post;
        this.timer = timer;
        this.callbacks = new PriorityExecutor(settings.workers("callbacks"), settings.maxThreads(), MAX_PENDING);
    }

    /**
     * Sends a request. The future completes on one of the node's own threads, by the timeout at the latest.
     *
     * @throws SpeedException if it was not sent
     */
    public CompletableFuture<Payload> send(String peer, EnvelopeType type, Payload request, Duration timeout) {
        Entry entry = post.reach(peer, type);
        if (pending.size() >= MAX_PENDING) {
            throw new SpeedException(SpeedException.Code.BUSY, MAX_PENDING + " calls already await their answers");
        }
        lease.expectAnswers(peer, registry::hasSeen);
        String id = lease.instance + "-" + count.incrementAndGet();
        request.with(Payload.REQUEST_ID, id).with("caller", settings.name()).with(Payload.INSTANCE, entry.instance());
        // Rounded up twice over, as timestamps are whole milliseconds, so that the callee never gives up first.
        request.json().put(Payload.TIMEOUT, timeout.toMillis() + 2);
        CompletableFuture<Payload> answer = new CompletableFuture<>();
        pending.put(id, new Pending(new Callee(peer, entry.instance()), answer));
        Future<?> alarm = timer.schedule(
                () -> fail(answer, SpeedException.Code.TIMEOUT, "Node '" + peer + "' did not answer within " + timeout),
                timeout.toNanos(),
                TimeUnit.NANOSECONDS);
        answer.whenComplete((result, failure) -> {
            pending.remove(id);
            alarm.cancel(false);
            if (answer.isCancelled()) {
                timer.execute(() ->
                        post.answer(peer, EnvelopeType.ERROR, Payload.empty().with(Payload.CANCELS, id)));
            }
        });
        try {
            post.send(entry, type, request);
        } catch (RuntimeException e) {
            answer.completeExceptionally(e);
            throw e;
        }
        if (closed) {
            close();
        }
        return answer;
    }

    /** Waits for an answer; an interrupt cancels the call and stays pending. */
    public static Payload await(CompletableFuture<Payload> answer) {
        try {
            return answer.get();
        } catch (InterruptedException e) {
            answer.cancel(false);
            Thread.currentThread().interrupt();
            throw new SpeedException(SpeedException.Code.TIMEOUT, "The caller was interrupted");
        } catch (ExecutionException e) {
            SpeedException failure = (SpeedException) requireNonNull(e.getCause());
            throw new SpeedException(failure.code(), failure.reason());
        }
    }

    /** Returns the result as a future on which an application's code may block. */
    public <R> CompletableFuture<@Nullable R> handOver(CompletableFuture<Payload> answer, Class<R> type) {
        CompletableFuture<@Nullable R> result = new CompletableFuture<>();
        Runnable settle = () -> {
            try {
                result.complete(answer.join().result(type));
            } catch (RuntimeException e) {
                result.completeExceptionally(Futures.unwrap(e));
            }
        };
        answer.whenComplete((payload, failure) -> {
            if (!callbacks.offer(Priority.NORMAL, settle)) {
                settle.run();
            }
        });
        result.whenComplete((value, failure) -> answer.cancel(false));
        return result;
    }

    /** An answer that comes late, or from another node than the one called, is dropped. */
    void answered(String sender, String id, Payload answer, boolean success) {
        Pending call = pending.get(id);
        if (call != null && call.callee().name().equals(sender)) {
            if (success) {
                call.answer().complete(answer);
            } else {
                call.answer().completeExceptionally(answer.toException());
            }
        }
    }

    /** Fails the calls to nodes that have gone, once {@code readLastAnswers} has read what those left behind. */
    void failLost(Consumer<String> readLastAnswers) throws IOException {
        if (!lease.isHeld()) {
            failAll();
        }
        for (Map.Entry<Callee, List<Pending>> group : pending.values().stream()
                .collect(Collectors.groupingBy(Pending::callee))
                .entrySet()) {
            Callee callee = group.getKey();
            Entry entry = registry.reread(callee.name());
            if (entry == null || !entry.instance().equals(callee.instance())) {
                readLastAnswers.accept(callee.name());
                String reason = "Node '" + callee.name() + "' left during the call";
                group.getValue().forEach(call -> fail(call.answer(), SpeedException.Code.NODE_UNAVAILABLE, reason));
            }
        }
    }

    private void failAll() {
        String reason = "This node left during the call";
        pending.values().forEach(call -> fail(call.answer(), SpeedException.Code.NODE_UNAVAILABLE, reason));
    }

    private static void fail(CompletableFuture<Payload> answer, SpeedException.Code code, String reason) {
        answer.completeExceptionally(new SpeedException(code, reason));
    }

    void close() {
        closed = true;
        failAll();
        callbacks.close();
    }
}
