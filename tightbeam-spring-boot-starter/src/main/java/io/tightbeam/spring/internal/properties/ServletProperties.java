package io.tightbeam.spring.internal.properties;

import org.jspecify.annotations.Nullable;

/**
 * Everything under {@code tightbeam.servlets.<name>}.
 *
 * @param port Port that serves this servlet alone, besides the server's. 0 picks a free one.
 * @param rateLimit Limit on calls to this servlet.
 * @param restart When the handler of an idempotent servlet runs again after a failure.
 */
public record ServletProperties(
        @Nullable Integer port,
        @Nullable RateLimitProperties rateLimit,
        @Nullable RestartProperties restart) {}
