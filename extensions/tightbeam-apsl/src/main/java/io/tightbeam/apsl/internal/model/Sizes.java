package io.tightbeam.apsl.internal.model;

import io.tightbeam.apsl.Bits;
import java.math.BigInteger;
import java.util.List;

/** The sizes that a Text, a Binary or a List may have, in code points, bits or elements. */
public record Sizes(int min, int max) {
    public static Sizes of(Slot slot) {
        String name = ((BasicType) slot.def()).size();
        int min = slot.argument("min_" + name) instanceof Integer least ? least : 0;
        int max = slot.argument("max_" + name) instanceof Integer most ? most : Values.MAX_BITS + 1;
        Object value = slot.argument("value");
        Object exact = value == null ? slot.argument(name) : Integer.valueOf(sizeOf(value));
        if (exact instanceof Integer size) {
            min = Math.max(min, size);
            max = Math.min(max, size);
        }
        return new Sizes(min, max);
    }

    public static int sizeOf(Object value) {
        if (value instanceof String text) {
            return text.codePointCount(0, text.length());
        }
        return value instanceof Bits bits ? bits.length() : ((List<?>) value).size();
    }

    public int require(BigInteger size) {
        if (size.bitLength() > 31 || size.intValue() < min || size.intValue() > max) {
            throw Mismatch.expected("a size " + (min == max ? "of " + min : "from " + min + " to " + max), size);
        }
        return size.intValue();
    }

    /** The one size that a codec without a prefix or a terminator reads. */
    public int fixed() {
        if (min != max) {
            throw new Mismatch(
                    min > max ? "expected a size within the type's bounds" : "expected a fixed size but found null");
        }
        return min;
    }
}
