package io.tightbeam.cluster;

import io.tightbeam.transport.CallException;
import java.time.Duration;
import java.util.Optional;

/** Hears what happens to a gateway's hives. Called concurrently, off the event loops; what it throws is logged. */
public interface ClusterListener {
    /** Why a hive's routes were removed. Later releases may add constants. */
    enum Departure {
        /** It deregistered. */
        LEFT,
        /** It failed too many heartbeats in a row. */
        FAILED_HEARTBEATS,
        /** It did not renew its registration in time. */
        LEASE_EXPIRED
    }

    /** Says that a heartbeat ended after {@code latency}; {@code failure} is empty if it was answered. */
    default void onHeartbeat(RegisteredHive hive, Duration latency, Optional<CallException> failure) {}

    /** Says that a hive has answered its first heartbeat and is given work. */
    default void onJoin(RegisteredHive hive) {}

    /** Says that a hive which had joined is gone. */
    default void onLeave(RegisteredHive hive, Departure why) {}
}
