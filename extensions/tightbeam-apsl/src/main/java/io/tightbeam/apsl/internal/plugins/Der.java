package io.tightbeam.apsl.internal.plugins;

import io.tightbeam.apsl.BitInput;
import io.tightbeam.apsl.Bits;
import io.tightbeam.apsl.CodecPlugin;
import java.math.BigInteger;
import java.util.List;
import java.util.Map;

/** {@code extension codec Der(tags) of Binary}: a DER tag and length for each byte of {@code tags}, outermost first. */
public final class Der implements CodecPlugin {
    private static final int LONG_FORM = 0x80;

    /** For the service loader. */
    public Der() {}

    @Override
    public String name() {
        return "Der";
    }

    @Override
    public Bits encode(Object value, Map<String, Object> arguments) {
        byte[] tags = tags(arguments);
        Bits wrapped = (Bits) value;
        for (int i = tags.length - 1; i >= 0; i--) {
            wrapped = Bits.join(List.of(Bits.of(tags[i]), length(wrapped.toBytes().length), wrapped));
        }
        return wrapped;
    }

    @Override
    public Bits decode(BitInput input, Map<String, Object> arguments) {
        int length = -1;
        for (byte tag : tags(arguments)) {
            Bits found = input.read(8);
            if (!found.equals(Bits.of(tag))) {
                throw new IllegalArgumentException("expected the tag " + Bits.of(tag) + " but found " + found);
            }
            int inner = readLength(input);
            if (length >= 0 && length != 1 + length(inner).length() / 8 + inner) {
                throw new IllegalArgumentException("expected the value tagged " + found + " to fill the one around it");
            }
            length = inner;
        }
        return input.read(8 * length);
    }

    private static byte[] tags(Map<String, Object> arguments) {
        if (arguments.get("tags") instanceof Bits tags && tags.length() > 0) {
            return tags.toBytes();
        }
        throw new IllegalArgumentException("expected tags such as x'30'");
    }

    private static Bits length(int length) {
        if (length < LONG_FORM) {
            return Bits.of((byte) length);
        }
        BigInteger number = BigInteger.valueOf(length);
        int octets = (number.bitLength() + 7) / 8;
        return Bits.join(List.of(Bits.of((byte) (LONG_FORM + octets)), Bits.of(number, 8 * octets)));
    }

    private static int readLength(BitInput input) {
        int first = input.read(8).toUnsigned().intValue();
        if (first < LONG_FORM) {
            return first;
        }
        int octets = first - LONG_FORM;
        int length = octets > 3 ? 0 : input.read(8 * octets).toUnsigned().intValue();
        if (length < LONG_FORM || length(length).length() != 8 + 8 * octets) {
            throw new IllegalArgumentException("expected a length below 16 MiB in its shortest form");
        }
        return length;
    }
}
