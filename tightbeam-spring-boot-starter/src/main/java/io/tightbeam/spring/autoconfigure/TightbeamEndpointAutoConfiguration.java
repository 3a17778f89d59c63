package io.tightbeam.spring.autoconfigure;

import io.tightbeam.spring.internal.Setup;
import io.tightbeam.spring.internal.actuator.SecretSanitizer;
import org.springframework.boot.actuate.endpoint.SanitizingFunction;
import org.springframework.boot.autoconfigure.AutoConfiguration;
import org.springframework.boot.autoconfigure.condition.ConditionalOnBean;
import org.springframework.boot.autoconfigure.condition.ConditionalOnClass;
import org.springframework.context.annotation.Bean;

/** Keeps keys and passwords out of Actuator's {@code env} and {@code configprops}, whatever {@code show-values} says. */
@AutoConfiguration(after = TightbeamAutoConfiguration.class)
@ConditionalOnClass(SanitizingFunction.class)
@ConditionalOnBean(Setup.class)
public final class TightbeamEndpointAutoConfiguration {
    TightbeamEndpointAutoConfiguration() {}

    @Bean
    SanitizingFunction tightbeamSanitizingFunction(Setup setup) {
        return new SecretSanitizer(setup.properties());
    }
}
