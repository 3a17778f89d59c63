package io.tightbeam.transport.internal.wire;

import java.util.concurrent.Executor;
import java.util.concurrent.Future;

/** The one thread on which a link and everything above it runs, and that thread's clock. */
public interface Loop extends Executor {
    boolean inLoop();

    long nanoTime();

    /** Runs {@code task} on the loop after a delay, unless the future is cancelled first. */
    Future<?> schedule(Runnable task, long delayNanos);
}
