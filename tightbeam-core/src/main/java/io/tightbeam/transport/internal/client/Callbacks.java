package io.tightbeam.transport.internal.client;

import io.tightbeam.frame.Priority;
import io.tightbeam.internal.util.Threads;
import io.tightbeam.transport.internal.priority.PriorityExecutor;
import java.util.concurrent.ForkJoinPool;
import java.util.concurrent.TimeUnit;

/** The threads on which clients' futures complete, so that code attached to them may block. */
final class Callbacks {
    private static final int MAX_THREADS = 512;
    private static final int MAX_OVERFLOW_THREADS = 8192;

    /** Has no queue, since a queued task could be the very one that the running callbacks are waiting for. */
    private static final PriorityExecutor USUAL =
            new PriorityExecutor(Threads.daemons("tightbeam-callback"), MAX_THREADS, 0);

    /** Takes the rest, and adds a thread for each one that blocks on a future. Calls under way bound its queue. */
    private static final ForkJoinPool OVERFLOW = new ForkJoinPool(
            Math.max(4, Runtime.getRuntime().availableProcessors()),
            ForkJoinPool.defaultForkJoinWorkerThreadFactory,
            null,
            true,
            0,
            MAX_OVERFLOW_THREADS,
            1,
            pool -> true,
            30,
            TimeUnit.SECONDS);

    private Callbacks() {}

    static void execute(Runnable task) {
        if (!USUAL.offer(Priority.NORMAL, task)) {
            OVERFLOW.execute(task);
        }
    }
}
