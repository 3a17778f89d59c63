package io.tightbeam.semp.spring.internal;

import io.tightbeam.semp.tempus.PeerType;
import java.util.Optional;
import org.springframework.boot.context.properties.bind.Binder;
import org.springframework.context.annotation.Condition;
import org.springframework.context.annotation.ConditionContext;
import org.springframework.core.type.AnnotatedTypeMetadata;

/** Conditions that read a property as it is bound. Boot's own take {@code on} or {@code 1} as false, and would drop the gate. */
public final class Switches {
    private Switches() {}

    private static <T> Optional<T> bound(ConditionContext context, String name, Class<T> type) {
        return Optional.ofNullable(Binder.get(context.getEnvironment())
                .bind("tightbeam.semp." + name, type)
                .orElse(null));
    }

    /** Whether the allowlist guards the tightbeam server. */
    public static final class Gate implements Condition {
        @Override
        public boolean matches(ConditionContext context, AnnotatedTypeMetadata metadata) {
            return bound(context, "gate", Boolean.class).orElse(false);
        }
    }

    /** Whether the application issues tokens. */
    public static final class Issuer implements Condition {
        @Override
        public boolean matches(ConditionContext context, AnnotatedTypeMetadata metadata) {
            return bound(context, "issuer.enabled", Boolean.class).orElse(false);
        }
    }

    /** Whether there is a node, and a hive may use the gateways that it finds. */
    public static final class Discovery implements Condition {
        @Override
        public boolean matches(ConditionContext context, AnnotatedTypeMetadata metadata) {
            return bound(context, "tempus.type", PeerType.class).isPresent()
                    && bound(context, "tempus.discover-gateways", Boolean.class).orElse(true);
        }
    }
}
