package io.tightbeam.transport.internal.wire;

import java.time.Duration;

/**
 * What peers of a dialect put up with.
 *
 * @param multiplexesInCleartext whether clients do so unless told otherwise
 * @param cancelsPerConnection how many calls may be cancelled before the connection must be replaced
 * @param singleFlightIdle how long a connection that cannot ping may lie unused
 */
public record PeerLimits(
        boolean multiplexesInCleartext, int maxFrameSize, long cancelsPerConnection, Duration singleFlightIdle) {
    public static final PeerLimits STANDARD =
            new PeerLimits(true, Integer.MAX_VALUE, Long.MAX_VALUE, Duration.ofDays(365));
}
