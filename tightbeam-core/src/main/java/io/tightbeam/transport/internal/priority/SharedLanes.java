package io.tightbeam.transport.internal.priority;

import io.tightbeam.frame.Priority;
import java.util.ArrayDeque;
import org.jspecify.annotations.Nullable;

/**
 * A pool's waiting tasks, some of which belong to shares. A share may start a task while it has fewer than nine threads for each
 * that is free. One that is stuck so leaves a tenth of the pool, and a second one a tenth of that. Not thread-safe.
 */
final class SharedLanes {
    private static final int RUNNING_PER_FREE = 9;

    static final class Share {
        /** The tasks that wait for this share's own threads, rather than for any. */
        private final PriorityLanes<Runnable> deferred = new PriorityLanes<>();

        private int running;

        private boolean mayRun(int free) {
            return running == 0 || (free > 1 && running < (long) RUNNING_PER_FREE * free);
        }
    }

    private record Shared(Share share, Priority priority, Runnable task) implements Runnable {
        @Override
        public void run() {
            task.run();
        }
    }

    private final PriorityLanes<Runnable> common = new PriorityLanes<>();
    private final ArrayDeque<Share> limited = new ArrayDeque<>(2);
    private int size;

    int size() {
        return size;
    }

    /** Adds a task unless {@code capacity} wait already, beyond those that the {@code free} threads are about to take. */
    boolean tryAdd(@Nullable Share share, Priority priority, Runnable task, int capacity, int free) {
        if (share != null && (share.deferred.size() > 0 || !share.mayRun(free))) {
            if (share.deferred.size() >= capacity) {
                return false;
            }
            defer(new Shared(share, priority, task));
        } else if (common.size() - capacity >= free) {
            return false;
        } else {
            common.add(priority, share == null ? task : new Shared(share, priority, task));
        }
        size++;
        return true;
    }

    private void defer(Shared task) {
        if (task.share.deferred.size() == 0) {
            limited.add(task.share);
        }
        task.share.deferred.add(task.priority, task);
    }

    /** Returns whether {@link #poll} is worth calling. */
    boolean hasWork(int free) {
        return common.size() > 0 || (!limited.isEmpty() && limited.stream().anyMatch(share -> share.mayRun(free)));
    }

    /** Returns the next task that may run, which must be given to {@link #onFinished} afterwards. */
    @Nullable
    Runnable poll(int free) {
        Runnable task = pollDeferred(free);
        while (task == null && common.size() > 0) {
            task = common.poll();
            if (task instanceof Shared shared && !shared.share.mayRun(free)) {
                defer(shared);
                task = null;
            }
        }
        if (task instanceof Shared shared) {
            shared.share.running++;
        }
        size -= task == null ? 0 : 1;
        return task;
    }

    private @Nullable Runnable pollDeferred(int free) {
        // The last free thread is for shares that have none, and their tasks are in the common lanes.
        for (int left = free > 1 || common.size() == 0 ? limited.size() : 0; left > 0; left--) {
            Share share = limited.remove();
            Runnable task = share.mayRun(free) ? share.deferred.poll() : null;
            if (share.deferred.size() > 0) {
                limited.add(share);
            }
            if (task != null) {
                return task;
            }
        }
        return null;
    }

    void onFinished(Runnable task) {
        if (task instanceof Shared shared) {
            shared.share.running--;
        }
    }
}
