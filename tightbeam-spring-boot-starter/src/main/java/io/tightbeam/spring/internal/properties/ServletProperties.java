package io.tightbeam.spring.internal.properties;

import org.jspecify.annotations.Nullable;
import org.springframework.boot.context.properties.ConfigurationPropertiesSource;
import org.springframework.boot.context.properties.bind.DefaultValue;

/**
 * Everything under {@code tightbeam.servlets.<name>}.
 *
 * @param port Port that serves this servlet alone, besides the server's. 0 picks a free one.
 * @param rateLimit Limit on calls to this servlet.
 * @param restart When the handler of an idempotent servlet runs again after a failure.
 * @param replayChecked Whether to refuse stale and repeated frames even if they are unsigned, or the servlet is idempotent.
 */
@ConfigurationPropertiesSource
public record ServletProperties(
        @Nullable Integer port,
        @Nullable RateLimitProperties rateLimit,
        @Nullable RestartProperties restart,
        @DefaultValue("false") boolean replayChecked) {}
