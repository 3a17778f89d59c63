package io.tightbeam.der.internal;

import io.tightbeam.der.DerReader;
import io.tightbeam.der.DerWriter;
import java.security.MessageDigest;
import java.util.Arrays;

/** Part of an array that nobody changes while the slice is in use. */
public record Slice(byte[] array, int offset, int length) {
    public static final Slice EMPTY = of(new byte[0]);

    public static Slice of(byte[] array) {
        return new Slice(array, 0, array.length);
    }

    /** Skips the next value of {@code in}, which reads {@code array}, and returns its content. */
    public static Slice content(DerReader in, int tag, byte[] array) {
        int length = in.skipContent(tag);
        return new Slice(array, in.position() - length, length);
    }

    public byte[] copy() {
        return Arrays.copyOfRange(array, offset, offset + length);
    }

    public DerReader reader() {
        return new DerReader(array, offset, length);
    }

    public void writeTo(DerWriter out) {
        out.writeEncoded(array, offset, length);
    }

    public void update(MessageDigest digest) {
        digest.update(array, offset, length);
    }
}
