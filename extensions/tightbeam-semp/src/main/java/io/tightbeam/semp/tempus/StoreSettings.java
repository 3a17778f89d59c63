package io.tightbeam.semp.tempus;

import io.tightbeam.transport.internal.support.Checks;
import java.time.Duration;

/**
 * The size and pace of one store.
 *
 * @param capacity how many peers it holds, from 1 to 256
 * @param shuffleLength how many it trades in a shuffle, from 1 to 64 and at most the capacity
 * @param interval the time between its shuffles
 */
public record StoreSettings(int capacity, int shuffleLength, Duration interval) {
    static final int MAX_SHUFFLE_LENGTH = 64;

    private static final int MAX_CAPACITY = 256;

    public StoreSettings {
        Checks.range("capacity", capacity, 1, MAX_CAPACITY);
        Checks.range("shuffleLength", shuffleLength, 1, Math.min(capacity, MAX_SHUFFLE_LENGTH));
        Checks.positive("interval", interval);
    }

    /** Returns 20 and 8, every 5 s for edges. Every node calls on the few bridges and sentinels, so theirs are 15 and 60 s. */
    public static StoreSettings defaults(PeerType type) {
        int seconds = switch (type) {
            case EDGE -> 5;
            case BRIDGE -> 15;
            case SENTINEL -> 60;
        };
        return new StoreSettings(20, 8, Duration.ofSeconds(seconds));
    }
}
