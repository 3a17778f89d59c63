package io.tightbeam.spring;

import java.lang.annotation.Documented;
import java.lang.annotation.ElementType;
import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import java.lang.annotation.Target;

/**
 * Says where a {@code GatePolicy}, {@code ReceptorPolicy}, {@code ServletInterceptor}, {@code FrameInterceptor}, {@code
 * RefusalObserver} or {@code ExceptionMapper} bean applies. Put it on the bean's class or its {@code @Bean} method.
 *
 * <p>A bean without it applies to every servlet and to nothing else. A name that matches nothing stops the application
 * from starting; {@code "*"} matches all.
 */
@Documented
@Retention(RetentionPolicy.RUNTIME)
@Target({ElementType.TYPE, ElementType.METHOD})
public @interface AppliesTo {
    /** The servlets whose calls it applies to. */
    String[] servlets() default {};

    /** The workers whose messages a receptor judges. */
    String[] workers() default {};

    /** The clients whose requests a gate or receptor judges, or whose calls a frame interceptor or refusal observer sees. */
    String[] clients() default {};

    /** The clients whose replies a gate or receptor judges. */
    String[] replies() default {};
}
