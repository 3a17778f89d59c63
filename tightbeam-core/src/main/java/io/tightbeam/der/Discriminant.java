package io.tightbeam.der;

import java.lang.annotation.Documented;
import java.lang.annotation.ElementType;
import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import java.lang.annotation.Target;

/**
 * Pins the number an enum constant has on the wire, which is otherwise its ordinal. Either every constant of an enum
 * has one or none does.
 */
@Documented
@Retention(RetentionPolicy.RUNTIME)
@Target(ElementType.FIELD)
public @interface Discriminant {
    /** The number, unique within the enum. */
    int value();
}
