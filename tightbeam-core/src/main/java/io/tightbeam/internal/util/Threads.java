package io.tightbeam.internal.util;

import java.util.concurrent.ThreadFactory;
import java.util.concurrent.atomic.AtomicInteger;

/** Makes the runtime's threads. */
public final class Threads {
    private Threads() {}

    /** Returns a factory of daemon threads named {@code prefix-1}, {@code prefix-2} and so on. They have this
     * thread's context class loader, and not that of whoever first needs one. */
    public static ThreadFactory daemons(String prefix) {
        ClassLoader loader = Thread.currentThread().getContextClassLoader();
        AtomicInteger count = new AtomicInteger();
        return task -> {
            Thread thread = new Thread(null, task, prefix + "-" + count.incrementAndGet(), 0, false);
            thread.setDaemon(true);
            thread.setContextClassLoader(loader);
            return thread;
        };
    }
}
