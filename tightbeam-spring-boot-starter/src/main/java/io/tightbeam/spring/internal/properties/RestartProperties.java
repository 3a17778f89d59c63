package io.tightbeam.spring.internal.properties;

import io.tightbeam.transport.RestartPolicy;
import java.time.Duration;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.springframework.boot.context.properties.ConfigurationPropertiesSource;
import org.springframework.boot.context.properties.bind.DefaultValue;

/**
 * A built-in restart policy.
 *
 * @param policy How the delay grows between attempts. By default nothing is tried again.
 * @param maxRetries Attempts after the first.
 * @param delay Wait before the first retry.
 * @param maxDelay Longest wait of the exponential policy.
 */
@ConfigurationPropertiesSource
public record RestartProperties(
        @Nullable Policy policy,
        @DefaultValue("3") int maxRetries,
        @DefaultValue("100ms") Duration delay,
        @DefaultValue("5s") Duration maxDelay) {
    /** The kinds of policy. */
    public enum Policy {
        /** Never tries again. */
        NONE,
        /** Waits 1, 2, 3… times the delay. */
        LINEAR,
        /** Waits up to 1, 2, 4… times the delay, with jitter. */
        EXPONENTIAL
    }

    public Optional<RestartPolicy> toPolicy() {
        if (policy == null) {
            throw new IllegalArgumentException("policy is not set; it is none, linear or exponential");
        }
        return switch (policy) {
            case NONE -> Optional.empty();
            case LINEAR -> Optional.of(RestartPolicy.linear(maxRetries, delay));
            case EXPONENTIAL -> Optional.of(RestartPolicy.exponential(maxRetries, delay, maxDelay));
        };
    }
}
