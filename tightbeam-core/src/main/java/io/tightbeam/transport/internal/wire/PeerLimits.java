package io.tightbeam.transport.internal.wire;

import java.time.Duration;

/**
 * The sizes and timeouts that a dialect's peers accept.
 *
 * @param multiplexesInCleartext whether clients multiplex cleartext connections by default
 * @param cancelsPerConnection how many calls may be cancelled before the connection must be replaced
 * @param singleFlightIdle how long a connection that cannot ping may lie unused
 */
public record PeerLimits(
        boolean multiplexesInCleartext, int maxFrameSize, long cancelsPerConnection, Duration singleFlightIdle) {
    public static final PeerLimits STANDARD =
            new PeerLimits(true, Integer.MAX_VALUE, Long.MAX_VALUE, Duration.ofDays(365));
}
