package io.tightbeam.frame;

import io.tightbeam.crypto.DigestAlgorithm;
import io.tightbeam.der.DerReader;
import io.tightbeam.der.DerWriter;
import io.tightbeam.der.Tags;
import io.tightbeam.frame.internal.FrameDialect;
import io.tightbeam.frame.internal.SignerInfo;
import io.tightbeam.frame.internal.Slice;
import java.security.MessageDigest;
import java.util.function.BiConsumer;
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
        Metadata metadata = Metadata.read(in, der, version, dialect);
        Slice message = Slice.content(in, Tags.OCTET_STRING, der);
        DigestInfo integrity = INTEGRITY.read(in, version, DigestInfo::read);
        SignerInfo signature = SIGNATURE.read(in, version, SignerInfo::read);
        in.exit(outer);
        in.expectEnd();
        return new Frame(dialect, version, metadata, message, integrity, signature);
    }

    /** Encodes a frame whose message {@code body} writes from {@code source}. */
    static <T> Frame write(
            FrameDialect dialect,
            Version version,
            Metadata metadata,
            T source,
            BiConsumer<T, DerWriter> body,
            @Nullable DigestInfo integrity,
            @Nullable SignerInfo signature) {
        // Taken rather than shared, because a custom codec may build a frame of its own.
        DerWriter kept = SCRATCH.get();
        SCRATCH.set(null);
        DerWriter out = kept != null ? kept : new DerWriter(512);

        int frame = out.begin(Tags.SEQUENCE);
        out.writeEnumerated(version.ordinal());
        metadata.write(out, dialect);
        int message = out.begin(Tags.OCTET_STRING);
        body.accept(source, out);
        int messageLength = out.size() - message;
        int messageEnd = out.end(message).size();
        INTEGRITY.write(out, integrity, DigestInfo::write);
        SIGNATURE.write(out, signature, SignerInfo::write);
        int fromEnd = out.size() - messageEnd + messageLength;
        byte[] der = out.end(frame).toByteArray();

        if (der.length <= SCRATCH_SIZE) {
            out.reset();
            SCRATCH.set(out);
        }
        Slice slice = new Slice(der, der.length - fromEnd, messageLength);
        return new Frame(dialect, version, metadata, slice, integrity, signature);
    }

    /** Returns the frame integrity value: the hash of {@code SEQUENCE { version, metadata }}. */
    static byte[] headerDigest(DigestAlgorithm algorithm, FrameDialect dialect, Version version, Metadata metadata) {
        DerWriter out = new DerWriter();
        int header = out.begin(Tags.SEQUENCE);
        out.writeEnumerated(version.ordinal());
        metadata.write(out, dialect);
        MessageDigest digest = algorithm.newDigest();
        out.end(header).writeTo(digest::update);
        return digest.digest();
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
