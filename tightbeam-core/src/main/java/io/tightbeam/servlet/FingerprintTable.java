package io.tightbeam.servlet;

import java.util.function.IntPredicate;
import java.util.stream.IntStream;

/**
 * A set of 64-bit fingerprints, each with the second until which it is kept: 12 bytes a slot, by linear probing. Entries that
 * have lapsed are dropped as the table is rebuilt, so it holds about 20 bytes for each live one. Not thread-safe.
 */
final class FingerprintTable {
    private static final int FEWEST_SLOTS = 8;

    /** 0 marks a free slot. */
    private long[] fingerprints = new long[0];

    private int[] until = new int[0];
    private int used;

    /** Returns whether {@code fingerprint}, which is never 0, is kept until {@code now} or later. */
    boolean holds(long fingerprint, int now) {
        if (used == 0) {
            return false;
        }
        int slot = slotOf(fingerprint);
        return fingerprints[slot] != 0 && until[slot] >= now;
    }

    void put(long fingerprint, int keepUntil, int now) {
        if (used >= fingerprints.length - fingerprints.length / 8) {
            rebuild(now);
        }
        insert(fingerprint, keepUntil);
    }

    private void insert(long fingerprint, int keepUntil) {
        int slot = slotOf(fingerprint);
        used += fingerprints[slot] == 0 ? 1 : 0;
        fingerprints[slot] = fingerprint;
        until[slot] = keepUntil;
    }

    /** Returns the slot that holds {@code fingerprint}, or else the free one where it would go. */
    private int slotOf(long fingerprint) {
        int slot = (int) (((fingerprint >>> Integer.SIZE) * fingerprints.length) >>> Integer.SIZE);
        while (fingerprints[slot] != 0 && fingerprints[slot] != fingerprint) {
            slot = slot + 1 == fingerprints.length ? 0 : slot + 1;
        }
        return slot;
    }

    private void rebuild(int now) {
        long[] oldFingerprints = fingerprints;
        int[] oldUntil = until;
        IntPredicate live = slot -> oldFingerprints[slot] != 0 && oldUntil[slot] >= now;
        int kept = (int) IntStream.range(0, oldFingerprints.length).filter(live).count();
        fingerprints = new long[FEWEST_SLOTS + kept + kept / 2];
        until = new int[fingerprints.length];
        used = 0;
        IntStream.range(0, oldFingerprints.length)
                .filter(live)
                .forEach(slot -> insert(oldFingerprints[slot], oldUntil[slot]));
    }

    long bytes() {
        return (long) fingerprints.length * (Long.BYTES + Integer.BYTES);
    }
}
