package io.tightbeam.crypto.internal;

import java.net.URI;
import java.security.cert.CertificateParsingException;
import java.security.cert.X509Certificate;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.Collectors;
import javax.naming.NamingException;
import javax.naming.ldap.LdapName;
import javax.naming.ldap.Rdn;
import javax.security.auth.x500.X500Principal;
import org.jspecify.annotations.Nullable;

/**
 * The name by which a certificate knows its holder.
 *
 * @param value compared with {@code equals}: a set of URIs or DNS names, or an {@link X500Principal}
 */
public record PartyName(Kind kind, Object value) {
    private static final int DNS_NAME = 2;
    private static final int URI = 6;

    /** Where the name comes from. A certificate is known by the first of these that it has. */
    public enum Kind {
        URIS,
        SUBJECT,
        DNS_NAMES
    }

    /** Returns the certificate's name, or null if it has none. A subject without a common name, such as SPIRE's, is none. */
    public static @Nullable PartyName of(X509Certificate certificate) {
        Set<String> uris = alternatives(certificate, URI);
        if (!uris.isEmpty()) {
            return new PartyName(Kind.URIS, uris);
        }
        if (commonName(certificate).isPresent()) {
            return new PartyName(Kind.SUBJECT, certificate.getSubjectX500Principal());
        }
        Set<String> hosts = alternatives(certificate, DNS_NAME);
        return hosts.isEmpty() ? null : new PartyName(Kind.DNS_NAMES, hosts);
    }

    /** Returns the subject's most specific common name. The subject is parsed, since any value may hold "CN=". */
    public static Optional<String> commonName(X509Certificate certificate) {
        try {
            String name = null;
            for (Rdn part : new LdapName(certificate.getSubjectX500Principal().getName()).getRdns()) {
                var common = part.toAttributes().get("CN");
                if (common != null && common.get() instanceof String text && !text.isBlank()) {
                    name = text;
                }
            }
            return Optional.ofNullable(name);
        } catch (NamingException e) {
            return Optional.empty();
        }
    }

    private static Set<String> alternatives(X509Certificate certificate, int type) {
        Set<String> names = new TreeSet<>();
        try {
            for (List<?> entry :
                    Objects.requireNonNullElse(certificate.getSubjectAlternativeNames(), List.<List<?>>of())) {
                if (entry.get(0).equals(type) && entry.get(1) instanceof String name) {
                    names.add(type == DNS_NAME ? name.toLowerCase(Locale.ROOT) : name);
                }
            }
        } catch (CertificateParsingException e) {
            return Set.of();
        }
        return names;
    }

    /** Returns the subject as RFC 2253 writes it, or the URIs or DNS names, sorted and separated by spaces. */
    @Override
    public String toString() {
        return value instanceof Set<?> names
                ? names.stream().map(String::valueOf).collect(Collectors.joining(" "))
                : ((X500Principal) value).getName();
    }
}
