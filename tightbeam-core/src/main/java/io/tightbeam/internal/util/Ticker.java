package io.tightbeam.internal.util;

import java.time.Duration;
import java.util.concurrent.Future;
import java.util.concurrent.ScheduledThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** One timer thread for the process's periodic checks, which must be quick. It ends when there are none. */
public final class Ticker {
    private static final Logger LOG = LoggerFactory.getLogger(Ticker.class);
    private static final ScheduledThreadPoolExecutor TIMER =
            new ScheduledThreadPoolExecutor(1, Threads.daemons("tightbeam-ticker"));

    static {
        TIMER.setRemoveOnCancelPolicy(true);
        TIMER.setKeepAliveTime(1, TimeUnit.SECONDS);
        TIMER.allowCoreThreadTimeOut(true);
    }

    private Ticker() {}

    /** Runs {@code check} now and then at each interval, until the future is cancelled. */
    public static Future<?> every(Duration interval, Runnable check) {
        Runnable guarded = () -> {
            try {
                check.run();
            } catch (RuntimeException e) {
                LOG.error("A periodic check failed", e);
            }
        };
        return TIMER.scheduleWithFixedDelay(guarded, 0, interval.toNanos(), TimeUnit.NANOSECONDS);
    }
}
