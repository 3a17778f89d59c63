package io.tightbeam.spring.internal.properties;

import io.tightbeam.transport.GatePolicy;
import io.tightbeam.transport.RateLimitGate;
import java.time.Duration;
import org.jspecify.annotations.Nullable;
import org.springframework.boot.context.properties.ConfigurationPropertiesSource;
import org.springframework.boot.context.properties.bind.DefaultValue;

/**
 * A rate beyond which calls get {@code busy}.
 *
 * @param calls Calls allowed in each period. Further ones get busy.
 * @param period Time over which the allowance refills.
 * @param perPeer Whether each IP address has an allowance of its own.
 */
@ConfigurationPropertiesSource
public record RateLimitProperties(
        @Nullable Integer calls,
        @DefaultValue("1s") Duration period,
        @DefaultValue("false") boolean perPeer) {
    public GatePolicy toGate() {
        if (calls == null) {
            throw new IllegalArgumentException("calls is not set");
        }
        return perPeer ? RateLimitGate.perPeer(calls, period) : RateLimitGate.of(calls, period);
    }
}
