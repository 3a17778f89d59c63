package io.tightbeam.crypto;

import io.tightbeam.crypto.internal.Certificates;
import io.tightbeam.crypto.internal.PartyName;
import io.tightbeam.crypto.internal.trust.Authority;
import java.security.cert.X509Certificate;
import java.util.Arrays;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * Whom a certificate stands for: a key, or a name under an authority. A {@link TrustStore} makes it. Immutable.
 *
 * <p>The name is the certificate's URI subjectAltNames if it has any; else its subject, if that has a common name; else its
 * DNS names; else there is none.
 */
public final class Party {
    private static final int DIGITAL_SIGNATURE = 0;
    private static final int NON_REPUDIATION = 1;

    private final X509Certificate certificate;
    private final @Nullable PartyName name;
    private final Authority authority;

    Party(X509Certificate certificate, Authority authority) {
        this.certificate = certificate;
        this.name = PartyName.of(certificate);
        this.authority = authority;
    }

    /** Returns the certificate. */
    public X509Certificate certificate() {
        return certificate;
    }

    /** Returns the name, which only means something under its authority. Several URIs or DNS names are separated by spaces. */
    public Optional<String> name() {
        return Optional.ofNullable(name).map(PartyName::toString);
    }

    /**
     * Returns whether the two have one key, or one name under one authority. They have one authority if one key issued both,
     * if their CAs' names agree all the way up to one stored root, or if their CAs are {@linkplain
     * TrustStore.Builder#authority grouped under a label}.
     *
     * @param strict whether stored roots that share a subject but not a key count as different ones
     */
    public boolean isSameAs(Party other, boolean strict) {
        if (Arrays.equals(
                certificate.getPublicKey().getEncoded(),
                other.certificate.getPublicKey().getEncoded())) {
            return true;
        }
        if (name == null || !name.equals(other.name)) {
            return false;
        }
        if (authority.isSameAs(other.authority, name.kind() == PartyName.Kind.URIS)) {
            return true;
        }
        // Where no CA is known, names are all that can link a key that signs to one that only decrypts.
        boolean oneOnlyDecrypts = !canSign() || !other.canSign();
        // Whoever holds a pinned key writes its own names.
        boolean vouched = authority.vouched() && other.authority.vouched();
        boolean namesSuffice = strict
                ? vouched
                        && oneOnlyDecrypts
                        && authority.issuers().isEmpty()
                        && other.authority.issuers().isEmpty()
                : vouched || oneOnlyDecrypts;
        return namesSuffice && authority.hasNamesOf(other.authority);
    }

    Authority authority() {
        return authority;
    }

    private boolean canSign() {
        boolean[] usage = certificate.getKeyUsage();
        return (usage == null || usage[DIGITAL_SIGNATURE] || usage[NON_REPUDIATION])
                && KeyAlgorithm.of(certificate.getPublicKey())
                        .map(KeyAlgorithm::canSign)
                        .orElse(true);
    }

    @Override
    public String toString() {
        return Certificates.describe(certificate);
    }
}
