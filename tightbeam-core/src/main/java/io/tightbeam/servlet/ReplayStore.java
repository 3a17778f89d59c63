package io.tightbeam.servlet;

import io.tightbeam.internal.util.Checks;
import java.time.Clock;
import java.time.Instant;

/**
 * Remembers the frames that servlets have handled, so that none is handled twice.
 *
 * <p>Called concurrently on handler threads, so it may block for a bounded time. If it throws, the frame is refused as
 * {@code unavailable}. Replicas that must not both handle a frame need one store between them.
 */
@FunctionalInterface
public interface ReplayStore {
    /** What the store found. */
    enum Result {
        /** The frame is new, and is now remembered. */
        FRESH,
        /** The frame is remembered already. */
        REPEAT,
        /** The frame is new but there is no room for it, so it is refused as {@code busy}. */
        FULL
    }

    /**
     * Looks a frame up and remembers it, as one atomic step.
     *
     * @param signer 32 bytes that stand for the signer's key, by which a store can share out its room
     * @param frame 32 bytes that stand for the signer, id and order
     * @param until when the frame will be too old to accept; it must not be forgotten earlier
     */
    Result remember(byte[] signer, byte[] frame, Instant until);

    /**
     * Returns a store in this process for {@code capacity} frames, of about 20 bytes each. One signer can fill at most half of
     * what the others leave, so it cannot lock them out.
     */
    static ReplayStore inMemory(int capacity, Clock clock) {
        return new MemoryReplayStore(Checks.range("capacity", capacity, 2, Integer.MAX_VALUE), clock);
    }
}
