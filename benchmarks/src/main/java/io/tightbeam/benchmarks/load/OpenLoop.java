package io.tightbeam.benchmarks.load;

import java.time.Duration;
import java.util.Objects;
import java.util.concurrent.ArrayBlockingQueue;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicReference;
import java.util.concurrent.locks.LockSupport;
import org.HdrHistogram.ConcurrentHistogram;
import org.HdrHistogram.Histogram;
import org.jspecify.annotations.Nullable;

/** Offers work at a fixed rate. Each latency counts from when the operation was due, so no stall goes unrecorded. */
public final class OpenLoop {
    private OpenLoop() {}

    /** Returns the latencies in nanoseconds. */
    public static Histogram run(Work work, int lanes, double rate, Duration time) throws InterruptedException {
        Histogram latencies = new ConcurrentHistogram(TimeUnit.MINUTES.toNanos(5), 3);
        AtomicReference<@Nullable Throwable> failure = new AtomicReference<>();
        BlockingQueue<Integer> free = new ArrayBlockingQueue<>(lanes);
        for (int lane = 0; lane < lanes; lane++) {
            free.add(lane);
        }
        long start = System.nanoTime();
        long count = (long) (rate * time.toNanos() / 1e9);
        for (long i = 0; i < count; i++) {
            long due = start + (long) (i * 1e9 / rate);
            for (long wait = due - System.nanoTime(); wait > 0; wait = due - System.nanoTime()) {
                LockSupport.parkNanos(wait);
            }
            Integer lane = take(free);
            work.start(lane, fault -> {
                latencies.recordValue(System.nanoTime() - due);
                if (fault != null) {
                    failure.set(fault);
                }
                free.add(lane);
            });
        }
        for (int lane = 0; lane < lanes; lane++) {
            take(free);
        }
        if (failure.get() != null) {
            throw new IllegalStateException("An operation failed", failure.get());
        }
        return latencies;
    }

    private static Integer take(BlockingQueue<Integer> free) throws InterruptedException {
        return Objects.requireNonNull(free.poll(60, TimeUnit.SECONDS), "An operation never ended");
    }
}
