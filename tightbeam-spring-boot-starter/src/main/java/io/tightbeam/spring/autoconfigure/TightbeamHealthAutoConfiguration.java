package io.tightbeam.spring.autoconfigure;

import io.tightbeam.spring.internal.actuator.Parts;
import io.tightbeam.spring.internal.actuator.TightbeamHealth;
import org.springframework.boot.autoconfigure.AutoConfiguration;
import org.springframework.boot.autoconfigure.condition.ConditionalOnBean;
import org.springframework.boot.autoconfigure.condition.ConditionalOnClass;
import org.springframework.boot.autoconfigure.condition.ConditionalOnMissingBean;
import org.springframework.boot.health.autoconfigure.contributor.ConditionalOnEnabledHealthIndicator;
import org.springframework.boot.health.contributor.HealthIndicator;
import org.springframework.context.annotation.Bean;

/** Adds the health contributor {@code tightbeam}, unless a bean is named {@code tightbeamHealthIndicator}. */
@AutoConfiguration(after = TightbeamAutoConfiguration.class)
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
}
