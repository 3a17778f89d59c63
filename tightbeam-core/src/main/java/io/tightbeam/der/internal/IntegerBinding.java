package io.tightbeam.der.internal;

import io.tightbeam.der.DerReader;
import io.tightbeam.der.DerWriter;
import java.util.function.LongFunction;

/** A whole number of fixed width as an INTEGER. For an unsigned one, {@code max} is also the mask of its bits. */
record IntegerBinding(long min, long max, LongFunction<Object> box) implements Binding {
    static final IntegerBinding CHAR = new IntegerBinding(0, Character.MAX_VALUE, value -> (char) value);

    static Binding of(Shape.Int shape) {
        LongFunction<Object> box = switch (shape.bits()) {
            case Byte.SIZE -> value -> (byte) value;
            case Short.SIZE -> value -> (short) value;
            case Integer.SIZE -> value -> (int) value;
            default -> value -> value;
        };
        return new IntegerBinding(shape.min().longValue(), shape.max().longValue(), box);
    }

    long readPrimitive(DerReader in) {
        boolean unsigned64 = max < 0;
        return unsigned64 ? in.readUnsignedLong() : in.readLong(min, max);
    }

    void writePrimitive(long value, DerWriter out) {
        if (min == 0) {
            out.writeUnsignedLong(value & max);
        } else {
            out.writeLong(value);
        }
    }

    @Override
    public Object read(DerReader in) {
        return box.apply(readPrimitive(in));
    }

    @Override
    public void write(Object value, DerWriter out) {
        writePrimitive(value instanceof Character unit ? unit : ((Number) value).longValue(), out);
    }
}
