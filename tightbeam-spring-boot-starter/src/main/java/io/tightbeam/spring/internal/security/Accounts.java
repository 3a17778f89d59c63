package io.tightbeam.spring.internal.security;

import io.tightbeam.crypto.TrustStore;
import io.tightbeam.crypto.internal.PartyName;
import io.tightbeam.spring.security.AuthoritiesMapper;
import io.tightbeam.spring.security.CertificateAuthentication;
import java.security.cert.X509Certificate;
import java.util.List;
import java.util.Optional;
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
        @Nullable AuthoritiesMapper mapper, @Nullable UserDetailsService users, boolean strict) {
    private static final AccountStatusUserDetailsChecker STATUS = new AccountStatusUserDetailsChecker();

    public static Accounts of(
            ObjectProvider<AuthoritiesMapper> mappers, ObjectProvider<UserDetailsService> users, boolean strict) {
        AuthoritiesMapper mapper = mappers.getIfAvailable();
        return new Accounts(mapper, mapper == null ? users.getIfUnique() : null, strict);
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
                .or(() -> formerName(certificate)
                        .filter(former -> !former.equals(name))
                        .flatMap(this::find))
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

    /** Returns the party's name, with a subject shortened to its common name, or else the pin of the key. */
    private static String nameOf(X509Certificate certificate) {
        PartyName name = PartyName.of(certificate);
        if (name == null) {
            return TrustStore.pinOf(certificate);
        }
        // A common name that reads as a URI or a pin stays a whole subject, so that it cannot pass for one.
        return PartyName.commonName(certificate)
                .filter(common -> name.kind() == PartyName.Kind.SUBJECT && !resemblesAnotherKind(common))
                .orElseGet(name::toString);
    }

    private static boolean resemblesAnotherKind(String common) {
        return common.contains("://")
                || common.startsWith("urn:")
                || common.startsWith("mailto:")
                || common.startsWith("sha256/");
    }

    /** Unless strict, a user who is stored under the common name or subject of such a certificate is still found. */
    private Optional<String> formerName(X509Certificate certificate) {
        String subject = certificate.getSubjectX500Principal().getName();
        return Optional.of(PartyName.commonName(certificate).orElse(subject))
                .filter(name -> !strict && !name.isEmpty() && !resemblesAnotherKind(name));
    }
}
