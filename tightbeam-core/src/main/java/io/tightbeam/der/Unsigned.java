package io.tightbeam.der;

import java.lang.annotation.Documented;
import java.lang.annotation.ElementType;
import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import java.lang.annotation.Target;

/**
 * Treats the bits of a {@code byte}, {@code short}, {@code int} or {@code long} as unsigned: an {@code int} of -1
 * travels as 4294967295, and a negative INTEGER is refused. Reaches into an Optional, List, Set or a Map's values.
 */
@Documented
@Retention(RetentionPolicy.RUNTIME)
@Target(ElementType.RECORD_COMPONENT)
public @interface Unsigned {}
