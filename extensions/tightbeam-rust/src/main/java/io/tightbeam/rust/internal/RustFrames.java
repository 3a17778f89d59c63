package io.tightbeam.rust.internal;

import io.tightbeam.crypto.DigestAlgorithm;
import io.tightbeam.der.Oid;
import io.tightbeam.der.internal.Slice;
import io.tightbeam.frame.Compression;
import io.tightbeam.frame.FrameException;
import io.tightbeam.frame.Priority;
import io.tightbeam.frame.internal.Attribute;
import io.tightbeam.frame.internal.CmsSignature;
import io.tightbeam.frame.internal.FrameCipher;
import io.tightbeam.frame.internal.FrameDialect;
import io.tightbeam.frame.internal.Oids;
import io.tightbeam.frame.internal.SignerInfo;
import io.tightbeam.rust.internal.cms.Fresh;
import java.nio.ByteBuffer;
import java.security.MessageDigest;
import java.util.Set;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** Frames as tightbeam-rs has them. */
public final class RustFrames implements FrameDialect {
    static final String NAME = "rs-0.17";

    private static final int LOW_EFFORT = 0;
    private static final int STANDARD_PRIORITY = 1;
    private static final int HIGH_THROUGHPUT = 2;
    private static final int LOW_LATENCY = 3;
    private static final int EXPEDITED = 4;
    private static final int NETWORK_CONTROL = 5;

    private static final Set<Oid> SIGNED_ATTRIBUTES =
            Set.of(CmsSignature.CONTENT_TYPE, CmsSignature.ALGORITHM_PROTECTION, CmsSignature.MESSAGE_DIGEST);
    private static final byte UNSALTED = 0;
    private static final byte SALTED = 1;
    private static final FrameCipher CIPHER = new RustCipher(Fresh.RANDOM);

    @Override
    public String name() {
        return NAME;
    }

    @Override
    public int priorityCode(Priority priority) {
        return switch (priority) {
            case CRITICAL, HEARTBEAT -> NETWORK_CONTROL;
            case TOP -> EXPEDITED;
            case HIGH -> LOW_LATENCY;
            case NORMAL -> STANDARD_PRIORITY;
            case LOW, BULK -> LOW_EFFORT;
        };
    }

    @Override
    public @Nullable Priority priority(int code) {
        return switch (code) {
            case NETWORK_CONTROL -> Priority.CRITICAL;
            case EXPEDITED -> Priority.TOP;
            case LOW_LATENCY -> Priority.HIGH;
            case HIGH_THROUGHPUT, STANDARD_PRIORITY -> Priority.NORMAL;
            case LOW_EFFORT -> Priority.LOW;
            default -> null;
        };
    }

    @Override
    public Oid compressionOid(Compression compression) {
        if (compression != Compression.ZSTD) {
            throw new IllegalStateException("Dialect '" + NAME + "' has no " + compression + "; compress with ZSTD");
        }
        return Oids.ZSTD_ALIAS;
    }

    @Override
    public byte[] messageDigest(DigestAlgorithm algorithm, byte @Nullable [] salt, Slice message) {
        MessageDigest digest = algorithm.newDigest();
        if (salt == null) {
            digest.update(UNSALTED);
        } else {
            digest.update(ByteBuffer.allocate(1 + Long.BYTES + salt.length)
                    .put(SALTED)
                    .putLong(salt.length)
                    .put(salt)
                    .array());
        }
        message.update(digest);
        return digest.digest();
    }

    @Override
    public FrameCipher cipher() {
        return CIPHER;
    }

    @Override
    public boolean bindsPurpose() {
        return false;
    }

    /** Taking more than the peer does would let one frame be valid here and forged there. */
    @Override
    public void checkSignature(SignerInfo info) {
        if (!info.signedAttributes().stream()
                .map(Attribute::type)
                .collect(Collectors.toSet())
                .equals(SIGNED_ATTRIBUTES)) {
            throw new FrameException(
                    FrameException.Fault.BAD_SIGNATURE,
                    "The signature must have exactly the attributes contentType, algorithmProtection and messageDigest");
        }
    }
}
