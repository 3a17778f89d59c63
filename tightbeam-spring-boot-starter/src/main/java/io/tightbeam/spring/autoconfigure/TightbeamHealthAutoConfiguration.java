package io.tightbeam.spring.autoconfigure;

import io.tightbeam.spring.internal.actuator.ColonyReadiness;
import io.tightbeam.spring.internal.actuator.Parts;
import io.tightbeam.spring.internal.actuator.TightbeamHealth;
import io.tightbeam.spring.internal.colony.OnColonyMember;
import org.springframework.boot.autoconfigure.AutoConfiguration;
import org.springframework.boot.autoconfigure.availability.ApplicationAvailabilityAutoConfiguration;
import org.springframework.boot.autoconfigure.condition.ConditionalOnBean;
import org.springframework.boot.autoconfigure.condition.ConditionalOnBooleanProperty;
import org.springframework.boot.autoconfigure.condition.ConditionalOnClass;
import org.springframework.boot.autoconfigure.condition.ConditionalOnMissingBean;
import org.springframework.boot.availability.ApplicationAvailability;
import org.springframework.boot.health.autoconfigure.contributor.ConditionalOnEnabledHealthIndicator;
import org.springframework.boot.health.contributor.HealthIndicator;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Conditional;

/**
 * Adds the health contributor {@code tightbeam}, unless a bean is named {@code tightbeamHealthIndicator}, and makes the
 * readiness of a hive or a gateway wait for its colony.
 */
@AutoConfiguration(
        after = {TightbeamAutoConfiguration.class, ApplicationAvailabilityAutoConfiguration.class},
        beforeName = {
            "org.springframework.boot.health.autoconfigure.application.AvailabilityHealthContributorAutoConfiguration",
            "org.springframework.boot.health.autoconfigure.actuate.endpoint.AvailabilityProbesAutoConfiguration"
        })
@ConditionalOnClass(HealthIndicator.class)
@ConditionalOnBean(Parts.class)
public final class TightbeamHealthAutoConfiguration {
    TightbeamHealthAutoConfiguration() {}

    @Bean
    @ConditionalOnEnabledHealthIndicator("tightbeam")
    @ConditionalOnMissingBean(name = {"tightbeamHealthIndicator", "tightbeamHealthContributor"})
    HealthIndicator tightbeamHealthIndicator(Parts parts) {
        return new TightbeamHealth(parts);
    }

    @Bean
    @Conditional(OnColonyMember.class)
    @ConditionalOnBean(ApplicationAvailability.class)
    @ConditionalOnBooleanProperty(name = "management.endpoint.health.probes.enabled", matchIfMissing = true)
    @ConditionalOnMissingBean(name = "readinessStateHealthIndicator")
    ColonyReadiness readinessStateHealthIndicator(ApplicationAvailability availability, Parts parts) {
        return new ColonyReadiness(availability, parts);
    }
}
