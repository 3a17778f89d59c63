package io.tightbeam.spring.autoconfigure;

import io.tightbeam.servlet.ExceptionMapper;
import io.tightbeam.servlet.ServletInterceptor;
import io.tightbeam.spring.internal.Setup;
import io.tightbeam.spring.internal.properties.Role;
import io.tightbeam.spring.internal.security.Accounts;
import io.tightbeam.spring.internal.security.Authenticator;
import io.tightbeam.spring.internal.security.SecurityContexts;
import io.tightbeam.spring.security.AuthoritiesMapper;
import io.tightbeam.transport.internal.call.PeerTrust;
import org.springframework.beans.factory.ObjectProvider;
import org.springframework.boot.autoconfigure.AutoConfiguration;
import org.springframework.boot.autoconfigure.condition.ConditionalOnBean;
import org.springframework.boot.autoconfigure.condition.ConditionalOnClass;
import org.springframework.context.annotation.Bean;
import org.springframework.core.Ordered;
import org.springframework.core.annotation.Order;
import org.springframework.security.core.Authentication;
import org.springframework.security.core.context.SecurityContextHolder;
import org.springframework.security.core.context.SecurityContextHolderStrategy;
import org.springframework.security.core.userdetails.UserDetailsService;

/** Makes each call's signer, or else its peer, Spring Security's {@code Authentication}. */
@AutoConfiguration(after = TightbeamAutoConfiguration.class)
@ConditionalOnClass(Authentication.class)
@ConditionalOnBean(Setup.class)
public final class TightbeamSecurityAutoConfiguration {
    TightbeamSecurityAutoConfiguration() {}

    @Bean
    SecurityContexts tightbeamSecurityContexts(ObjectProvider<SecurityContextHolderStrategy> strategy) {
        return new SecurityContexts(strategy.getIfUnique(SecurityContextHolder::getContextHolderStrategy));
    }

    @Bean
    @Order(Ordered.HIGHEST_PRECEDENCE)
    ServletInterceptor tightbeamAuthenticator(
            Setup setup,
            SecurityContexts contexts,
            ObjectProvider<AuthoritiesMapper> mapper,
            ObjectProvider<UserDetailsService> users) {
        Role role = setup.properties().role();
        boolean callers = setup.properties().server().peersAreCallers(role);
        return new Authenticator(
                contexts,
                Accounts.of(mapper, users, setup.properties().strict()),
                peer -> callers && !(role == Role.HIVE && PeerTrust.of(peer).isMember()));
    }

    @Bean
    ExceptionMapper tightbeamSecurityExceptionMapper() {
        return Authenticator::refusalFor;
    }
}
