package io.tightbeam.der;

import java.lang.annotation.Documented;
import java.lang.annotation.ElementType;
import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import java.lang.annotation.Target;

/**
 * Gives a record component, or an alternative of a sealed interface, the context tag {@code [value]}.
 *
 * <p>On a type it applies only where the type is written as one of its sealed interface's alternatives.
 */
@Documented
@Retention(RetentionPolicy.RUNTIME)
@Target({ElementType.RECORD_COMPONENT, ElementType.TYPE})
public @interface Tag {
    /** The tag number, 0 to 30. */
    int value();

    /** Whether the tag replaces the value's own tag, instead of wrapping the value. A CHOICE has none to replace. */
    boolean implicit() default false;
}
