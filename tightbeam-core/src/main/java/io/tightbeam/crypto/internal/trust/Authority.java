package io.tightbeam.crypto.internal.trust;

import io.tightbeam.crypto.internal.PartyName;
import java.security.cert.X509Certificate;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import javax.security.auth.x500.X500Principal;
import org.jspecify.annotations.Nullable;

/**
 * Who vouches for the name in a certificate.
 *
 * @param issuers the CAs from the certificate's own issuer up to the topmost stored one; empty if none is known
 * @param names those CAs' names or, if there are none, the issuer that the certificate states
 * @param label the label of the nearest labelled certificate, if there is one
 * @param belowLabel the names of the CAs between that one and the certificate
 * @param vouched false for a certificate that is trusted only because its key is pinned
 */
public record Authority(
        List<X509Certificate> issuers,
        List<X500Principal> names,
        @Nullable String label,
        List<X500Principal> belowLabel,
        boolean vouched) {

    /** Returns the authority of the first certificate of {@code path}, each of which the next one has issued. */
    public static Authority of(List<X509Certificate> path, Map<X509Certificate, String> labels, boolean vouched) {
        List<X509Certificate> issuers = List.copyOf(path.subList(1, path.size()));
        List<X500Principal> names = issuers.isEmpty()
                ? List.of(path.get(0).getIssuerX500Principal())
                : issuers.stream().map(X509Certificate::getSubjectX500Principal).toList();
        for (int i = 0; i < path.size(); i++) {
            String label = labels.get(path.get(i));
            if (label != null) {
                return new Authority(issuers, names, label, names.subList(0, Math.max(0, i - 1)), vouched);
            }
        }
        return new Authority(issuers, names, null, List.of(), vouched);
    }

    /**
     * Returns whether the two are one authority by their keys or their label.
     *
     * @param forUris whether the name in question is a URI. Any CA under a SPIFFE bundle may issue those, and its own name
     *     changes as it rotates. For other names, a label must not merge a partner's sub-CA with ours
     */
    public boolean isSameAs(Authority other, boolean forUris) {
        if (label != null && label.equals(other.label) && (forUris || belowLabel.equals(other.belowLabel))) {
            return true;
        }
        if (issuers.isEmpty() || other.issuers.isEmpty()) {
            return false;
        }
        int top = issuers.size() - 1;
        return haveOneKey(issuers.get(0), other.issuers.get(0))
                || (hasNamesOf(other) && haveOneKey(issuers.get(top), other.issuers.get(top)));
    }

    /**
     * Returns whether a certificate whose issuer is unknown reads as this authority's: it names this issuer, which is the
     * root or was named by the root itself, or it has a URI and the authority has a label.
     */
    public boolean mayHaveIssued(X509Certificate certificate) {
        PartyName name = PartyName.of(certificate);
        return !issuers.isEmpty()
                && ((label != null && name != null && name.kind() == PartyName.Kind.URIS)
                        || ((issuers.size() == 2 || (issuers.size() == 1 && label != null))
                                && names.get(0).equals(certificate.getIssuerX500Principal())));
    }

    /** Returns whether the CAs' names agree all the way up, whatever the keys of the roots. */
    public boolean hasNamesOf(Authority other) {
        return names.equals(other.names);
    }

    private static boolean haveOneKey(X509Certificate one, X509Certificate other) {
        return Arrays.equals(
                one.getPublicKey().getEncoded(), other.getPublicKey().getEncoded());
    }
}
