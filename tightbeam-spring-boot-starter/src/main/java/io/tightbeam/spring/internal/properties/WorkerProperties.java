package io.tightbeam.spring.internal.properties;

import java.time.Duration;
import org.springframework.boot.context.properties.ConfigurationPropertiesSource;
import org.springframework.boot.context.properties.bind.DefaultValue;

/**
 * Everything under {@code tightbeam.workers.<name>}.
 *
 * @param queueCapacity Messages that may wait before further ones get busy.
 * @param timeout How long a call from outside a handler waits for the worker, and closing it does.
 */
@ConfigurationPropertiesSource
public record WorkerProperties(
        @DefaultValue("1024") int queueCapacity,
        @DefaultValue("30s") Duration timeout) {}
