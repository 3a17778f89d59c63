package io.tightbeam.transport;

import io.tightbeam.internal.util.MemoryBudget;
import io.tightbeam.transport.internal.handshake.Securer;
import io.tightbeam.transport.internal.spi.ChannelSettings;
import io.tightbeam.transport.internal.spi.Dialect;
import io.tightbeam.transport.internal.spi.ListenerSettings;
import java.time.Duration;

/** Transport settings for tests. */
public final class Settings {
    public static final Duration IDLE = Duration.ofMinutes(5);

    private Settings() {}

    public static ListenerSettings listener(Limits limits, MemoryBudget memory) {
        return new ListenerSettings(
                Dialect.STANDARD, Securer.cleartext(limits), limits, IDLE, 100, Duration.ofSeconds(30), memory);
    }

    public static ChannelSettings channel(boolean multiplexed, int maxConnections) {
        return channel(multiplexed, maxConnections, ChannelSettings.Resolver.SYSTEM, Duration.ofSeconds(30));
    }

    public static ChannelSettings channel(
            boolean multiplexed, int maxConnections, ChannelSettings.Resolver resolver, Duration refresh) {
        return new ChannelSettings(
                Dialect.STANDARD,
                Securer.cleartext(Limits.defaults()),
                Limits.defaults(),
                IDLE,
                maxConnections,
                Duration.ofSeconds(5),
                multiplexed,
                resolver,
                refresh);
    }
}
