package io.tightbeam.spring.internal.properties;

import java.time.Duration;
import org.springframework.boot.context.properties.bind.DefaultValue;

/**
 * A circuit breaker.
 *
 * @param failures Failures in a row that open the circuit breaker.
 * @param cooldown How long the breaker stays open before a trial call.
 */
public record BreakerProperties(
        @DefaultValue("3") int failures,
        @DefaultValue("30s") Duration cooldown) {}
