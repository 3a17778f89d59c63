package io.tightbeam.frame;

import io.tightbeam.crypto.DigestAlgorithm;
import io.tightbeam.der.DerException;
import io.tightbeam.der.DerReader;
import io.tightbeam.der.DerWriter;
import io.tightbeam.der.internal.Slice;
import io.tightbeam.frame.internal.FrameDialect;
import io.tightbeam.frame.internal.SignerInfo;
import java.time.Clock;
import java.time.Instant;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.Optional;
import java.util.OptionalLong;
import org.jspecify.annotations.Nullable;

/**
 * A message with its metadata and proofs: the unit that tightbeam sends, stores and verifies.
 *
 * <p>A frame is immutable and keeps the bytes it was built as or decoded from; two are equal if those bytes are.
 * Decoding checks the encoding and the version rules alone. {@link FrameOpener} checks the proofs and recovers the
 * message.
 */
public final class Frame {
    final FrameDialect dialect;
    final Metadata metadata;

    final @Nullable DigestInfo integrity;
    final @Nullable SignerInfo signature;
    private final Version version;
    private final long order;
    private final byte[] der;
    private final int messageAt;
    private final int messageLength;

    /** Takes the whole encoding from the array of {@code message}. */
    Frame(
            FrameDialect dialect,
            Version version,
            long order,
            Metadata metadata,
            Slice message,
            @Nullable DigestInfo integrity,
            @Nullable SignerInfo signature) {
        this.dialect = dialect;
        this.version = version;
        this.order = order;
        this.metadata = metadata;
        this.der = message.array();
        this.messageAt = message.offset();
        this.messageLength = message.length();
        this.integrity = integrity;
        this.signature = signature;
    }

    /** Returns a builder for a frame of the standard dialect. */
    public static FrameBuilder builder() {
        return new FrameBuilder(FrameDialect.STANDARD, Clock.systemUTC(), null);
    }

    /**
     * Decodes a frame of the standard dialect.
     *
     * @throws DerException with the offset and reason, unless {@code der} is exactly one well-formed frame
     */
    public static Frame decode(byte[] der) {
        return FrameFormat.read(der.clone(), FrameDialect.STANDARD);
    }

    /** Decodes a frame of the named dialect, as {@link #decode(byte[])} does. */
    public static Frame decode(byte[] der, String dialect) {
        return FrameFormat.read(der.clone(), FrameDialect.named(dialect));
    }

    /** Returns a copy of the frame's encoding. */
    public byte[] encode() {
        return der().clone();
    }

    /** Returns the length of the frame's encoding. */
    public int size() {
        return der().length;
    }

    /** Returns the version, which bounds the fields that may be present. */
    public Version version() {
        return version;
    }

    /** Returns a copy of the id. */
    public byte[] id() {
        return FrameFormat.idOf(der);
    }

    /** Returns the order, an unsigned 64-bit number; by default the Unix milliseconds of sending. */
    public long order() {
        return order;
    }

    /** Returns the priority, if the frame states one. */
    public Optional<Priority> priority() {
        return Optional.ofNullable(metadata.priority());
    }

    /** Returns for how many seconds after {@link #order()} the frame is good, an unsigned 64-bit number. */
    public OptionalLong lifetime() {
        Long seconds = metadata.lifetime();
        return seconds == null ? OptionalLong.empty() : OptionalLong.of(seconds);
    }

    /** Returns whether the frame has a lifetime that has run out at {@code now}, reading order as Unix milliseconds. */
    public boolean isExpired(Instant now) {
        Long seconds = metadata.lifetime();
        if (seconds == null || order() < 0 || now.toEpochMilli() < order()) {
            return false;
        }
        return Long.compareUnsigned((now.toEpochMilli() - order()) / 1000, seconds) >= 0;
    }

    /** Returns the digest of the frame that this one follows. */
    public Optional<DigestInfo> previousFrame() {
        return Optional.ofNullable(metadata.previousFrame());
    }

    /** Returns the matrix, if the frame has one. */
    public Optional<Matrix> matrix() {
        return Optional.ofNullable(metadata.matrix());
    }

    /** Returns the stated digest of the plaintext message, unverified. */
    public Optional<DigestInfo> messageIntegrity() {
        return Optional.ofNullable(metadata.integrity());
    }

    /** Returns the stated digest of the version and metadata, unverified. */
    public Optional<DigestInfo> frameIntegrity() {
        return Optional.ofNullable(integrity);
    }

    /** Returns whether the message is compressed, by any algorithm. */
    public boolean isCompressed() {
        return metadata.compactness() != null;
    }

    /** Returns how the message is compressed, if it is and the algorithm is a supported one. */
    public Optional<Compression> compression() {
        return Optional.ofNullable(metadata.compactness()).flatMap(Compactness::compression);
    }

    /** Returns whether the message is encrypted. */
    public boolean isConfidential() {
        return metadata.confidentiality() != null;
    }

    /** Returns whether the frame carries a signature, which says nothing of whether it holds. */
    public boolean isSigned() {
        return signature != null;
    }

    /** Returns a copy of the message as transmitted, so still compressed or encrypted if the frame is. */
    public byte[] message() {
        return transmitted().copy();
    }

    /** Returns the digest of the whole encoding, by which a following frame names this one. */
    public DigestInfo digest(DigestAlgorithm algorithm) {
        return DigestInfo.of(algorithm, algorithm.digest(der()));
    }

    /** Returns the message as transmitted, without a copy. */
    Slice transmitted() {
        return new Slice(der, messageAt, messageLength);
    }

    byte[] der() {
        return der;
    }

    /** Returns the index at which the metadata ends. */
    int headerEnd() {
        return messageAt + messageLength - DerWriter.sizeOf(messageLength);
    }

    /** Returns the index at which the signed part, which is all but the signature, ends. */
    int signedEnd() {
        int end = messageAt + messageLength;
        DerReader rest = new DerReader(der(), end, der().length - end);
        if (integrity != null) {
            rest.skipContent(rest.peekTag());
        }
        return rest.position();
    }

    @Override
    public boolean equals(@Nullable Object other) {
        return other instanceof Frame frame && Arrays.equals(der(), frame.der());
    }

    @Override
    public int hashCode() {
        return Arrays.hashCode(der());
    }

    /** Describes the frame without its message. */
    @Override
    public String toString() {
        byte[] id = id();
        return "Frame[" + version + ", id " + HexFormat.of().formatHex(id, 0, Math.min(id.length, 32)) + ", order "
                + Long.toUnsignedString(order()) + ", " + size() + " bytes]";
    }
}
