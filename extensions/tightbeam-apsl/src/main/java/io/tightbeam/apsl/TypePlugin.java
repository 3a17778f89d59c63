package io.tightbeam.apsl;

import java.util.Map;
import java.util.Random;

/** The code behind an {@code extension type}, whose values are some of those of the type that backs it. */
public non-sealed interface TypePlugin extends Plugin {
    /** Judges a value that the backing type allows. */
    boolean accepts(Object value, Map<String, Object> arguments);

    /** Returns a value that it accepts. To keep a seed repeatable, it draws only from {@code random}. */
    Object generate(Map<String, Object> arguments, Random random);
}
