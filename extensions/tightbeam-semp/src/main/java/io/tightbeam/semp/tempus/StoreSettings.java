package io.tightbeam.semp.tempus;

import io.tightbeam.internal.util.Checks;
import java.time.Duration;

/** The size and pace of one store. Immutable. */
public final class StoreSettings {
    static final int MAX_SHUFFLE_LENGTH = 64;
    private static final int MAX_CAPACITY = 256;

    private final int capacity;
    private final int shuffleLength;
    private final Duration interval;

    private StoreSettings(int capacity, int shuffleLength, Duration interval) {
        this.capacity = Checks.range("capacity", capacity, 1, MAX_CAPACITY);
        this.shuffleLength = Checks.range("shuffleLength", shuffleLength, 1, Math.min(capacity, MAX_SHUFFLE_LENGTH));
        this.interval = Checks.positive("interval", interval);
    }

    /**
     * Returns room for 20 peers, of which 8 are traded every 5 s for edges. Every node calls on the few bridges and
     * sentinels, so their intervals are 15 and 60 s.
     */
    public static StoreSettings defaults(PeerType type) {
        int seconds = switch (type) {
            case EDGE -> 5;
            case BRIDGE -> 15;
            case SENTINEL -> 60;
        };
        return new StoreSettings(20, 8, Duration.ofSeconds(seconds));
    }

    /** Returns a copy that holds from 1 to 256 peers. A shuffle length above that is lowered to it. */
    public StoreSettings withCapacity(int peers) {
        return new StoreSettings(peers, Math.min(peers, shuffleLength), interval);
    }

    /** Returns a copy that trades from 1 to 64 peers in a shuffle, and at most the capacity. */
    public StoreSettings withShuffleLength(int peers) {
        return new StoreSettings(capacity, peers, interval);
    }

    /** Returns a copy with this time between its shuffles. */
    public StoreSettings withInterval(Duration interval) {
        return new StoreSettings(capacity, shuffleLength, interval);
    }

    /** Returns how many peers the store holds. */
    public int capacity() {
        return capacity;
    }

    /** Returns how many peers it trades in a shuffle. */
    public int shuffleLength() {
        return shuffleLength;
    }

    /** Returns the time between its shuffles. */
    public Duration interval() {
        return interval;
    }

    @Override
    public String toString() {
        return "StoreSettings[" + shuffleLength + " of " + capacity + " peers every " + interval + "]";
    }
}
