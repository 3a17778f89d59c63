package io.tightbeam.spring.autoconfigure;

import io.tightbeam.spring.internal.Setup;
import io.tightbeam.spring.internal.actuator.Parts;
import io.tightbeam.spring.internal.actuator.SecretSanitizer;
import io.tightbeam.spring.internal.actuator.TightbeamEndpoint;
import org.springframework.boot.actuate.autoconfigure.endpoint.condition.ConditionalOnAvailableEndpoint;
import org.springframework.boot.actuate.endpoint.SanitizingFunction;
import org.springframework.boot.autoconfigure.AutoConfiguration;
import org.springframework.boot.autoconfigure.condition.ConditionalOnBean;
import org.springframework.boot.autoconfigure.condition.ConditionalOnClass;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;

/** Adds the endpoint {@code tightbeam}, and keeps keys and passwords out of Actuator's {@code env} and {@code configprops}, whatever {@code show-values} says. */
@AutoConfiguration(after = TightbeamAutoConfiguration.class)
@ConditionalOnClass(SanitizingFunction.class)
@ConditionalOnBean(Setup.class)
public final class TightbeamEndpointAutoConfiguration {
    TightbeamEndpointAutoConfiguration() {}

    @Bean
    SanitizingFunction tightbeamSanitizingFunction(Setup setup) {
        return new SecretSanitizer(setup.properties());
    }

    @Configuration(proxyBeanMethods = false)
    @ConditionalOnClass(ConditionalOnAvailableEndpoint.class)
    @ConditionalOnBean(Parts.class)
    static final class Endpoint {
        @Bean
        @ConditionalOnAvailableEndpoint
        TightbeamEndpoint tightbeamEndpoint(Parts parts) {
            return new TightbeamEndpoint(parts);
        }
    }
}
