package io.tightbeam.frame;

import io.tightbeam.crypto.DigestAlgorithm;
import io.tightbeam.der.Codec;
import io.tightbeam.der.DerReader;
import io.tightbeam.der.DerWriter;
import io.tightbeam.der.Tags;
import io.tightbeam.der.internal.Slice;
import io.tightbeam.frame.internal.FrameDialect;
import io.tightbeam.frame.internal.SignerInfo;
import java.nio.ByteBuffer;
import java.security.MessageDigest;
import org.jspecify.annotations.Nullable;

/**
 * The encoding of a whole frame.
 *
 * <pre>
 * SEQUENCE { version, metadata, message, [0] integrity?, [1] nonrepudiation? }
 * </pre>
 */
final class FrameFormat {
    static final Field INTEGRITY = new Field("frame integrity", 0, Version.V1);
    static final Field SIGNATURE = new Field("signature", 1, Version.V1);

    private static final Version[] VERSIONS = Version.values();

    /** Frames up to this size are assembled in a buffer that the thread keeps. */
    private static final int SCRATCH_SIZE = 96 * 1024;

    private static final ThreadLocal<@Nullable DerWriter> SCRATCH = new ThreadLocal<>();

    private FrameFormat() {}

    /** Decodes {@code der} into a frame that keeps the array. */
    static Frame read(byte[] der, FrameDialect dialect) {
        DerReader in = new DerReader(der);
        int outer = in.enter(Tags.SEQUENCE);
        int at = in.position();
        int number = in.readEnumerated();
        if (number < 0 || number >= VERSIONS.length) {
            throw in.errorAt(at, "Unknown frame version");
        }
        Version version = VERSIONS[number];
        int fields = in.enter(Tags.SEQUENCE);
        in.skipContent(Tags.OCTET_STRING);
        long order = in.readUnsignedLong();
        Metadata metadata = Metadata.read(in, der, version, dialect);
        in.exit(fields);
        Slice message = Slice.content(in, Tags.OCTET_STRING, der);
        DigestInfo integrity = INTEGRITY.read(in, version, DigestInfo::read);
        SignerInfo signature = SIGNATURE.read(in, version, SignerInfo::read);
        in.exit(outer);
        in.expectEnd();
        return new Frame(dialect, version, order, metadata, message, integrity, signature);
    }

    /** Returns a copy of the id of a well-formed frame. */
    static byte[] idOf(byte[] der) {
        DerReader in = new DerReader(der);
        in.enter(Tags.SEQUENCE);
        in.skipContent(Tags.ENUMERATED);
        in.enter(Tags.SEQUENCE);
        return in.readOctets();
    }

    /** Encodes a frame that has none of the optional fields. */
    static <T> Frame writePlain(FrameDialect dialect, byte[] id, long order, Codec<T> codec, T message) {
        return write(dialect, Version.V0, id, order, Metadata.BARE, codec, message, null);
    }

    /** Encodes an unsigned frame. */
    static <T> Frame write(
            FrameDialect dialect,
            Version version,
            byte[] id,
            long order,
            Metadata metadata,
            Codec<T> codec,
            T source,
            @Nullable DigestInfo integrity) {
        // Taken rather than shared, because a custom codec may build a frame of its own.
        DerWriter kept = SCRATCH.get();
        SCRATCH.set(null);
        DerWriter out = kept != null ? kept : new DerWriter(512);

        int frame = out.begin(Tags.SEQUENCE);
        out.writeEnumerated(version.ordinal());
        metadata.write(out, dialect, id, order);
        int message = out.begin(Tags.OCTET_STRING);
        codec.write(source, out);
        int messageLength = out.size() - message;
        int messageEnd = out.end(message).size();
        INTEGRITY.write(out, integrity, DigestInfo::write);
        int fromEnd = out.size() - messageEnd + messageLength;
        byte[] der = out.end(frame).toByteArray();

        if (der.length <= SCRATCH_SIZE) {
            out.reset();
            SCRATCH.set(out);
        }
        Slice slice = new Slice(der, der.length - fromEnd, messageLength);
        return new Frame(dialect, version, order, metadata, slice, integrity, null);
    }

    /** Returns {@code unsigned} with a signature after its other fields. */
    static Frame withSignature(Frame unsigned, SignerInfo signature) {
        DerWriter tail = new DerWriter(1024);
        SIGNATURE.write(tail, signature, SignerInfo::write);
        Slice fields = Slice.content(new DerReader(unsigned.der()), Tags.SEQUENCE, unsigned.der());
        int length = fields.length() + tail.size();
        ByteBuffer der = ByteBuffer.allocate(DerWriter.sizeOf(length));
        new DerWriter(8).writeHeader(Tags.SEQUENCE, length).writeTo(der::put);
        Slice message = unsigned.transmitted();
        Slice moved = new Slice(der.array(), message.offset() - fields.offset() + der.position(), message.length());
        tail.writeTo(der.put(fields.array(), fields.offset(), fields.length())::put);
        return new Frame(
                unsigned.dialect,
                unsigned.version(),
                unsigned.order(),
                unsigned.metadata,
                moved,
                unsigned.integrity,
                signature);
    }

    /** Returns the frame integrity value: the hash of {@code SEQUENCE { version, metadata }}. */
    static byte[] headerDigest(
            DigestAlgorithm algorithm,
            FrameDialect dialect,
            Version version,
            byte[] id,
            long order,
            Metadata metadata) {
        DerWriter out = new DerWriter();
        int header = out.begin(Tags.SEQUENCE);
        out.writeEnumerated(version.ordinal());
        metadata.write(out, dialect, id, order);
        MessageDigest digest = algorithm.newDigest();
        out.end(header).writeTo(digest::update);
        return digest.digest();
    }

    /** Returns the version, the metadata and any frame integrity as they are encoded: all but the message and signature. */
    static byte[] allButMessage(Frame frame) {
        DerReader in = new DerReader(frame.der());
        in.enter(Tags.SEQUENCE);
        Slice message = frame.transmitted();
        int messageEnd = message.offset() + message.length();
        return new DerWriter()
                .writeEncoded(frame.der(), in.position(), frame.headerEnd() - in.position())
                .writeEncoded(frame.der(), messageEnd, frame.signedEnd() - messageEnd)
                .toByteArray();
    }

    /** Hashes {@code SEQUENCE { … }} around the frame's first fields, as received, up to index {@code end}. */
    static byte[] prefixDigest(DigestAlgorithm algorithm, byte[] der, int end) {
        DerReader in = new DerReader(der);
        in.enter(Tags.SEQUENCE);
        int length = end - in.position();
        MessageDigest digest = algorithm.newDigest();
        new DerWriter(8).writeHeader(Tags.SEQUENCE, length).writeTo(digest::update);
        digest.update(der, in.position(), length);
        return digest.digest();
    }
}
