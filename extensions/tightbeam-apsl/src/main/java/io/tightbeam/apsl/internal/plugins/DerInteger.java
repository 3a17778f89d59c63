package io.tightbeam.apsl.internal.plugins;

import io.tightbeam.apsl.BitInput;
import io.tightbeam.apsl.Bits;
import io.tightbeam.apsl.CodecPlugin;
import java.math.BigInteger;
import java.util.Map;

/** {@code extension codec DerInteger(tags) of Integer}: the shortest two's complement, inside {@link Der}. */
public final class DerInteger implements CodecPlugin {
    private final Der der = new Der();

    /** For the service loader. */
    public DerInteger() {}

    @Override
    public String name() {
        return "DerInteger";
    }

    @Override
    public Bits encode(Object value, Map<String, Object> arguments) {
        return der.encode(Bits.of(((BigInteger) value).toByteArray()), arguments);
    }

    @Override
    public BigInteger decode(BitInput input, Map<String, Object> arguments) {
        byte[] content = der.decode(input, arguments).toBytes();
        if (content.length == 0 || new BigInteger(content).toByteArray().length != content.length) {
            throw new IllegalArgumentException("expected an integer in its shortest form");
        }
        return new BigInteger(content);
    }
}
