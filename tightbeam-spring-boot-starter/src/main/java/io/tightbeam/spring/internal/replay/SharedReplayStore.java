package io.tightbeam.spring.internal.replay;

import io.tightbeam.internal.util.Checks;
import io.tightbeam.internal.util.Futures;
import io.tightbeam.internal.util.PeerText;
import io.tightbeam.internal.util.Threads;
import io.tightbeam.servlet.ReplayStore;
import io.tightbeam.spring.internal.Setup;
import io.tightbeam.spring.internal.SetupException;
import io.tightbeam.spring.internal.properties.Section;
import io.tightbeam.spring.internal.properties.ServerProperties;
import io.tightbeam.spring.internal.replay.Ledger.Claim;
import io.tightbeam.spring.internal.server.ServerLifecycle;
import java.time.Duration;
import java.time.Instant;
import java.util.Base64;
import java.util.Objects;
import java.util.Optional;
import java.util.Queue;
import java.util.UUID;
import java.util.concurrent.ArrayBlockingQueue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicReference;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.springframework.context.SmartLifecycle;
import org.springframework.core.NestedExceptionUtils;
import org.springframework.util.ClassUtils;

/**
 * Replay memory in a {@link Ledger}, with a bounded wait whatever the client's own timeouts are.
 *
 * <p>After a failure, frames are refused at once, so that an outage does not use up the handler threads. A watcher then
 * withdraws the claims whose frames were refused but which may have been entered, and only then lets frames through.
 */
public final class SharedReplayStore implements ReplayStore, SmartLifecycle {
    private static final Logger LOG = LoggerFactory.getLogger(SharedReplayStore.class);
    private static final Base64.Encoder TEXT = Base64.getUrlEncoder().withoutPadding();
    private static final int THREADS = 64;
    private static final int QUEUE = 16_384;
    private static final int DEFAULT_PER_SIGNER = 1_000_000;
    private static final Duration PROBE_INTERVAL = Duration.ofMillis(500);
    private static final Duration FIRST_CONNECTION = Duration.ofSeconds(5);

    /** A claim whose frame was refused, and the call that may yet enter it. */
    private record Doubt(Claim claim, Future<?> call) {}

    private final Ledger ledger;
    private final Duration timeout;
    private final ThreadPoolExecutor calls;
    private final Queue<Doubt> doubts = new ArrayBlockingQueue<>(THREADS + QUEUE);
    private final AtomicReference<@Nullable String> failure = new AtomicReference<>();
    private volatile @Nullable ScheduledExecutorService watcher;

    /** The watcher's last call. It makes no other until that has ended, so an outage does not pile them up. */
    private volatile Future<?> probing = CompletableFuture.completedFuture(null);

    SharedReplayStore(Ledger ledger, Duration timeout) {
        this.ledger = ledger;
        this.timeout = timeout;
        this.calls = new ThreadPoolExecutor(
                THREADS,
                THREADS,
                10,
                TimeUnit.SECONDS,
                new LinkedBlockingQueue<>(QUEUE),
                Threads.daemons("tightbeam-replay"));
        calls.allowCoreThreadTimeOut(true);
    }

    /** Returns a store on the application's Redis. */
    public static SharedReplayStore onRedis(Setup setup) {
        ServerProperties properties = setup.properties().server();
        Section section = new Section("tightbeam.server");
        Duration timeout = section.convert(
                "replay-timeout", properties.replayTimeout(), given -> Checks.positive("replayTimeout", given));
        int perSigner = section.convert(
                "replay-capacity",
                Objects.requireNonNullElse(properties.replayCapacity(), DEFAULT_PER_SIGNER),
                given -> Checks.range("capacity", given, 2, Integer.MAX_VALUE));
        boolean present = ClassUtils.isPresent(
                "org.springframework.data.redis.connection.RedisConnectionFactory",
                setup.beans().factory().getBeanClassLoader());
        Optional<Ledger> ledger = present
                ? RedisLedger.find(setup.beans().factory(), properties.replayKeyPrefix(), perSigner)
                : Optional.empty();
        return new SharedReplayStore(
                ledger.orElseThrow(
                        () -> new SetupException(
                                "tightbeam.server.replay-store is redis, but the application has no RedisConnectionFactory",
                                "Add the dependency org.springframework.boot:spring-boot-starter-data-redis, and set spring.data.redis.host")),
                timeout);
    }

    /** Returns why frames are being refused, if they are. It never waits. */
    public Optional<String> failure() {
        return Optional.ofNullable(failure.get());
    }

    @Override
    public Result remember(byte[] signer, byte[] frame, Instant until) {
        Futures.checkMayBlock("a handler thread to ask the replay store");
        failure().ifPresent(known -> {
            throw new IllegalStateException(known);
        });
        Claim claim =
                claim(TEXT.encodeToString(signer), TEXT.encodeToString(frame), Duration.between(Instant.now(), until));
        AtomicBoolean taken = new AtomicBoolean();
        Future<Result> call;
        try {
            call = calls.submit(() -> taken.compareAndSet(false, true) ? ledger.enter(claim) : Result.FULL);
        } catch (RejectedExecutionException e) {
            return Result.FULL;
        }
        try {
            return await(call, timeout);
        } catch (IllegalStateException e) {
            if (!taken.compareAndSet(false, true)) {
                doubts.offer(new Doubt(claim, call));
            }
            throw e;
        }
    }

    private static Claim claim(String signer, String frame, Duration lifetime) {
        return new Claim(signer, frame, UUID.randomUUID().toString(), lifetime);
    }

    private <T> T await(Future<T> call, Duration wait) {
        try {
            return call.get(wait.toNanos(), TimeUnit.NANOSECONDS);
        } catch (TimeoutException e) {
            throw fail("Redis did not answer within " + wait.toMillis() + " ms");
        } catch (ExecutionException e) {
            throw fail(
                    PeerText.clean(NestedExceptionUtils.getMostSpecificCause(e).toString()));
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
            throw new IllegalStateException("Interrupted while waiting for Redis", e);
        }
    }

    private IllegalStateException fail(String reason) {
        if (failure.getAndSet(reason) == null) {
            LOG.warn("Refusing frames that need a replay check: {}", reason);
        }
        return new IllegalStateException(reason);
    }

    /** The probe is a real write, since a Redis that is full or read-only still answers a ping. */
    private void probe(Duration wait) {
        if (!probing.isDone()) {
            return;
        }
        try {
            if (failure.get() != null) {
                ask(ledger::leaveReadOnlyNode, wait);
            }
            for (Doubt doubt = doubts.peek(); doubt != null; doubt = doubts.peek()) {
                if (!doubt.call().isDone()) {
                    return;
                }
                Claim claim = doubt.claim();
                ask(() -> ledger.withdraw(claim), wait);
                doubts.remove();
            }
            ask(() -> ledger.enter(claim("probe", UUID.randomUUID().toString(), PROBE_INTERVAL)), wait);
            if (doubts.isEmpty() && failure.getAndSet(null) != null) {
                LOG.info("The replay store can be reached again");
            }
        } catch (IllegalStateException | RejectedExecutionException e) {
            LOG.debug("The replay store is still failing: {}", e.toString());
        }
    }

    private void ask(Runnable task, Duration wait) {
        Future<?> call = calls.submit(task);
        probing = call;
        await(call, wait);
    }

    /** Connects before the server listens. An outage delays the start a little, and does not fail it. */
    @Override
    public void start() {
        probe(FIRST_CONNECTION);
        ScheduledExecutorService started =
                Executors.newSingleThreadScheduledExecutor(Threads.daemons("tightbeam-replay-watcher"));
        long interval = PROBE_INTERVAL.toMillis();
        started.scheduleWithFixedDelay(() -> probe(timeout), interval, interval, TimeUnit.MILLISECONDS);
        watcher = started;
    }

    @Override
    public void stop() {
        Optional.ofNullable(watcher).ifPresent(ExecutorService::shutdownNow);
        watcher = null;
    }

    @Override
    public boolean isRunning() {
        return watcher != null;
    }

    /** Between the connection factory, whose phase is 0, and the server. */
    @Override
    public int getPhase() {
        return ServerLifecycle.PHASE - 1;
    }
}
