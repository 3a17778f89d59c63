package io.tightbeam.der;

import java.lang.annotation.Documented;
import java.lang.annotation.ElementType;
import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import java.lang.annotation.Target;

/**
 * Names the codec of a type, or of one record component. On a component it reaches into an Optional, List or a Map's
 * values until it meets the type that the codec handles, and wins over that type's own encoding.
 */
@Documented
@Retention(RetentionPolicy.RUNTIME)
@Target({ElementType.RECORD_COMPONENT, ElementType.TYPE})
public @interface EncodedWith {
    /** A class with a constructor that takes no arguments; neither need be public. */
    Class<? extends Codec<?>> value();
}
