package io.tightbeam.transport.internal.priority;

import io.tightbeam.frame.Priority;
import io.tightbeam.internal.util.ThreadState;
import java.util.ArrayDeque;
import java.util.HashSet;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ThreadFactory;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * A bounded thread pool with a bounded priority queue.
 *
 * <p>At most one thread is being woken at a time, and it wakes the next only if work is left. A burst of quick tasks
 * thus costs a wake-up or two rather than one each, while tasks that block still fan out to all threads.
 */
public final class PriorityExecutor implements TaskQueue {
    private static final Logger LOG = LoggerFactory.getLogger(PriorityExecutor.class);
    private static final long IDLE_NANOS = TimeUnit.SECONDS.toNanos(30);

    /** In a smaller pool, a thread that is kept free is too great a part of it. */
    private static final int FEWEST_TO_SHARE = 4;

    /** The pool that the current thread belongs to. */
    private static final ThreadLocal<@Nullable PriorityExecutor> OWNER = new ThreadLocal<>();

    private final ThreadFactory factory;
    private final int maxThreads;
    private final int capacity;

    private final Object lock = new Object();
    private final SharedLanes queue = new SharedLanes();
    private final Set<Runner> runners = new HashSet<>();
    private final ArrayDeque<Runner> parked = new ArrayDeque<>();
    private int running;
    private boolean waking;
    private boolean closed;
    private @Nullable CompletableFuture<@Nullable Void> idle;

    /** Creates a pool that takes {@code capacity} tasks beyond the {@code maxThreads} it can run. */
    public PriorityExecutor(ThreadFactory factory, int maxThreads, int capacity) {
        this.factory = factory;
        this.maxThreads = maxThreads;
        this.capacity = capacity;
    }

    @Override
    public boolean offer(Priority priority, Runnable task) {
        return add(null, priority, task, capacity);
    }

    @Override
    public boolean offerAdmitted(Priority priority, Runnable task) {
        return add(null, priority, task, Integer.MAX_VALUE);
    }

    @Override
    public boolean ownsCurrentThread() {
        return equals(OWNER.get());
    }

    @Override
    public TaskQueue share() {
        return maxThreads < FEWEST_TO_SHARE ? this : new ShareQueue();
    }

    private boolean add(SharedLanes.@Nullable Share share, Priority priority, Runnable task, int limit) {
        Runner next;
        synchronized (lock) {
            if (closed || !queue.tryAdd(share, priority, task, limit, maxThreads - running)) {
                return false;
            }
            next = nextToWake();
        }
        wake(next);
        return true;
    }

    /** Returns how many tasks wait for a thread. */
    public int queued() {
        synchronized (lock) {
            return queue.size();
        }
    }

    public boolean isClosed() {
        synchronized (lock) {
            return closed;
        }
    }

    /** Completes when no task is queued or running. */
    public CompletableFuture<@Nullable Void> whenIdle() {
        synchronized (lock) {
            if (running == 0 && queue.size() == 0) {
                return CompletableFuture.completedFuture(null);
            }
            if (idle == null) {
                idle = new CompletableFuture<>();
            }
            return idle;
        }
    }

    /** Refuses further tasks. Those already taken still run, and then the threads end. */
    public void close() {
        synchronized (lock) {
            closed = true;
            parked.forEach(runner -> LockSupport.unpark(runner.thread));
        }
    }

    /** Interrupts the tasks that are running. */
    public void interrupt() {
        synchronized (lock) {
            runners.stream().filter(runner -> runner.current != null).forEach(runner -> runner.thread.interrupt());
        }
    }

    private @Nullable Runner nextToWake() {
        if (waking || !queue.hasWork(maxThreads - running)) {
            return null;
        }
        Runner runner = parked.pollLast();
        if (runner == null && runners.size() < maxThreads) {
            runner = new Runner();
            runners.add(runner);
        }
        if (runner != null) {
            runner.woken = true;
            waking = true;
        }
        return runner;
    }

    private void wake(@Nullable Runner runner) {
        if (runner == null) {
            return;
        }
        if (runner.started) {
            LockSupport.unpark(runner.thread);
            return;
        }
        runner.started = true;
        try {
            runner.thread.start();
        } catch (OutOfMemoryError e) {
            // The system has no thread to give. The task stays queued for a running thread or the next attempt.
            synchronized (lock) {
                runners.remove(runner);
                waking = false;
            }
            LOG.error("Could not start a thread", e);
        }
    }

    private final class ShareQueue implements TaskQueue {
        private final SharedLanes.Share share = new SharedLanes.Share();

        @Override
        public boolean offer(Priority priority, Runnable task) {
            return add(share, priority, task, capacity);
        }

        @Override
        public boolean offerAdmitted(Priority priority, Runnable task) {
            return add(share, priority, task, Integer.MAX_VALUE);
        }

        @Override
        public boolean ownsCurrentThread() {
            return PriorityExecutor.this.ownsCurrentThread();
        }

        @Override
        public TaskQueue share() {
            return this;
        }
    }

    private final class Runner implements Runnable {
        final Thread thread = factory.newThread(this);
        volatile boolean woken;
        boolean started;

        @Nullable
        Runnable current;

        @Override
        public void run() {
            OWNER.set(PriorityExecutor.this);
            do {
                while (runNext()) {
                    // An interrupt was meant for the task that has just ended.
                    Thread.interrupted();
                }
            } while (awaitWork());
        }

        /** Runs one task, or joins the parked runners if there is none. */
        private boolean runNext() {
            Runnable task;
            Runner next;
            CompletableFuture<@Nullable Void> nowIdle = null;
            synchronized (lock) {
                if (woken) {
                    woken = false;
                    waking = false;
                }
                if (current != null) {
                    queue.onFinished(current);
                    running--;
                }
                task = queue.poll(maxThreads - running);
                running += task != null ? 1 : 0;
                current = task;
                if (task == null) {
                    parked.add(this);
                    if (running == 0) {
                        nowIdle = idle;
                        idle = null;
                    }
                }
                next = nextToWake();
            }
            wake(next);
            if (nowIdle != null) {
                nowIdle.complete(null);
            }
            if (task == null) {
                return false;
            }
            try {
                task.run();
            } catch (Throwable e) {
                LOG.error("A task failed", e);
            }
            ThreadState.clearLogContext();
            return true;
        }

        private boolean awaitWork() {
            long until = System.nanoTime() + IDLE_NANOS;
            while (!woken) {
                long left = until - System.nanoTime();
                if (left <= 0 || isClosed()) {
                    synchronized (lock) {
                        if (!woken) {
                            parked.remove(this);
                            runners.remove(this);
                            return false;
                        }
                    }
                } else {
                    Thread.interrupted();
                    LockSupport.parkNanos(this, left);
                }
            }
            return true;
        }
    }
}
