package io.tightbeam.frame;

import com.github.benmanes.caffeine.cache.Caffeine;
import java.nio.ByteBuffer;
import java.security.SecureRandom;
import java.time.Duration;
import java.util.Arrays;
import java.util.concurrent.ConcurrentMap;
import java.util.concurrent.atomic.AtomicLong;

/** The ids and orders of frames whose sender names none. */
final class FrameIds {
    /**
     * How far orders may run ahead of the clock to stay distinct. Without a limit, a sender of more than a thousand
     * frames a second would drift into the future until receivers took its frames for forgeries.
     */
    private static final long MAX_LEAD_MILLIS = 1000;

    /** If the clock is set back by more than this, orders follow it instead of staying in the future. */
    private static final long MAX_STEP_BACK_MILLIS = 30_000;

    private static final int SEQUENCES = 65_536;

    static final FrameIds PROCESS = new FrameIds();

    private final long idPrefix;
    private final AtomicLong idCounter;
    private final AtomicLong lastOrder = new AtomicLong();

    /** The last order of each recent id, by its hash. An entry can go after a minute, since the clock has then passed it. */
    private final ConcurrentMap<Integer, Long> sequences = Caffeine.newBuilder()
            .maximumSize(SEQUENCES)
            .expireAfterWrite(Duration.ofMinutes(1))
            .executor(Runnable::run)
            .<Integer, Long>build()
            .asMap();

    FrameIds() {
        ByteBuffer seed = ByteBuffer.allocate(16);
        new SecureRandom().nextBytes(seed.array());
        idPrefix = seed.getLong();
        idCounter = new AtomicLong(seed.getLong());
    }

    /** Returns 16 bytes that no other frame has, from this process or another. */
    byte[] nextId() {
        return ByteBuffer.allocate(16)
                .putLong(idPrefix)
                .putLong(idCounter.incrementAndGet())
                .array();
    }

    /** Returns whether {@code id} came from {@link #nextId()}. */
    boolean isOwn(byte[] id) {
        return id.length == 16 && ByteBuffer.wrap(id).getLong() == idPrefix;
    }

    /** Returns the order for a frame with a fresh id: above the last one, unless that is a second ahead already. */
    long nextOrder(long now) {
        while (true) {
            long last = lastOrder.get();
            long lead = last - now;
            if (lead >= MAX_LEAD_MILLIS && lead <= MAX_STEP_BACK_MILLIS) {
                return last;
            }
            long next = lead < 0 || lead > MAX_STEP_BACK_MILLIS ? now : last + 1;
            if (lastOrder.compareAndSet(last, next)) {
                return next;
            }
        }
    }

    /** Returns an order above every earlier one given for {@code id}. */
    long nextOrder(long now, byte[] id) {
        return sequences.merge(Arrays.hashCode(id), nextOrder(now), (last, order) -> Math.max(last + 1, order));
    }
}
