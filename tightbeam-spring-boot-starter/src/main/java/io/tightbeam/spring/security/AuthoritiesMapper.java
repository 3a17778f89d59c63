package io.tightbeam.spring.security;

import java.security.cert.X509Certificate;
import java.util.Collection;
import org.springframework.security.core.GrantedAuthority;

/** A bean that says what the holder of a certificate may do. It is used in place of a {@code UserDetailsService}. */
@FunctionalInterface
public interface AuthoritiesMapper {
    /**
     * Returns the authorities of a signer or peer whose certificate is trusted. Called concurrently, once for each call.
     * Throwing an {@code AuthenticationException} refuses the call as {@code unauthorized}.
     */
    Collection<? extends GrantedAuthority> authoritiesOf(X509Certificate certificate);

    /** Returns whether this is quick and never waits. Otherwise even non-blocking servlets leave the event loop. */
    default boolean isNonBlocking() {
        return false;
    }
}
