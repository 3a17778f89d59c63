package io.tightbeam.spring.internal.colony;

import io.tightbeam.spring.internal.properties.ClusterProperties;
import io.tightbeam.spring.internal.properties.HiveProperties;
import org.springframework.boot.context.properties.bind.Binder;
import org.springframework.context.annotation.Condition;
import org.springframework.context.annotation.ConditionContext;
import org.springframework.core.type.AnnotatedTypeMetadata;

/** Matches in a hive or a gateway. */
public final class OnColonyMember implements Condition {
    @Override
    public boolean matches(ConditionContext context, AnnotatedTypeMetadata metadata) {
        Binder binder = Binder.get(context.getEnvironment());
        return binder.bindOrCreate("tightbeam.hive", HiveProperties.class).isAskedFor()
                || binder.bindOrCreate("tightbeam.cluster", ClusterProperties.class)
                        .isAskedFor();
    }
}
