package io.tightbeam.transport.internal.wire;

import io.tightbeam.der.DerException;
import io.tightbeam.internal.util.MemoryBudget;
import java.util.Arrays;

/** Cuts a byte stream into DER values, judging each by its header before any of its content is kept. */
public final class RecordSplitter {
    /** A tag, a length's first octet and four more. */
    public static final int MAX_HEADER = 6;

    private static final int GROWTH = 4;
    private static final byte[] NOTHING = new byte[0];

    /** Takes the records. */
    public interface Receiver {
        /** Throws {@link Violation} unless a record of this tag is welcome, and returns its largest size. */
        int limitFor(int tag);

        /** Takes one whole record, valid until it returns, and says whether to carry on. */
        boolean onRecord(byte[] bytes, int offset, int length);
    }

    private final MemoryBudget memory;
    private byte[] partial = NOTHING;
    private int size;

    /** Creates a splitter that counts unfinished records against {@code memory}. */
    public RecordSplitter(MemoryBudget memory) {
        this.memory = memory;
    }

    /**
     * Returns the whole size of the value that starts at {@code offset}, or 0 if its header is not yet complete.
     *
     * @throws DerException if the length is not DER
     */
    public static long declaredSize(byte[] bytes, int offset, int available) {
        if (available < 2) {
            return 0;
        }
        if (bytes[offset + 1] >= 0) {
            return 2L + bytes[offset + 1];
        }
        int octets = bytes[offset + 1] & 0x7f;
        if (octets == 0 || octets > Integer.BYTES) {
            throw new DerException(1, "Length is indefinite or longer than 4 octets");
        }
        if (available < 2 + octets) {
            return 0;
        }
        long length = 0;
        for (int i = 0; i < octets; i++) {
            length = (length << 8) | (bytes[offset + 2 + i] & 0xff);
        }
        if (length < 0x80 || bytes[offset + 2] == 0) {
            throw new DerException(1, "Length uses more octets than DER requires");
        }
        return 2 + octets + length;
    }

    /** Feeds bytes in, and returns how many were used: all of them, unless the receiver said to stop. */
    public int split(byte[] bytes, int offset, int length, Receiver receiver) {
        int at = offset;
        int end = offset + length;
        boolean more = true;
        while (more && at < end) {
            int whole = size == 0 ? sizeAt(bytes, at, end - at, receiver) : sizeAt(partial, 0, size, receiver);
            if (size == 0 && whole > 0 && whole <= end - at) {
                more = receiver.onRecord(bytes, at, whole);
                at += whole;
                continue;
            }
            int taken = whole == 0 ? 1 : Math.min(whole - size, end - at);
            keep(bytes, at, taken, Math.max(whole, MAX_HEADER));
            at += taken;
            if (size == sizeAt(partial, 0, size, receiver)) {
                int finished = size;
                size = 0;
                more = receiver.onRecord(partial, 0, finished);
            }
        }
        return at - offset;
    }

    public boolean hasPartial() {
        return size > 0;
    }

    /** Returns whether buffers that are merely being kept for reuse should be given back. */
    public boolean isShortOfMemory() {
        return partial.length > 0 && memory.held() > memory.limit() / 2;
    }

    /** Frees the buffer, and with it any unfinished record. */
    public void clear() {
        memory.release(partial.length);
        partial = NOTHING;
        size = 0;
    }

    private static int sizeAt(byte[] bytes, int offset, int available, Receiver receiver) {
        int limit = receiver.limitFor(bytes[offset] & 0xff);
        long whole = declaredSize(bytes, offset, available);
        if (whole > limit) {
            throw new DerException(1, "The envelope declares " + whole + " bytes but the limit is " + limit);
        }
        return (int) whole;
    }

    private void keep(byte[] bytes, int offset, int length, int whole) {
        if (size + length > partial.length) {
            int capacity = (int) Math.min(whole, (long) GROWTH * (size + length));
            if (!memory.tryReserve(capacity - partial.length)) {
                throw new Violation("No memory is free for another unfinished envelope");
            }
            partial = Arrays.copyOf(partial, capacity);
        }
        System.arraycopy(bytes, offset, partial, size, length);
        size += length;
    }
}
