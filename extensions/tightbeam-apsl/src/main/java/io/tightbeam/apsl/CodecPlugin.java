package io.tightbeam.apsl;

import java.util.Map;

/** The code behind an {@code extension codec}. It refuses a value or some input by {@link IllegalArgumentException}. */
public non-sealed interface CodecPlugin extends Plugin {
    Bits encode(Object value, Map<String, Object> arguments);

    /** Reads one value, and no further. */
    Object decode(BitInput input, Map<String, Object> arguments);
}
