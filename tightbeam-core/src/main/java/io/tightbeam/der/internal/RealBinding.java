package io.tightbeam.der.internal;

import io.tightbeam.der.DerReader;
import io.tightbeam.der.DerWriter;
import io.tightbeam.der.Tags;

/**
 * A float or a double as a REAL (X.690 8.5 and 11.3): base 2, no scaling factor, an odd mantissa, and the fewest
 * octets. Any other form, and any value that would be rounded, is refused.
 */
record RealBinding(boolean single) implements Binding {
    private static final int PLUS_INFINITY = 0x40;
    private static final int MINUS_INFINITY = 0x41;
    private static final int NOT_A_NUMBER = 0x42;
    private static final int MINUS_ZERO = 0x43;

    // The first octet of a binary form is 1, the sign, four bits that DER leaves zero, and the exponent's size less 1.
    private static final int BINARY = 0x80;
    private static final int NEGATIVE = 0x40;
    private static final int WIDE_EXPONENT = 0x01;

    private static final int PRECISION = 53;
    private static final int LEAST_EXPONENT = Double.MIN_EXPONENT - (PRECISION - 1);

    double readPrimitive(DerReader in) {
        int length = in.skipContent(Tags.REAL);
        int at = in.position() - length;
        if (length == 0) {
            return 0;
        }
        double value = length > 1
                ? readBinary(in, at)
                : switch (in.byteAt(at)) {
                    case PLUS_INFINITY -> Double.POSITIVE_INFINITY;
                    case MINUS_INFINITY -> Double.NEGATIVE_INFINITY;
                    case NOT_A_NUMBER -> Double.NaN;
                    case MINUS_ZERO -> -0.0;
                    default -> throw in.errorAt(at, "REAL is no special value that X.690 defines");
                };
        if (single && Double.compare((float) value, value) != 0) {
            throw in.errorAt(at, "REAL does not fit a float exactly");
        }
        return value;
    }

    private static double readBinary(DerReader in, int at) {
        int first = in.byteAt(at);
        int mantissaAt = at + 2 + (first & WIDE_EXPONENT);
        int end = in.position();
        if ((first & ~(NEGATIVE | WIDE_EXPONENT)) != BINARY || mantissaAt >= end || end - mantissaAt >= Long.BYTES) {
            throw in.errorAt(at, "REAL is not a base-2 number that fits a double");
        }
        int exponent = (byte) in.byteAt(at + 1);
        if ((first & WIDE_EXPONENT) != 0) {
            exponent = (exponent << 8) | in.byteAt(at + 2);
        }
        long mantissa = 0;
        for (int i = mantissaAt; i < end; i++) {
            mantissa = (mantissa << 8) | in.byteAt(i);
        }
        if ((mantissa & 1) == 0 || in.byteAt(mantissaAt) == 0 || (first & WIDE_EXPONENT) != wideFlag(exponent)) {
            throw in.errorAt(at, "REAL is padded or has an even mantissa");
        }
        int bits = Long.SIZE - Long.numberOfLeadingZeros(mantissa);
        if (bits > PRECISION || exponent < LEAST_EXPONENT || exponent + bits - 1 > Double.MAX_EXPONENT) {
            throw in.errorAt(at, "REAL does not fit a double exactly");
        }
        return Math.scalb((double) ((first & NEGATIVE) == 0 ? mantissa : -mantissa), exponent);
    }

    void writePrimitive(double value, DerWriter out) {
        if (Double.doubleToRawLongBits(value) == 0) {
            out.writeHeader(Tags.REAL, 0);
        } else if (Double.isNaN(value)) {
            out.writeHeader(Tags.REAL, 1).writeByte(NOT_A_NUMBER);
        } else if (Double.isInfinite(value)) {
            out.writeHeader(Tags.REAL, 1).writeByte(value > 0 ? PLUS_INFINITY : MINUS_INFINITY);
        } else if (value == 0) {
            out.writeHeader(Tags.REAL, 1).writeByte(MINUS_ZERO);
        } else {
            writeBinary(value, out);
        }
    }

    private static void writeBinary(double value, DerWriter out) {
        int exponent = Math.max(Math.getExponent(value) - (PRECISION - 1), LEAST_EXPONENT);
        long mantissa = (long) Math.scalb(Math.abs(value), -exponent);
        int zeros = Long.numberOfTrailingZeros(mantissa);
        mantissa >>= zeros;
        exponent += zeros;
        int wide = wideFlag(exponent);
        int octets = Long.BYTES - Long.numberOfLeadingZeros(mantissa) / 8;
        out.writeHeader(Tags.REAL, 2 + wide + octets).writeByte(BINARY | (value < 0 ? NEGATIVE : 0) | wide);
        if (wide != 0) {
            out.writeByte(exponent >> 8);
        }
        out.writeByte(exponent);
        for (int shift = 8 * (octets - 1); shift >= 0; shift -= 8) {
            out.writeByte((int) (mantissa >> shift));
        }
    }

    private static int wideFlag(int exponent) {
        return exponent == (byte) exponent ? 0 : WIDE_EXPONENT;
    }

    @Override
    public Object read(DerReader in) {
        double value = readPrimitive(in);
        return single ? (Object) (float) value : (Object) value;
    }

    @Override
    public void write(Object value, DerWriter out) {
        writePrimitive(((Number) value).doubleValue(), out);
    }
}
