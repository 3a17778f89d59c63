package io.tightbeam.internal.util;

import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.slf4j.MDC;

/**
 * What a shared thread had before it ran an application's code: its context class loader and its logging context.
 *
 * @param logContext null if it was empty
 */
public record ThreadState(
        @Nullable ClassLoader loader, @Nullable Map<String, String> logContext) {
    /** Gives this thread the application's class loader, and returns what to {@link #restore()} afterwards. */
    public static ThreadState enter(@Nullable ClassLoader application) {
        ThreadState before = new ThreadState(Thread.currentThread().getContextClassLoader(), MDC.getCopyOfContextMap());
        setLoader(application);
        return before;
    }

    public void restore() {
        setLoader(loader);
        if (logContext == null) {
            clearLogContext();
        } else {
            MDC.setContextMap(logContext);
        }
    }

    /** Empties this thread's logging context. Looking first is cheaper than clearing one that is empty. */
    public static void clearLogContext() {
        if (MDC.getCopyOfContextMap() != null) {
            MDC.clear();
        }
    }

    @SuppressWarnings("ReferenceEquality")
    private static void setLoader(@Nullable ClassLoader wanted) {
        Thread thread = Thread.currentThread();
        if (thread.getContextClassLoader() != wanted) {
            thread.setContextClassLoader(wanted);
        }
    }
}
