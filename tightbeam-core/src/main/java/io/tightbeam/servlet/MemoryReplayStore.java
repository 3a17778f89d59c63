package io.tightbeam.servlet;

import io.tightbeam.crypto.DigestAlgorithm;
import java.nio.ByteBuffer;
import java.security.MessageDigest;
import java.security.SecureRandom;
import java.time.Clock;
import java.time.Instant;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Stream;

/**
 * Replay memory in this process. It refuses when full rather than forget anything early.
 *
 * <p>A frame is kept as 64 bits of a keyed hash. A replay is always recognised; with a million frames held, a new one is mistaken
 * for a replay once in 10<sup>15</sup> times.
 */
final class MemoryReplayStore implements ReplayStore {
    /** Many tables, so that rebuilding one is quick. */
    private static final int TABLES = 256;

    /** A count for one signer and second costs as much as this many frames. */
    private static final int FRAMES_PER_COUNT = 5;

    private static final int LEAST_COUNTS = 65_536;

    private final int capacity;
    private final Clock clock;

    /** Seconds count from here, so that they fit an int. */
    private final long epoch;

    /** Secret, so that nobody can search for a frame that takes another's fingerprint, or crowds one table. */
    private final byte[] key = new byte[16];

    private final MessageDigest digest = DigestAlgorithm.SHA_256.newDigest();
    private final List<FingerprintTable> tables =
            Stream.generate(FingerprintTable::new).limit(TABLES).toList();
    private final Map<Long, Integer> bySigner = new HashMap<>();

    /** For each second, how many frames of each signer lapse with it. */
    private final TreeMap<Integer, Map<Long, Integer>> bySecond = new TreeMap<>();

    private int counts;
    private int size;

    MemoryReplayStore(int capacity, Clock clock) {
        this.capacity = capacity;
        this.clock = clock;
        this.epoch = clock.instant().getEpochSecond();
        new SecureRandom().nextBytes(key);
    }

    @Override
    public synchronized Result remember(byte[] signer, byte[] frame, Instant until) {
        int now = secondOf(clock.instant());
        forgetBefore(now);
        digest.update(key);
        digest.update(signer);
        ByteBuffer hash = ByteBuffer.wrap(digest.digest(frame));
        long fingerprint = hash.getLong() | 1;
        FingerprintTable table = tables.get(Byte.toUnsignedInt(hash.get()));
        if (table.holds(fingerprint, now)) {
            return Result.REPEAT;
        }
        Long owner = ByteBuffer.wrap(signer).getLong() ^ ByteBuffer.wrap(signer).getLong(Long.BYTES);
        if (bySigner.getOrDefault(owner, 0) >= capacity - size
                || counts >= Math.max(LEAST_COUNTS, capacity / FRAMES_PER_COUNT)) {
            return Result.FULL;
        }
        // Frames that are kept long lapse in coarser steps, so that a signer needs only about a hundred counts.
        long step = Math.max(1, Long.highestOneBit(Math.max(0, until.getEpochSecond() - epoch - now) / 64));
        int last = (int) Math.min(Integer.MAX_VALUE, Math.floorDiv(secondOf(until) + step - 1, step) * step);
        table.put(fingerprint, last, now);
        bySigner.merge(owner, 1, Integer::sum);
        counts += bySecond.computeIfAbsent(last, any -> new HashMap<>(4)).merge(owner, 1, Integer::sum) == 1 ? 1 : 0;
        size++;
        return Result.FRESH;
    }

    private int secondOf(Instant time) {
        return (int) Math.max(Integer.MIN_VALUE, Math.min(Integer.MAX_VALUE, time.getEpochSecond() - epoch));
    }

    private void forgetBefore(int now) {
        while (!bySecond.isEmpty() && bySecond.firstKey() < now) {
            bySecond.pollFirstEntry().getValue().forEach((signer, frames) -> {
                bySigner.computeIfPresent(signer, (any, held) -> held.equals(frames) ? null : held - frames);
                size -= frames;
                counts--;
            });
        }
    }

    /** Returns the memory that the fingerprints take. */
    synchronized long bytes() {
        return tables.stream().mapToLong(FingerprintTable::bytes).sum();
    }
}
