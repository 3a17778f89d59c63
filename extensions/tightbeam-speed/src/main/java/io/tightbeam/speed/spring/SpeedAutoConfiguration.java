package io.tightbeam.speed.spring;

import io.micrometer.core.instrument.binder.MeterBinder;
import io.tightbeam.speed.SpeedNode;
import io.tightbeam.speed.spring.internal.NodeFactory;
import io.tightbeam.speed.spring.internal.SpeedAddresses;
import io.tightbeam.speed.spring.internal.SpeedHealth;
import io.tightbeam.speed.spring.internal.SpeedLifecycle;
import io.tightbeam.speed.spring.internal.SpeedMeters;
import io.tightbeam.speed.spring.internal.SpeedProperties;
import io.tightbeam.spring.autoconfigure.TightbeamAutoConfiguration;
import io.tightbeam.spring.internal.AddressBinder;
import io.tightbeam.spring.internal.Setup;
import io.tightbeam.spring.internal.actuator.SecretSanitizer;
import io.tightbeam.spring.internal.credentials.Credentials;
import io.tightbeam.spring.internal.properties.ConditionalOnSwitch;
import java.util.stream.Stream;
import org.springframework.beans.factory.ObjectProvider;
import org.springframework.boot.actuate.endpoint.SanitizingFunction;
import org.springframework.boot.autoconfigure.AutoConfiguration;
import org.springframework.boot.autoconfigure.condition.ConditionalOnBean;
import org.springframework.boot.autoconfigure.condition.ConditionalOnClass;
import org.springframework.boot.autoconfigure.condition.ConditionalOnMissingBean;
import org.springframework.boot.autoconfigure.condition.ConditionalOnProperty;
import org.springframework.boot.autoconfigure.condition.SearchStrategy;
import org.springframework.boot.context.properties.EnableConfigurationProperties;
import org.springframework.boot.health.autoconfigure.contributor.ConditionalOnEnabledHealthIndicator;
import org.springframework.boot.health.contributor.HealthIndicator;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;
import org.springframework.util.StringUtils;

/** Sets up a {@link SpeedNode} where {@code tightbeam.speed.node} names one, and sends {@code speed:} addresses through it. */
@AutoConfiguration(afterName = "io.tightbeam.spring.autoconfigure.TightbeamAutoConfiguration")
@ConditionalOnClass(TightbeamAutoConfiguration.class)
@ConditionalOnBean(Setup.class)
@EnableConfigurationProperties(SpeedProperties.class)
public final class SpeedAutoConfiguration {
    SpeedAutoConfiguration() {}

    /** The lifecycle closes it, in its turn. */
    @Bean(destroyMethod = "")
    @ConditionalOnMissingBean(search = SearchStrategy.CURRENT)
    @ConditionalOnProperty("tightbeam.speed.node")
    @ConditionalOnSwitch(name = "tightbeam.speed.enabled", byDefault = true)
    SpeedNode tightbeamSpeedNode(SpeedProperties properties, Credentials credentials) {
        return new NodeFactory(properties).build(credentials);
    }

    @Bean(SpeedLifecycle.BEAN)
    SpeedLifecycle tightbeamSpeedLifecycle(SpeedProperties properties, Setup setup, ObjectProvider<SpeedNode> node) {
        return new SpeedLifecycle(
                properties, setup, setup.beans().named(SpeedNode.class).isEmpty() ? null : node.getObject());
    }

    @Bean
    AddressBinder tightbeamSpeedAddresses(ObjectProvider<SpeedNode> node) {
        return new SpeedAddresses(node);
    }

    @Configuration(proxyBeanMethods = false)
    @ConditionalOnClass(SanitizingFunction.class)
    static final class Actuator {
        @Bean
        SanitizingFunction tightbeamSpeedSanitizingFunction(SpeedProperties properties) {
            return new SecretSanitizer(Stream.ofNullable(properties.key())
                    .filter(StringUtils::hasText)
                    .map(String::strip)
                    .toList());
        }
    }

    @Configuration(proxyBeanMethods = false)
    @ConditionalOnClass(MeterBinder.class)
    static final class Metrics {
        @Bean
        MeterBinder tightbeamSpeedMeters(ObjectProvider<SpeedNode> node) {
            return registry -> node.ifUnique(found -> new SpeedMeters(found).bindTo(registry));
        }
    }

    @Configuration(proxyBeanMethods = false)
    @ConditionalOnClass(HealthIndicator.class)
    @ConditionalOnProperty("tightbeam.speed.node")
    @ConditionalOnSwitch(name = "tightbeam.speed.enabled", byDefault = true)
    static final class Health {
        @Bean
        @ConditionalOnEnabledHealthIndicator("speed")
        HealthIndicator speedHealthIndicator(SpeedNode node) {
            return new SpeedHealth(node);
        }
    }
}
