package io.tightbeam.semp.trust;

import io.tightbeam.transport.Peer;
import java.lang.annotation.Documented;
import java.lang.annotation.ElementType;
import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import java.lang.annotation.Target;

/**
 * Lets TRUST peers call a method, if their permissions allow. Its parameters are converted from terms and make up its
 * arity, except that one of type {@link Peer} is given the caller. A {@code void} method answers {@code ok}, and a
 * {@code CompletionStage} is waited for. The annotation may be on a method that is overridden or implemented.
 */
@Documented
@Retention(RetentionPolicy.RUNTIME)
@Target(ElementType.METHOD)
public @interface TrustFunction {
    /** The module that callers name. */
    String module();

    /** The function that callers name; by default the method's own name. */
    String name() default "";
}
