package io.tightbeam.speed.spring.internal;

import io.tightbeam.speed.SpeedNode;
import org.springframework.boot.health.contributor.Health;
import org.springframework.boot.health.contributor.HealthIndicator;

/** Up while the node holds its lease. */
public record SpeedHealth(SpeedNode node) implements HealthIndicator {
    @Override
    public Health health() {
        return (node.isOnline() ? Health.up() : Health.down())
                .withDetail("node", node.name())
                .withDetail("backlog", node.stats().backlog())
                .build();
    }
}
