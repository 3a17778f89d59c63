package io.tightbeam.spring;

import java.lang.annotation.Documented;
import java.lang.annotation.ElementType;
import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import java.lang.annotation.Target;
import org.springframework.core.annotation.AliasFor;
import org.springframework.stereotype.Component;

/**
 * Makes a bean a servlet, whose one {@link Handler} method answers its calls. It may also be put on a {@code @Bean}
 * method.
 */
@Documented
@Retention(RetentionPolicy.RUNTIME)
@Target({ElementType.TYPE, ElementType.METHOD})
@Component
public @interface TightbeamServlet {
    /** The name that callers use. It is required, and is not the bean's name. */
    @AliasFor("name")
    String value() default "";

    /** The same as {@link #value()}. */
    @AliasFor("value")
    String name() default "";

    /** Whether running a call twice does no harm, which a restart policy needs. */
    boolean idempotent() default false;

    /** Whether to refuse a frame whose order is not above that of the last one handled with the same id. */
    boolean ordered() default false;

    /** Whether to refuse stale and repeated frames even if they are unsigned, or the servlet is idempotent. */
    boolean replayChecked() default false;
}
