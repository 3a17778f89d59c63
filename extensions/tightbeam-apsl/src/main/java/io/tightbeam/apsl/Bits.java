package io.tightbeam.apsl;

import java.math.BigInteger;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** An immutable string of bits, the most significant first. It is the value of a {@code Binary} field. */
public final class Bits {
    public static final Bits EMPTY = new Bits(new byte[0], 0);

    /** The bits beyond {@link #length} are zero. */
    private final byte[] bytes;

    private final int length;

    private Bits(byte[] bytes, int length) {
        this.bytes = bytes;
        this.length = length;
    }

    public static Bits of(byte... bytes) {
        return new Bits(bytes.clone(), Math.multiplyExact(8, bytes.length));
    }

    /** Returns the lowest {@code length} bits of a number in two's complement. */
    public static Bits of(BigInteger number, int length) {
        int size = (length + 7) / 8;
        byte[] low = number.and(BigInteger.ONE.shiftLeft(length).subtract(BigInteger.ONE))
                .setBit(length)
                .shiftLeft(8 * size - length)
                .toByteArray();
        return new Bits(Arrays.copyOfRange(low, low.length - size, low.length), length);
    }

    public static Bits join(List<Bits> parts) {
        if (parts.size() == 1) {
            return parts.get(0);
        }
        int length = Math.toIntExact(parts.stream().mapToLong(Bits::length).sum());
        byte[] joined = new byte[(length + 7) / 8];
        int at = 0;
        for (Bits part : parts) {
            int shift = at % 8;
            for (int i = 0, to = at / 8; i < part.bytes.length; i++, to++) {
                joined[to] |= (byte) ((part.bytes[i] & 0xff) >> shift);
                if (shift > 0 && to + 1 < joined.length) {
                    joined[to + 1] = (byte) (part.bytes[i] << (8 - shift));
                }
            }
            at += part.length;
        }
        return new Bits(joined, length);
    }

    /** The number of bits. */
    public int length() {
        return length;
    }

    /** Returns the bits from {@code from} up to but not including {@code to}. */
    public Bits slice(int from, int to) {
        Objects.checkFromToIndex(from, to, length);
        int count = to - from;
        int shift = from % 8;
        byte[] part = Arrays.copyOfRange(bytes, from / 8, from / 8 + (count + 7) / 8);
        for (int i = 0, next = from / 8 + 1; shift > 0 && i < part.length; i++, next++) {
            part[i] = (byte) ((part[i] << shift) | (next < bytes.length ? (bytes[next] & 0xff) >> (8 - shift) : 0));
        }
        if (count % 8 != 0) {
            part[part.length - 1] &= (byte) (0xff00 >> (count % 8));
        }
        return new Bits(part, count);
    }

    /**
     * Returns the bytes.
     *
     * @throws IllegalArgumentException if the bits are not a whole number of them
     */
    public byte[] toBytes() {
        if (length % 8 != 0) {
            throw new IllegalArgumentException("expected whole bytes but found " + length + " bits");
        }
        return bytes.clone();
    }

    public BigInteger toUnsigned() {
        return new BigInteger(1, bytes).shiftRight(8 * bytes.length - length);
    }

    @Override
    public boolean equals(@Nullable Object other) {
        return other instanceof Bits that && length == that.length && Arrays.equals(bytes, that.bytes);
    }

    @Override
    public int hashCode() {
        return 31 * Arrays.hashCode(bytes) + length;
    }

    /** Returns the AMSL literal: {@code x'0aff'} for whole bytes, and otherwise {@code b'101'}. */
    @Override
    public String toString() {
        return length % 8 == 0
                ? "x'" + HexFormat.of().formatHex(bytes) + "'"
                : "b'" + toUnsigned().setBit(length).toString(2).substring(1) + "'";
    }
}
