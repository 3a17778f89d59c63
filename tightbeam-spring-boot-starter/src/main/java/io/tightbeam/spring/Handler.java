package io.tightbeam.spring;

import java.lang.annotation.Documented;
import java.lang.annotation.ElementType;
import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import java.lang.annotation.Target;

/**
 * Marks the method that does the work of a {@link TightbeamServlet} or {@link Worker}. It is called through the bean's
 * proxy, so advice such as {@code @Transactional} has finished before the reply is sent.
 *
 * <p>A servlet's handler takes a message or a {@code Frame}, then optionally an {@code Exchange}. It returns a message,
 * a {@code Frame}, nothing, or a {@code CompletionStage} of one of those, and is called concurrently. One that takes a
 * {@code Flow.Publisher} serves streams, and may return one too; Reactor's {@code Flux} and {@code Mono} serve as well. A
 * worker's handler takes a message alone and returns a value or nothing.
 */
@Documented
@Retention(RetentionPolicy.RUNTIME)
@Target({ElementType.METHOD, ElementType.ANNOTATION_TYPE})
public @interface Handler {
    /** Promises that a servlet's handler and its advice are quick and never wait, so they may run on the event loop. */
    boolean nonBlocking() default false;
}
