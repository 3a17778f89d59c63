package io.tightbeam.servlet.internal;

import io.tightbeam.crypto.DigestAlgorithm;
import io.tightbeam.frame.Frame;
import io.tightbeam.frame.FrameException;
import io.tightbeam.frame.FrameException.Fault;
import io.tightbeam.frame.internal.CmsSignature;
import io.tightbeam.internal.util.ThrottledLog;
import io.tightbeam.servlet.ReplayStore;
import java.nio.ByteBuffer;
import java.security.MessageDigest;
import java.security.cert.X509Certificate;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import org.jspecify.annotations.Nullable;

/**
 * Refuses frames that are stale, from the future, or seen before.
 *
 * @param window how far an order may lie from this clock, either way
 * @param maxLifetime how far a frame's own lifetime may stretch that into the past
 */
public record ReplayGuard(ReplayStore store, Duration window, Duration maxLifetime, Clock clock) {
    private static final ThrottledLog LOG = new ThrottledLog(ReplayGuard.class);
    private static final byte[] ANONYMOUS = new byte[32];

    /**
     * Throws unless the frame's order is near the present.
     *
     * @param maxAge how old the frame's source allows it to be, or null for the window and the frame's own lifetime
     */
    public void checkFresh(Frame frame, @Nullable Duration maxAge) {
        checkAge(frame, maxAge == null ? usualAge(frame) : maxAge.toMillis());
    }

    private long usualAge(Frame frame) {
        long lifetime = frame.lifetime().orElse(0);
        long stretch = lifetime < 0 || lifetime > maxLifetime.toSeconds() ? maxLifetime.toMillis() : lifetime * 1000;
        return Math.max(window.toMillis(), stretch);
    }

    /** Returns when the frame will be too old, or throws if it already is. */
    private Instant checkAge(Frame frame, long maxAge) {
        long now = clock.millis();
        if (frame.order() < 0 || frame.order() - now > window.toMillis()) {
            throw new FrameException(
                    Fault.EXPIRED,
                    "The frame's order is more than " + window.toSeconds() + " s in the future; check the clocks");
        }
        if (now - frame.order() > maxAge) {
            throw new FrameException(
                    Fault.EXPIRED,
                    "The frame's order is more than " + maxAge / 1000 + " s in the past; check the clocks");
        }
        return Instant.ofEpochMilli(frame.order() + maxAge);
    }

    /**
     * Remembers the frame, or throws if it was seen before. It goes by signer, id and order, since a signature's bytes
     * can be changed without breaking it.
     *
     * <p>It also throws for a frame older than the store remembers, whatever age the frame's source allows.
     */
    public void remember(Frame frame, @Nullable X509Certificate signer) {
        byte[] owner = signer == null
                ? ANONYMOUS
                : CmsSignature.keyOf(signer).fingerprint().clone();
        MessageDigest digest = DigestAlgorithm.SHA_256.newDigest();
        digest.update(owner);
        digest.update(ByteBuffer.allocate(Long.BYTES).putLong(frame.order()).array());
        // The extra window covers replicas whose clocks run behind this one.
        Instant until = checkAge(frame, usualAge(frame)).plus(window);
        ReplayStore.Result result;
        try {
            result = store.remember(owner, digest.digest(frame.id()), until);
        } catch (RuntimeException e) {
            LOG.error().log("The replay store failed: {}", e.toString());
            throw new FrameException(Fault.UNCHECKED, "The replay store cannot be reached");
        }
        if (result == ReplayStore.Result.REPEAT) {
            throw new FrameException(Fault.REPLAYED, "The frame has been handled before");
        }
        if (result != ReplayStore.Result.FRESH) {
            throw new FrameException(Fault.NO_ROOM, "The replay store is full");
        }
        // A store that answered slowly may by now have forgotten the original.
        checkAge(frame, usualAge(frame));
    }
}
