package io.tightbeam.frame;

import io.tightbeam.crypto.DigestAlgorithm;
import io.tightbeam.frame.FrameException.Fault;
import io.tightbeam.frame.internal.MemoryGrant;
import io.tightbeam.frame.internal.Slice;
import org.jspecify.annotations.Nullable;

/**
 * Checks a frame's proofs and recovers its message. Immutable and safe to share.
 *
 * <p>It does not look at the time, so stored frames open years later; servers also refuse {@linkplain Frame#isExpired
 * expired} ones.
 */
public final class FrameOpener {
    private static final FrameOpener DEFAULTS = builder().build();

    private final int maxMessageSize;
    private final byte @Nullable [] salt;

    private FrameOpener(Builder builder) {
        this.maxMessageSize = builder.maxMessageSize;
        this.salt = builder.salt;
    }

    /** Returns an opener with the default limit and no secrets. */
    public static FrameOpener defaults() {
        return DEFAULTS;
    }

    /** Returns a builder. */
    public static Builder builder() {
        return new Builder();
    }

    /**
     * Verifies frame integrity, inflates the message and verifies message integrity, each where the frame has it.
     *
     * @throws FrameException saying which step failed
     */
    public OpenedFrame open(Frame frame) {
        return open(frame, MemoryGrant.ANY);
    }

    OpenedFrame open(Frame frame, MemoryGrant memory) {
        verifyHeader(frame);
        if (frame.isConfidential()) {
            throw new FrameException(Fault.UNDECRYPTABLE, "The message is encrypted to a key that is not held here");
        }
        Slice message = frame.message;
        Compactness marker = frame.metadata.compactness();
        if (marker != null) {
            message = Compressors.inflate(marker.validated(), message, maxMessageSize, memory);
        } else if (message.length() > maxMessageSize) {
            throw new FrameException(
                    Fault.TOO_LARGE,
                    "The message has " + message.length() + " bytes but the limit is " + maxMessageSize
                            + "; send less or raise max-message-size");
        }
        DigestInfo stated = frame.metadata.integrity();
        if (stated != null && !stated.matches(frame.dialect.messageDigest(algorithmOf(stated), salt, message))) {
            throw new FrameException(Fault.MESSAGE_MISMATCH, "The message does not match its digest");
        }
        return new OpenedFrame(frame, message);
    }

    void verifyHeader(Frame frame) {
        DigestInfo stated = frame.integrity;
        if (stated != null
                && !stated.matches(FrameFormat.prefixDigest(algorithmOf(stated), frame.der(), frame.headerEnd()))) {
            throw new FrameException(Fault.FRAME_MISMATCH, "The version and metadata do not match their digest");
        }
    }

    DigestAlgorithm algorithmOf(DigestInfo digest) {
        return DigestAlgorithm.of(digest.algorithm())
                .orElseThrow(() -> new FrameException(
                        Fault.WRONG_ALGORITHM, "Digest " + digest.algorithm() + " is not supported"));
    }

    /** Configures a {@link FrameOpener}. */
    public static final class Builder {
        private int maxMessageSize = 16 * 1024 * 1024;
        private byte @Nullable [] salt;

        private Builder() {}

        /** Sets the most bytes a message may have once inflated. The default is 16 MiB. */
        public Builder maxMessageSize(int bytes) {
            if (bytes < 1) {
                throw new IllegalArgumentException("maxMessageSize is " + bytes + " but must be positive");
            }
            this.maxMessageSize = bytes;
            return this;
        }

        /** Sets the salt that senders used for message integrity. Unsalted digests then no longer match. */
        public Builder salt(byte[] salt) {
            this.salt = FrameBuilder.checkedSalt(salt);
            return this;
        }

        /** Builds the opener. */
        public FrameOpener build() {
            return new FrameOpener(this);
        }
    }
}
