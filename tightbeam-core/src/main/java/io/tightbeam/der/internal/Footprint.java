package io.tightbeam.der.internal;

import java.util.UUID;
import java.util.function.LongPredicate;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Counts the heap that decoding takes beyond the bytes it copies: object headers, references and collection entries. Three bytes
 * of DER can become fifty in memory, so the size of a message is no bound.
 *
 * <p>The figures are those of a 64-bit JVM with compressed references. What custom codecs allocate is not seen.
 */
public final class Footprint {
    static final int OBJECT = 16;
    static final int REFERENCE = 4;

    /** A list is gathered in one array and then copied to another. */
    static final int LIST_SLOT = 2 * REFERENCE;

    static final int MAP_ENTRY = 48;
    static final int MAP = 112;

    /** So much is not counted, so that ordinary messages cost no reservation. More is reserved in steps at least as large. */
    private static final int STEP = 16 * 1024;

    private static final ThreadLocal<@Nullable Footprint> CURRENT = new ThreadLocal<>();

    private final LongPredicate room;
    private long used;
    private long granted = STEP;
    private boolean refused;

    /** Creates a count that asks {@code room} for each further amount. */
    public Footprint(LongPredicate room) {
        this.room = room;
    }

    /** Runs {@code decoding} on this thread. If room is refused, that throws a {@link io.tightbeam.der.DerException}. */
    public <T> T during(Supplier<T> decoding) {
        Footprint outer = CURRENT.get();
        CURRENT.set(this);
        try {
            return decoding.get();
        } finally {
            CURRENT.set(outer);
        }
    }

    public boolean wasRefused() {
        return refused;
    }

    /** Returns the bytes counted, including any that were refused. */
    public long used() {
        return used;
    }

    /** Counts bytes that are about to be allocated. */
    static void add(long bytes) {
        Footprint count = CURRENT.get();
        if (count != null) {
            count.used += bytes;
            if (count.used > count.granted) {
                count.reserve();
            }
        }
    }

    private void reserve() {
        long more = Math.max(STEP, used - granted);
        if (!room.test(more)) {
            refused = true;
            throw new IllegalStateException("No memory is free");
        }
        granted += more;
    }

    /** Returns what a value of {@code shape} takes if it is a leaf. Records and collections count themselves as they are read. */
    static int ofLeaf(Shape shape, Schema schema) {
        if (shape instanceof Shape.Tagged tagged) {
            return ofLeaf(tagged.inner(), schema);
        }
        if (shape instanceof Shape.Scalar scalar) {
            return switch (scalar) {
                case BOOLEAN -> 0;
                case FLOAT, DOUBLE, CHAR, OCTETS, INTEGER_SEQUENCE -> OBJECT;
                case INSTANT, DATE, DURATION, UUID -> 2 * OBJECT;
                case STRING, OID -> 3 * OBJECT;
                case BIG_INTEGER, DECIMAL -> 4 * OBJECT;
            };
        }
        if (shape instanceof Shape.Ref ref && schema.resolve(ref) instanceof Shape.Opaque) {
            return 3 * OBJECT;
        }
        return shape instanceof Shape.Int ? OBJECT : 0;
    }
}
