package io.tightbeam.der.internal;

import io.tightbeam.der.DerReader;
import io.tightbeam.der.DerWriter;
import java.util.Arrays;

/** An enum as an ENUMERATED. {@code constants} runs parallel to {@code sorted}. */
record EnumBinding(Class<?> type, int[] byOrdinal, int[] sorted, Object[] constants) implements Binding {
    static Binding of(Shape.Enumeration enumeration, Class<?> type) {
        int[] byOrdinal = enumeration.constants().stream()
                .mapToInt(Shape.Constant::number)
                .toArray();
        int[] sorted = Arrays.stream(byOrdinal).sorted().toArray();
        Object[] declared = type.getEnumConstants();
        Object[] constants = new Object[declared.length];
        for (int i = 0; i < declared.length; i++) {
            constants[Arrays.binarySearch(sorted, byOrdinal[i])] = declared[i];
        }
        return new EnumBinding(type, byOrdinal, sorted, constants);
    }

    @Override
    public Object read(DerReader in) {
        int start = in.position();
        int index = Arrays.binarySearch(sorted, in.readEnumerated());
        if (index < 0) {
            throw in.errorAt(start, "No constant of " + type.getSimpleName() + " has this number");
        }
        return constants[index];
    }

    @Override
    public void write(Object value, DerWriter out) {
        out.writeEnumerated(byOrdinal[((Enum<?>) type.cast(value)).ordinal()]);
    }
}
