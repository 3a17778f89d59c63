package io.tightbeam.semp.spring;

import io.micrometer.core.instrument.binder.MeterBinder;
import io.tightbeam.semp.spring.internal.AllowlistFiles;
import io.tightbeam.semp.spring.internal.IssuerFactory;
import io.tightbeam.semp.spring.internal.SempEndpoint;
import io.tightbeam.semp.spring.internal.SempLifecycle;
import io.tightbeam.semp.spring.internal.SempMeters;
import io.tightbeam.semp.spring.internal.SempProperties;
import io.tightbeam.semp.spring.internal.TempusFactory;
import io.tightbeam.semp.spring.internal.TrustFactory;
import io.tightbeam.semp.tempus.Attestation;
import io.tightbeam.semp.tempus.TempusNode;
import io.tightbeam.semp.tempus.TokenIssuer;
import io.tightbeam.semp.trust.TrustPolicy;
import io.tightbeam.servlet.Servlet;
import io.tightbeam.spring.autoconfigure.TightbeamAutoConfiguration;
import io.tightbeam.spring.internal.Setup;
import io.tightbeam.spring.internal.colony.GatewaySource;
import io.tightbeam.spring.internal.credentials.Credentials;
import io.tightbeam.spring.internal.properties.ConditionalOnSwitch;
import io.tightbeam.spring.internal.properties.Section;
import io.tightbeam.transport.GatePolicy;
import java.util.List;
import org.springframework.beans.factory.ObjectProvider;
import org.springframework.boot.actuate.autoconfigure.endpoint.condition.ConditionalOnAvailableEndpoint;
import org.springframework.boot.autoconfigure.AutoConfiguration;
import org.springframework.boot.autoconfigure.condition.ConditionalOnBean;
import org.springframework.boot.autoconfigure.condition.ConditionalOnClass;
import org.springframework.boot.autoconfigure.condition.ConditionalOnExpression;
import org.springframework.boot.autoconfigure.condition.ConditionalOnMissingBean;
import org.springframework.boot.context.properties.EnableConfigurationProperties;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;

/** Sets up TRUST's server, clients and gate, a TEMPUS node and its issuer, each where it is asked for. */
@AutoConfiguration(afterName = "io.tightbeam.spring.autoconfigure.TightbeamAutoConfiguration")
@ConditionalOnClass(TightbeamAutoConfiguration.class)
@ConditionalOnBean(Setup.class)
@EnableConfigurationProperties(SempProperties.class)
public final class SempAutoConfiguration {
    SempAutoConfiguration() {}

    @Bean
    AllowlistFiles tightbeamSempAllowlist(SempProperties properties, Setup setup, Credentials credentials) {
        return new AllowlistFiles(
                properties.allowlist(), credentials, setup.properties().reloadInterval());
    }

    @Bean
    @ConditionalOnMissingBean
    TrustPolicy tightbeamSempPolicy(SempProperties properties, AllowlistFiles allowlist) {
        return new Section("tightbeam.semp")
                .convert("suspicion-limit", properties.suspicionLimit(), limit -> TrustPolicy.of(allowlist, limit));
    }

    @Bean
    @ConditionalOnSwitch(name = "tightbeam.semp.gate", byDefault = false)
    GatePolicy tightbeamSempGate(TrustPolicy policy) {
        return policy.gate();
    }

    @Bean
    @ConditionalOnMissingBean
    @ConditionalOnSwitch(name = "tightbeam.semp.issuer.enabled", byDefault = false)
    TokenIssuer tightbeamSempIssuer(SempProperties properties, Credentials credentials) {
        return new IssuerFactory(properties.issuer(), credentials).issuer();
    }

    @Bean
    @ConditionalOnSwitch(name = "tightbeam.semp.issuer.enabled", byDefault = false)
    Servlet tightbeamSempIssuerServlet(
            SempProperties properties,
            Setup setup,
            Credentials credentials,
            TokenIssuer issuer,
            ObjectProvider<Attestation> attestation) {
        return new IssuerFactory(properties.issuer(), credentials).servlet(setup, issuer, attestation.getIfAvailable());
    }

    @Bean(SempLifecycle.BEAN)
    SempLifecycle tightbeamSemp(SempProperties properties, Setup setup, Credentials credentials, TrustPolicy policy) {
        return new SempLifecycle(
                setup,
                new TrustFactory(properties.trust(), setup, credentials, policy),
                new TempusFactory(properties.tempus(), setup, credentials));
    }

    /** Only a hive asks for this. */
    @Bean
    @ConditionalOnExpression("'${tightbeam.semp.tempus.type:}'.strip() != ''")
    @ConditionalOnSwitch(name = "tightbeam.semp.tempus.discover-gateways", byDefault = true)
    GatewaySource tightbeamSempGateways(SempLifecycle semp) {
        return () -> semp.tempus().map(TempusNode::gateways).orElse(List.of());
    }

    @Configuration(proxyBeanMethods = false)
    @ConditionalOnClass(ConditionalOnAvailableEndpoint.class)
    static final class Actuator {
        @Bean
        @ConditionalOnAvailableEndpoint
        SempEndpoint tightbeamSempEndpoint(Semp semp, TrustPolicy policy) {
            return new SempEndpoint(semp, policy);
        }
    }

    @Configuration(proxyBeanMethods = false)
    @ConditionalOnClass(MeterBinder.class)
    static final class Metrics {
        @Bean
        MeterBinder tightbeamSempMeters(SempProperties properties, Semp semp, TrustPolicy policy) {
            return new SempMeters(semp, policy, properties.tempus().type() != null);
        }
    }
}
