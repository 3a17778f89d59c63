package io.tightbeam.der;

import java.lang.annotation.Documented;
import java.lang.annotation.ElementType;
import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import java.lang.annotation.Target;

/**
 * Writes a {@code byte[]} as a SEQUENCE OF INTEGER, each 0 to 255, as Rust writes {@code Vec<u8>} and {@code [u8; N]}.
 * Reaches into an Optional, List or a Map's values.
 */
@Documented
@Retention(RetentionPolicy.RUNTIME)
@Target(ElementType.RECORD_COMPONENT)
public @interface IntegerSequence {}
