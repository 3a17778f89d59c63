package io.tightbeam.spring;

import java.lang.annotation.Documented;
import java.lang.annotation.ElementType;
import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import java.lang.annotation.Target;
import org.springframework.core.annotation.AliasFor;
import org.springframework.stereotype.Component;

/**
 * Makes a bean a worker, whose one {@link Handler} method takes one message at a time from a bounded queue. It may also
 * be put on a {@code @Bean} method.
 *
 * <p>Other beans reach it by injecting a {@code WorkerRef<Message, Result>}. Where two workers have the same types, add
 * {@code @Qualifier} with the worker's name.
 */
@Documented
@Retention(RetentionPolicy.RUNTIME)
@Target({ElementType.TYPE, ElementType.METHOD})
@Component
public @interface Worker {
    /** A name, which also makes the worker a servlet of that name. Without one it goes by its bean's name. */
    @AliasFor("name")
    String value() default "";

    /** The same as {@link #value()}. */
    @AliasFor("value")
    String name() default "";
}
