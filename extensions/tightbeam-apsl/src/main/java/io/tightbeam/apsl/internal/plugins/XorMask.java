package io.tightbeam.apsl.internal.plugins;

import io.tightbeam.apsl.BitInput;
import io.tightbeam.apsl.Bits;
import io.tightbeam.apsl.CodecPlugin;
import java.math.BigInteger;
import java.util.Map;

/** {@code extension codec XorMask(key, length) of Binary}: {@code length} bits XORed with the key over and over, if any. */
public final class XorMask implements CodecPlugin {
    /** For the service loader. */
    public XorMask() {}

    @Override
    public String name() {
        return "XorMask";
    }

    @Override
    public Bits encode(Object value, Map<String, Object> arguments) {
        Bits bits = (Bits) value;
        if (bits.length() != length(arguments)) {
            throw new IllegalArgumentException("expected " + length(arguments) + " bits but found " + bits.length());
        }
        if (!(arguments.getOrDefault("key", Bits.EMPTY) instanceof Bits mask)) {
            throw new IllegalArgumentException("expected bits as the key");
        }
        byte[] key = mask.toBytes();
        byte[] bytes = bits.toBytes();
        for (int i = 0; i < bytes.length && key.length > 0; i++) {
            bytes[i] ^= key[i % key.length];
        }
        return Bits.of(bytes);
    }

    @Override
    public Bits decode(BitInput input, Map<String, Object> arguments) {
        return encode(input.read(length(arguments)), arguments);
    }

    private static int length(Map<String, Object> arguments) {
        if (arguments.get("length") instanceof BigInteger length && length.bitLength() < 32) {
            return length.intValue();
        }
        throw new IllegalArgumentException("expected a length below 2^31 bits");
    }
}
