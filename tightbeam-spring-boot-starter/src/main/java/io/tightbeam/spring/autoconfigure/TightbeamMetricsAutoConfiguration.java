package io.tightbeam.spring.autoconfigure;

import io.micrometer.core.instrument.binder.MeterBinder;
import io.tightbeam.spring.internal.actuator.Gauges;
import io.tightbeam.spring.internal.actuator.Parts;
import org.springframework.boot.autoconfigure.AutoConfiguration;
import org.springframework.boot.autoconfigure.condition.ConditionalOnBean;
import org.springframework.boot.autoconfigure.condition.ConditionalOnClass;
import org.springframework.boot.autoconfigure.condition.ConditionalOnMissingBean;
import org.springframework.context.annotation.Bean;

/** Adds gauges of connections, queues and memory, unless a bean is named {@code tightbeamGauges}. */
@AutoConfiguration(after = TightbeamAutoConfiguration.class)
@ConditionalOnClass(MeterBinder.class)
@ConditionalOnBean(Parts.class)
public final class TightbeamMetricsAutoConfiguration {
    TightbeamMetricsAutoConfiguration() {}

    @Bean
    @ConditionalOnMissingBean(name = "tightbeamGauges")
    MeterBinder tightbeamGauges(Parts parts) {
        return new Gauges(parts);
    }
}
