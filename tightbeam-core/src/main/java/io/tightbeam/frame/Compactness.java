package io.tightbeam.frame;

import io.tightbeam.crypto.internal.AlgorithmId;
import io.tightbeam.der.DerException;
import io.tightbeam.der.DerReader;
import io.tightbeam.der.DerWriter;
import io.tightbeam.der.Oid;
import io.tightbeam.der.Tags;
import io.tightbeam.frame.internal.Oids;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** The CompressedData marker that says how a frame's message is compressed. */
record Compactness(long version, AlgorithmId algorithm, Oid contentType, byte @Nullable [] content) {
    private static final int CONTENT = Tags.explicit(0);

    static Compactness of(Oid algorithm) {
        return new Compactness(0, AlgorithmId.of(algorithm), Oids.DATA, null);
    }

    static Compactness read(DerReader in) {
        int outer = in.enter(Tags.SEQUENCE);
        long version = in.readLong(0, 5);
        AlgorithmId algorithm = AlgorithmId.read(in);
        int encapsulated = in.enter(Tags.SEQUENCE);
        Compactness marker =
                new Compactness(version, algorithm, in.readOid(), in.nextIs(CONTENT) ? in.readEncoded() : null);
        in.exit(encapsulated);
        in.exit(outer);
        return marker;
    }

    void write(DerWriter out) {
        int sequence = out.begin(Tags.SEQUENCE);
        out.writeLong(version);
        algorithm.write(out);
        int encapsulated = out.begin(Tags.SEQUENCE);
        out.writeOid(contentType);
        if (content != null) {
            out.writeEncoded(content);
        }
        out.end(encapsulated).end(sequence);
    }

    Optional<Compression> compression() {
        Oid oid = algorithm.oid();
        if (oid.equals(Oids.ZSTD) || oid.equals(Oids.ZSTD_ALIAS)) {
            return Optional.of(Compression.ZSTD);
        }
        return oid.equals(Oids.ZLIB) ? Optional.of(Compression.ZLIB) : Optional.empty();
    }

    /** Returns the compression to undo, having checked that the marker asks for nothing else. */
    Compression validated() {
        Compression compression = compression()
                .orElseThrow(() -> new FrameException(
                        FrameException.Fault.WRONG_ALGORITHM, "Compression " + algorithm.oid() + " is not supported"));
        if (version != 0 || content != null || !hasValidLevel(compression)) {
            throw new FrameException(
                    FrameException.Fault.BAD_COMPRESSION,
                    "The compression marker must have version 0, no content, and no parameter but a valid level");
        }
        return compression;
    }

    private boolean hasValidLevel(Compression compression) {
        byte[] parameters = algorithm.parameters();
        if (parameters == null) {
            return true;
        }
        try {
            long level = new DerReader(parameters).readLong();
            return compression == Compression.ZSTD ? level >= -(1 << 17) && level <= 22 : level >= 0 && level <= 9;
        } catch (DerException e) {
            return false;
        }
    }
}
