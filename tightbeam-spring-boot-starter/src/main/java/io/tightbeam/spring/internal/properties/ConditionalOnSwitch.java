package io.tightbeam.spring.internal.properties;

import java.lang.annotation.ElementType;
import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import java.lang.annotation.Target;
import org.springframework.boot.context.properties.bind.Binder;
import org.springframework.context.annotation.Condition;
import org.springframework.context.annotation.ConditionContext;
import org.springframework.context.annotation.Conditional;
import org.springframework.core.annotation.MergedAnnotation;
import org.springframework.core.type.AnnotatedTypeMetadata;

/**
 * Matches if a property is true as it is bound. Spring Boot's own conditions compare text, so to them {@code on}, {@code
 * 1} or a trailing space means off.
 */
@Retention(RetentionPolicy.RUNTIME)
@Target({ElementType.TYPE, ElementType.METHOD})
@Conditional(ConditionalOnSwitch.Bound.class)
public @interface ConditionalOnSwitch {
    String name();

    boolean byDefault();

    /** Evaluates the annotation. */
    final class Bound implements Condition {
        @Override
        public boolean matches(ConditionContext context, AnnotatedTypeMetadata metadata) {
            MergedAnnotation<ConditionalOnSwitch> asked =
                    metadata.getAnnotations().get(ConditionalOnSwitch.class);
            return Binder.get(context.getEnvironment())
                    .bind(asked.getString("name"), Boolean.class)
                    .orElseGet(() -> asked.getBoolean("byDefault"));
        }
    }
}
