package io.tightbeam.transport.internal.spi;

import io.tightbeam.transport.Limits;
import io.tightbeam.transport.internal.handshake.Securer;
import java.net.InetAddress;
import java.net.UnknownHostException;
import java.time.Duration;
import java.util.List;

/**
 * How a channel makes and keeps its connections.
 *
 * @param refreshInterval how often names are looked up again while connected
 */
public record ChannelSettings(
        Dialect dialect,
        Securer securer,
        Limits limits,
        Duration idleTimeout,
        int maxConnections,
        Duration connectTimeout,
        boolean multiplexed,
        Resolver resolver,
        Duration refreshInterval) {

    /** Looks a host name up; it may block. */
    @FunctionalInterface
    public interface Resolver {
        Resolver SYSTEM = host -> List.of(InetAddress.getAllByName(host));

        List<InetAddress> resolve(String host) throws UnknownHostException;
    }
}
