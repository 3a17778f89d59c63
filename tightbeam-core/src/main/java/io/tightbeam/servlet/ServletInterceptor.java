package io.tightbeam.servlet;

import java.util.concurrent.CompletionStage;
import org.jspecify.annotations.Nullable;

/**
 * Wraps handlers, after gates and receptors have passed. The first one added is the outermost.
 *
 * <p>Called concurrently, on the thread that will run the handler. Throwing, or failing the stage, is treated as the
 * handler doing so.
 */
@FunctionalInterface
public interface ServletInterceptor {
    /** The interceptors that follow, and the handler. */
    @FunctionalInterface
    interface Chain {
        /** Runs them on this thread. Their failure comes as a failed stage, never as a throw. */
        CompletionStage<@Nullable Object> proceed(Object request);
    }

    /** Returns a stage of the reply, usually that of {@code chain.proceed(request)}. */
    CompletionStage<@Nullable Object> intercept(Object request, Exchange exchange, Chain chain) throws Exception;

    /** Returns whether this is quick and never waits. Otherwise even non-blocking servlets leave the event loop. */
    default boolean isNonBlocking() {
        return false;
    }
}
