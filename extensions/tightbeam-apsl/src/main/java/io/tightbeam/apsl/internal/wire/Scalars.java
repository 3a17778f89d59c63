package io.tightbeam.apsl.internal.wire;

import static java.util.Objects.requireNonNull;

import io.tightbeam.apsl.Bits;
import io.tightbeam.apsl.internal.model.BasicCodec;
import io.tightbeam.apsl.internal.model.Mismatch;
import io.tightbeam.apsl.internal.model.Slot;
import java.math.BigInteger;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Writes and reads a Bool or a binary Integer. */
public final class Scalars {
    private static final Bits ONE = Bits.of(BigInteger.ONE, 1);

    /** The integers from {@code min} to {@code max}. */
    public record Range(BigInteger min, BigInteger max) {
        public BigInteger clamp(BigInteger value) {
            return value.max(min).min(max);
        }
    }

    private Scalars() {}

    /** Returns the integers that the slot's codec can write, or null if it sets no bound. */
    public static @Nullable Range capacity(Slot stacked) {
        Slot slot = stacked.with(stacked.type().unstacked());
        if (!(slot.type().codec().def() instanceof BasicCodec codec)) {
            return null;
        } else if (codec == BasicCodec.TEXT_INTEGER) {
            return slot.setting("count") instanceof Integer count
                    ? new Range(
                            BigInteger.ZERO,
                            BigInteger.valueOf(base(slot)).pow(count).subtract(BigInteger.ONE))
                    : null;
        }
        BigInteger values = BigInteger.ONE.shiftLeft(width(slot));
        BigInteger min = slot.setting("signed", Boolean.class, false)
                ? values.shiftRight(1).negate()
                : BigInteger.ZERO;
        return new Range(min, min.add(values).subtract(BigInteger.ONE));
    }

    static int base(Slot slot) {
        return slot.setting("base", Integer.class, 10);
    }

    static Bits writeBool(Slot slot, boolean value) {
        Bits truth = slot.setting("truth_string", Bits.class, ONE);
        return value ? truth : Bits.of(truth.toUnsigned().not(), truth.length());
    }

    static boolean readBool(Slot slot, BitReader in) {
        Bits truth = writeBool(slot, true);
        return in.read(truth.length()).equals(truth);
    }

    static Bits writeInteger(Slot slot, BigInteger value) {
        Range range = requireNonNull(capacity(slot));
        if (!range.clamp(value).equals(value)) {
            throw Mismatch.expected("a number that fits " + width(slot) + " bits", value);
        }
        return ordered(slot, Bits.of(value, width(slot)));
    }

    static BigInteger readInteger(Slot slot, BitReader in) {
        int width = width(slot);
        BigInteger value = ordered(slot, in.read(width)).toUnsigned();
        boolean negative = slot.setting("signed", Boolean.class, false) && value.testBit(width - 1);
        return negative ? value.subtract(BigInteger.ONE.shiftLeft(width)) : value;
    }

    static String writeDigits(Slot slot, BigInteger value) {
        String digits = value.abs().toString(base(slot));
        String sign = value.signum() < 0 ? "-" : "";
        int padding = slot.setting("count", Integer.class, 0) - sign.length() - digits.length();
        if (padding < 0 && slot.setting("count") != null) {
            throw Mismatch.expected("a number of at most " + slot.setting("count") + " digits", value);
        }
        return sign + "0".repeat(Math.max(0, padding)) + digits;
    }

    static BigInteger readDigits(Slot slot, String digits) {
        try {
            return new BigInteger(digits, base(slot));
        } catch (NumberFormatException e) {
            throw Mismatch.expected("digits in base " + base(slot), digits);
        }
    }

    private static int width(Slot slot) {
        return slot.requiredSetting("length", Integer.class);
    }

    private static Bits ordered(Slot slot, Bits bits) {
        if (!slot.type().isCodedBy(BasicCodec.LITTLE_ENDIAN)) {
            return bits;
        }
        if (bits.length() % 8 != 0) {
            throw Mismatch.expected("a length in whole bytes", bits.length());
        }
        int count = bits.length() / 8;
        return Bits.join(IntStream.range(0, count)
                .mapToObj(i -> bits.slice(8 * (count - i - 1), 8 * (count - i)))
                .toList());
    }
}
