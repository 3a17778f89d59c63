package io.tightbeam.servlet.internal;

import com.github.benmanes.caffeine.cache.Caffeine;
import io.tightbeam.crypto.DigestAlgorithm;
import io.tightbeam.frame.Frame;
import io.tightbeam.frame.FrameException;
import io.tightbeam.frame.internal.CmsSignature;
import java.math.BigInteger;
import java.security.MessageDigest;
import java.security.cert.X509Certificate;
import java.util.concurrent.ConcurrentMap;
import org.jspecify.annotations.Nullable;

/** Remembers the last order handled for each id, so that a sequence can only move forward. */
public final class OrderTracker {
    private static final int MAX_IDS = 100_000;

    private final ConcurrentMap<BigInteger, Long> lastOrders =
            Caffeine.newBuilder().maximumSize(MAX_IDS).<BigInteger, Long>build().asMap();

    /** Records the frame's order, or throws if it is not above the last for its id. */
    public void advance(Frame frame, @Nullable X509Certificate signer) {
        // An id may be as long as a frame, so only its hash is kept.
        MessageDigest digest = DigestAlgorithm.SHA_256.newDigest();
        digest.update(signer == null ? new byte[32] : CmsSignature.keyOf(signer).fingerprint());
        lastOrders.merge(new BigInteger(digest.digest(frame.id())), frame.order(), (last, order) -> {
            if (Long.compareUnsigned(order, last) <= 0) {
                throw new FrameException(
                        FrameException.Fault.OUT_OF_ORDER,
                        "The order is not above that of an earlier frame with this id");
            }
            return order;
        });
    }
}
