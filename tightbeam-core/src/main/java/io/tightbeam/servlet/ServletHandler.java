package io.tightbeam.servlet;

import org.jspecify.annotations.Nullable;

/**
 * Answers a servlet's calls. Called concurrently.
 *
 * @param <Q> the request type
 * @param <R> the reply type, or a stage of it
 */
@FunctionalInterface
public interface ServletHandler<Q, R> {
    /**
     * Returns the reply, or null for none.
     *
     * @throws StatusException to refuse the call; anything else is logged and answers {@code failed}
     */
    @Nullable
    R handle(Q request, Exchange exchange) throws Exception;
}
