package io.tightbeam.spring.internal.security;

import io.tightbeam.spring.security.AuthoritiesMapper;
import io.tightbeam.spring.security.CertificateAuthentication;
import java.security.cert.X509Certificate;
import java.util.List;
import java.util.Optional;
import javax.naming.NamingException;
import javax.naming.directory.Attribute;
import javax.naming.ldap.LdapName;
import javax.naming.ldap.Rdn;
import org.jspecify.annotations.Nullable;
import org.springframework.beans.factory.ObjectProvider;
import org.springframework.security.authentication.AccountStatusUserDetailsChecker;
import org.springframework.security.core.Authentication;
import org.springframework.security.core.userdetails.UserDetails;
import org.springframework.security.core.userdetails.UserDetailsService;
import org.springframework.security.core.userdetails.UsernameNotFoundException;
import org.springframework.security.provisioning.InMemoryUserDetailsManager;

/** Finds the name and authorities of a certificate's holder. */
public record Accounts(
        @Nullable AuthoritiesMapper mapper, @Nullable UserDetailsService users) {
    private static final AccountStatusUserDetailsChecker STATUS = new AccountStatusUserDetailsChecker();

    public static Accounts of(ObjectProvider<AuthoritiesMapper> mappers, ObjectProvider<UserDetailsService> users) {
        AuthoritiesMapper mapper = mappers.getIfAvailable();
        return new Accounts(mapper, mapper == null ? users.getIfUnique() : null);
    }

    boolean isNonBlocking() {
        return mapper != null
                ? mapper.isNonBlocking()
                : users == null || users.getClass() == InMemoryUserDetailsManager.class;
    }

    Authentication authenticate(X509Certificate certificate, boolean signer) {
        String name = nameOf(certificate);
        if (mapper != null) {
            return new CertificateAuthentication(name, certificate, signer, mapper.authoritiesOf(certificate));
        }
        return find(name)
                .map(user -> new CertificateAuthentication(user, certificate, signer, user.getAuthorities()))
                .orElseGet(() -> new CertificateAuthentication(name, certificate, signer, List.of()));
    }

    private Optional<UserDetails> find(String name) {
        try {
            Optional<UserDetails> user = Optional.ofNullable(users).map(service -> service.loadUserByUsername(name));
            user.ifPresent(STATUS::check);
            return user;
        } catch (UsernameNotFoundException e) {
            return Optional.empty();
        }
    }

    /** Returns the most specific common name, or the whole subject. It is parsed, as any value may hold "CN=". */
    private static String nameOf(X509Certificate certificate) {
        String subject = certificate.getSubjectX500Principal().getName();
        try {
            String name = subject;
            for (Rdn part : new LdapName(subject).getRdns()) {
                Attribute common = part.toAttributes().get("CN");
                if (common != null && common.get() instanceof String text) {
                    name = text;
                }
            }
            return name;
        } catch (NamingException e) {
            return subject;
        }
    }
}
