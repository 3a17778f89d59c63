package io.tightbeam.transport.internal.streams;

import java.util.concurrent.Executor;
import java.util.concurrent.atomic.AtomicInteger;

/** Runs a task on an executor whenever it is asked to, but never twice at once; requests meanwhile merge into one. */
final class CoalescingTask implements Runnable {
    private final Executor executor;
    private final Runnable task;
    private final AtomicInteger requests = new AtomicInteger();

    CoalescingTask(Executor executor, Runnable task) {
        this.executor = executor;
        this.task = task;
    }

    void wake() {
        if (requests.getAndIncrement() == 0) {
            executor.execute(this);
        }
    }

    @Override
    public void run() {
        int seen = requests.get();
        while (seen > 0) {
            task.run();
            seen = requests.addAndGet(-seen);
        }
    }
}
