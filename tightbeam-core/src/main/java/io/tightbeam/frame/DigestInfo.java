package io.tightbeam.frame;

import io.tightbeam.crypto.DigestAlgorithm;
import io.tightbeam.crypto.internal.AlgorithmId;
import io.tightbeam.der.DerReader;
import io.tightbeam.der.DerWriter;
import io.tightbeam.der.Oid;
import io.tightbeam.der.Tags;
import java.security.MessageDigest;
import java.util.Arrays;
import java.util.HexFormat;
import org.jspecify.annotations.Nullable;

/** A hash together with the algorithm that made it. Two are equal if both of those are. */
public final class DigestInfo {
    private final AlgorithmId algorithm;
    private final byte[] value;

    private DigestInfo(AlgorithmId algorithm, byte[] value) {
        this.algorithm = algorithm;
        this.value = value;
    }

    /** Wraps a hash that was already computed. */
    public static DigestInfo of(DigestAlgorithm algorithm, byte[] value) {
        return new DigestInfo(AlgorithmId.of(algorithm.oid()), value.clone());
    }

    /** Returns the algorithm's identifier, which in a received frame may be one that {@link DigestAlgorithm} lacks. */
    public Oid algorithm() {
        return algorithm.oid();
    }

    /** Returns a copy of the hash. */
    public byte[] value() {
        return value.clone();
    }

    boolean matches(byte[] hash) {
        return MessageDigest.isEqual(value, hash);
    }

    static DigestInfo read(DerReader in) {
        int outer = in.enter(Tags.SEQUENCE);
        DigestInfo digest = new DigestInfo(AlgorithmId.read(in), in.readOctets());
        in.exit(outer);
        return digest;
    }

    void write(DerWriter out) {
        int sequence = out.begin(Tags.SEQUENCE);
        algorithm.write(out);
        out.writeOctets(value).end(sequence);
    }

    @Override
    public boolean equals(@Nullable Object other) {
        return other instanceof DigestInfo digest && algorithm().equals(digest.algorithm()) && matches(digest.value);
    }

    @Override
    public int hashCode() {
        return Arrays.hashCode(value);
    }

    @Override
    public String toString() {
        String name = DigestAlgorithm.of(algorithm()).map(String::valueOf).orElseGet(algorithm()::toString);
        return name + ":" + HexFormat.of().formatHex(value, 0, Math.min(value.length, 64));
    }
}
