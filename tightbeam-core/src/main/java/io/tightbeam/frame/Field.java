package io.tightbeam.frame;

import io.tightbeam.der.DerReader;
import io.tightbeam.der.DerWriter;
import io.tightbeam.der.Tags;
import java.util.function.BiConsumer;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** An optional, explicitly tagged field of a frame, and the version that introduced it. */
record Field(String name, int number, Version since) {
    <T> @Nullable T read(DerReader in, Version version, Function<DerReader, T> content) {
        if (!in.nextIs(Tags.explicit(number))) {
            return null;
        }
        if (version.isBelow(since)) {
            throw in.error(tooNewFor(version));
        }
        int outer = in.enter(Tags.explicit(number));
        T value = content.apply(in);
        in.exit(outer);
        return value;
    }

    <T> void write(DerWriter out, @Nullable T value, BiConsumer<T, DerWriter> content) {
        if (value != null) {
            int field = out.begin(Tags.explicit(number));
            content.accept(value, out);
            out.end(field);
        }
    }

    String tooNewFor(Version version) {
        return "The frame is " + version + " but its " + name + " needs " + since;
    }
}
