package io.tightbeam.crypto.internal.trust;

import io.tightbeam.crypto.internal.Bouncy;
import io.tightbeam.crypto.internal.Certificates;
import java.io.IOException;
import java.security.PublicKey;
import java.security.cert.CRLException;
import java.security.cert.CRLReason;
import java.security.cert.X509CRL;
import java.security.cert.X509CRLEntry;
import java.security.cert.X509Certificate;
import java.time.Instant;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;
import org.bouncycastle.asn1.ASN1OctetString;
import org.bouncycastle.asn1.x509.CRLDistPoint;
import org.bouncycastle.asn1.x509.DistributionPoint;
import org.bouncycastle.asn1.x509.DistributionPointName;
import org.bouncycastle.asn1.x509.Extension;
import org.bouncycastle.asn1.x509.GeneralName;
import org.bouncycastle.asn1.x509.GeneralNames;
import org.bouncycastle.asn1.x509.IssuingDistributionPoint;
import org.bouncycastle.cert.CertException;
import org.bouncycastle.cert.X509CRLHolder;
import org.bouncycastle.operator.OperatorCreationException;
import org.bouncycastle.operator.RuntimeOperatorException;
import org.jspecify.annotations.Nullable;

/** One CRL, signed by the CA itself. Thread-safe. */
final class RevocationList {
    private final X509CRL crl;

    /** Checking a large list is slow, and only one key can have signed it. */
    private volatile @Nullable PublicKey signedBy;

    RevocationList(X509CRL crl) {
        this.crl = crl;
    }

    boolean isFrom(X509Certificate issuer) {
        if (!crl.getIssuerX500Principal().equals(issuer.getSubjectX500Principal())
                || !Usages.allows(issuer, Usages.CRL_SIGN)) {
            return false;
        }
        if (issuer.getPublicKey().equals(signedBy)) {
            return true;
        }
        try {
            X509CRLHolder holder = new X509CRLHolder(crl.getEncoded());
            if (!holder.isSignatureValid(Bouncy.verifier(issuer))) {
                return false;
            }
            Strength.checkSignature(
                    holder.toASN1Structure().getSignatureAlgorithm(), "The CRL of " + Certificates.describe(issuer));
        } catch (IOException | CRLException | CertException | OperatorCreationException | RuntimeOperatorException e) {
            return false;
        }
        signedBy = issuer.getPublicKey();
        return true;
    }

    /** Returns when the certificate was revoked, if this list says that it was. */
    Optional<Instant> revocationOf(X509Certificate certificate) {
        X509CRLEntry entry = crl.getRevokedCertificate(certificate);
        return entry == null || entry.getRevocationReason() == CRLReason.REMOVE_FROM_CRL
                ? Optional.empty()
                : Optional.of(entry.getRevocationDate().toInstant());
    }

    /** Returns when the list goes stale. One that does not say has always been. */
    Instant nextUpdate() {
        return (crl.getNextUpdate() == null ? crl.getThisUpdate() : crl.getNextUpdate()).toInstant();
    }

    /** Returns whether the certificate would be on this list had it been revoked. A delta or partial list cannot say. */
    boolean covers(X509Certificate certificate) {
        Set<String> critical = crl.getCriticalExtensionOIDs();
        String scopeOid = Extension.issuingDistributionPoint.getId();
        boolean expiredSince = crl.getThisUpdate()
                .toInstant()
                .isAfter(certificate.getNotAfter().toInstant());
        if (expiredSince
                || crl.getExtensionValue(Extension.deltaCRLIndicator.getId()) != null
                || (critical != null && !Set.of(scopeOid).containsAll(critical))) {
            return false;
        }
        byte[] extension = crl.getExtensionValue(scopeOid);
        if (extension == null) {
            return true;
        }
        IssuingDistributionPoint scope = IssuingDistributionPoint.getInstance(
                ASN1OctetString.getInstance(extension).getOctets());
        boolean authority = certificate.getBasicConstraints() >= 0;
        return !scope.isIndirectCRL()
                && scope.getOnlySomeReasons() == null
                && !scope.onlyContainsAttributeCerts()
                && !(authority ? scope.onlyContainsUserCerts() : scope.onlyContainsCACerts())
                && (scope.getDistributionPoint() == null
                        || names(scope.getDistributionPoint()).anyMatch(distributionPoints(certificate)::contains));
    }

    static List<GeneralName> distributionPoints(X509Certificate certificate) {
        CRLDistPoint points =
                CRLDistPoint.fromExtensions(Bouncy.holder(certificate).getExtensions());
        return points == null
                ? List.of()
                : Stream.of(points.getDistributionPoints())
                        .map(DistributionPoint::getDistributionPoint)
                        .filter(Objects::nonNull)
                        .flatMap(RevocationList::names)
                        .toList();
    }

    private static Stream<GeneralName> names(DistributionPointName point) {
        return point.getType() == DistributionPointName.FULL_NAME
                ? Stream.of(GeneralNames.getInstance(point.getName()).getNames())
                : Stream.empty();
    }
}
