package io.tightbeam.speed.internal.node;

import io.tightbeam.internal.util.Futures;
import io.tightbeam.internal.util.Threads;
import io.tightbeam.speed.internal.format.InboxTerms;
import io.tightbeam.speed.internal.format.Sealer;
import java.nio.file.Path;
import java.time.Clock;
import java.time.Duration;
import java.util.Set;
import java.util.concurrent.ThreadFactory;

/** What a node was built with; its builder says what each part means. */
public record NodeSettings(
        String name,
        Path directory,
        Sealer sealer,
        Set<String> groups,
        boolean groupAccess,
        boolean watch,
        Duration pollInterval,
        Duration lease,
        InboxTerms terms,
        Duration maxAge,
        int maxAttempts,
        Duration sendTimeout,
        Duration deadline,
        Duration serviceTimeout,
        Duration drainTimeout,
        int maxThreads,
        int queueCapacity,
        Clock clock) {

    /** Returns a factory of threads on which an application's code may wait. */
    ThreadFactory workers(String job) {
        return Threads.daemons(threadName(job));
    }

    /** Returns a factory of threads that all calls depend on, so that an application's code may not wait there. */
    public ThreadFactory loops(String job) {
        return task -> new LoopThread(task, threadName(job));
    }

    private String threadName(String job) {
        return "speed-" + name + "-" + job;
    }

    private static final class LoopThread extends Thread implements Futures.EventLoopThread {
        LoopThread(Runnable task, String name) {
            super(null, task, name, 0, false);
            setDaemon(true);
        }
    }
}
