package io.tightbeam.transport.internal.priority;

import io.tightbeam.frame.Priority;
import java.util.concurrent.CompletableFuture;

/** Where tasks are handed to a pool of threads. Thread-safe. */
public interface TaskQueue {
    /** Queues {@code task}, or returns false if the queue is full or the pool closed. */
    boolean offer(Priority priority, Runnable task);

    /** Queues a task whatever the capacity, for callers that bound such tasks themselves. False if the pool is closed. */
    boolean offerAdmitted(Priority priority, Runnable task);

    /** Queues the next step of work that was admitted earlier. It runs even if the pool has closed, to end its call. */
    default void resume(Runnable step) {
        if (!offerAdmitted(Priority.CRITICAL, step)) {
            CompletableFuture.runAsync(step);
        }
    }

    boolean ownsCurrentThread();

    /** Returns a queue into the same pool whose tasks cannot take all its threads, or fill the queue for others. */
    TaskQueue share();
}
