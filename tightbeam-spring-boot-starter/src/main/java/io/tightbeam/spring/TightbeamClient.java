package io.tightbeam.spring;

import java.lang.annotation.Documented;
import java.lang.annotation.ElementType;
import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import java.lang.annotation.Target;

/**
 * Makes an interface in the application's packages a bean whose methods call a servlet.
 *
 * <p>Each abstract method takes a message or a {@code Frame}, then optionally a {@code Deadline}. It returns the reply,
 * {@code void}, or a {@code CompletableFuture} of either, and fails with {@code CallException}. Default methods run as
 * written.
 */
@Documented
@Retention(RetentionPolicy.RUNTIME)
@Target(ElementType.TYPE)
public @interface TightbeamClient {
    /** The client to call through, as configured under {@code tightbeam.clients.<name>}. */
    String name();

    /** The servlet to call. If empty, calls reach the server's default servlet. */
    String servlet() default "";

    /** Whether running a call twice does no harm, so that the restart policy may repeat one that may have run. */
    boolean idempotent() default false;
}
