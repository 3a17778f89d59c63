package io.tightbeam.system;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.tightbeam.system.ledger.Ledger.Answer;
import io.tightbeam.system.ledger.Ledger.Entry;
import io.tightbeam.system.ledger.Ledger.Query;
import io.tightbeam.transport.CallException;
import io.tightbeam.transport.Client;
import io.tightbeam.transport.ServletRef;
import io.tightbeam.transport.Status;
import java.time.Duration;
import java.util.List;
import java.util.Queue;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Function;

/** Calls at a steady rate, however slowly they are answered. */
final class Load implements AutoCloseable {
    // They differ, since two loads in step could each keep to one hive.
    private static final int BOOKING_RATE = 20;
    private static final int LOOKUP_RATE = 23;

    private static final int MAX_CALLS = 200_000;

    /** How one call ended; {@code hive} is who answered, or else why nobody did. */
    record Result(String id, Status status, String hive, Duration latency) {}

    private final ScheduledExecutorService timer = Executors.newSingleThreadScheduledExecutor();
    private final Queue<Result> results = new ConcurrentLinkedQueue<>();
    private final AtomicInteger sent = new AtomicInteger();
    private final Future<?> sending;
    private volatile long longestGap;
    private long lastSentAt = System.nanoTime();

    Load(int perSecond, Function<String, CompletableFuture<Answer>> call) {
        sending = timer.scheduleAtFixedRate(() -> send(call), 0, 1_000_000_000L / perSecond, TimeUnit.NANOSECONDS);
    }

    /** Signed, encrypted calls that must not run twice. */
    static Load bookings(Client client) {
        ServletRef<Entry, Answer> book = client.servlet("book", Entry.class, Answer.class);
        return new Load(BOOKING_RATE, id -> book.callAsync(new Entry(id)));
    }

    /** Calls to an idempotent servlet. */
    static Load lookups(Client client) {
        ServletRef<Query, Answer> lookup = client.servlet("lookup", Query.class, Answer.class);
        return new Load(LOOKUP_RATE, id -> lookup.callAsync(new Query(id, new byte[0])));
    }

    private void send(Function<String, CompletableFuture<Answer>> call) {
        assertThat(sent.get()).isLessThan(MAX_CALLS);
        String id = UUID.randomUUID().toString();
        long start = System.nanoTime();
        longestGap = Math.max(longestGap, start - lastSentAt);
        lastSentAt = start;
        CompletableFuture<Answer> reply = call.apply(id);
        sent.incrementAndGet();
        reply.whenComplete((answer, thrown) -> {
            Duration latency = Duration.ofNanos(System.nanoTime() - start);
            Throwable failure = thrown instanceof CompletionException ? thrown.getCause() : thrown;
            results.add(
                    failure == null
                            ? new Result(
                                    id,
                                    answer.id().equals(id) ? Status.ACCEPTED : Status.FAILED,
                                    answer.hive(),
                                    latency)
                            : new Result(
                                    id,
                                    failure instanceof CallException known ? known.status() : Status.FAILED,
                                    failure.toString(),
                                    latency));
        });
    }

    /** Returns the calls that have ended so far, in that order. */
    List<Result> results() {
        return List.copyOf(results);
    }

    /** Returns the longest time between two calls, which shows whether the machine itself stood still. */
    Duration longestGap() {
        return Duration.ofNanos(longestGap);
    }

    List<Result> failures() {
        return results.stream()
                .filter(result -> result.status() != Status.ACCEPTED)
                .toList();
    }

    /** Waits for that many more calls to end. */
    void awaitMore(int calls) {
        int wanted = results.size() + calls;
        await().atMost(App.PATIENCE).failFast(sending::isDone).until(() -> results.size() >= wanted);
    }

    /** Waits until each of the hives has answered another call. */
    void awaitAnswersFrom(List<App> hives) {
        int seen = results.size();
        List<String> names = hives.stream().map(hive -> hive.name).toList();
        await().atMost(App.PATIENCE)
                .untilAsserted(() -> assertThat(
                                results.stream().skip(seen).map(Result::hive).distinct())
                        .containsAll(names));
    }

    /** Stops calling, and waits for every call to end. */
    @Override
    public void close() throws InterruptedException, ExecutionException {
        if (sending.isDone() && !sending.isCancelled()) {
            sending.get();
        }
        timer.shutdown();
        assertThat(timer.awaitTermination(1, TimeUnit.MINUTES)).isTrue();
        await().atMost(App.PATIENCE).until(() -> results.size() == sent.get());
    }
}
