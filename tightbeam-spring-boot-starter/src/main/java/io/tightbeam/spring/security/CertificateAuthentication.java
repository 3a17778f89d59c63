package io.tightbeam.spring.security;

import static java.util.Objects.requireNonNull;

import java.security.cert.X509Certificate;
import java.util.Collection;
import org.jspecify.annotations.Nullable;
import org.springframework.security.authentication.AbstractAuthenticationToken;
import org.springframework.security.core.GrantedAuthority;

/** A caller who proved to hold the key of a trusted certificate. */
public final class CertificateAuthentication extends AbstractAuthenticationToken {
    private static final long serialVersionUID = 1L;

    private final Object principal;
    private final X509Certificate certificate;
    private final boolean signer;

    /** Creates an authenticated token; {@code principal} is a name or a {@code UserDetails}. */
    public CertificateAuthentication(
            Object principal,
            X509Certificate certificate,
            boolean signer,
            Collection<? extends GrantedAuthority> authorities) {
        super(authorities);
        this.principal = requireNonNull(principal, "principal");
        this.certificate = requireNonNull(certificate, "certificate");
        this.signer = signer;
        setAuthenticated(true);
    }

    /** Returns the {@code UserDetails} if there are any, or else the name of the certificate's party. */
    @Override
    public Object getPrincipal() {
        return principal;
    }

    /** Returns the certificate. */
    @Override
    public X509Certificate getCredentials() {
        return certificate;
    }

    /** Returns whether the caller signed the frame, rather than only being the other end of the connection. */
    public boolean isSigner() {
        return signer;
    }

    @Override
    public boolean equals(@Nullable Object other) {
        return other instanceof CertificateAuthentication that && signer == that.signer && super.equals(that);
    }

    @Override
    public int hashCode() {
        return 31 * super.hashCode() + Boolean.hashCode(signer);
    }
}
