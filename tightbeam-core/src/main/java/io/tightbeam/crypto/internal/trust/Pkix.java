package io.tightbeam.crypto.internal.trust;

import io.tightbeam.crypto.DigestAlgorithm;
import io.tightbeam.crypto.KeyAlgorithm;
import io.tightbeam.crypto.TrustException;
import io.tightbeam.crypto.internal.Bouncy;
import io.tightbeam.crypto.internal.Certificates;
import io.tightbeam.crypto.internal.keys.ParsedPrivateKey;
import java.math.BigInteger;
import java.security.GeneralSecurityException;
import java.security.KeyFactory;
import java.security.PublicKey;
import java.security.cert.CertPathValidator;
import java.security.cert.CertPathValidatorException;
import java.security.cert.Certificate;
import java.security.cert.CertificateException;
import java.security.cert.CertificateFactory;
import java.security.cert.PKIXCertPathChecker;
import java.security.cert.PKIXParameters;
import java.security.cert.TrustAnchor;
import java.security.cert.X509Certificate;
import java.security.spec.X509EncodedKeySpec;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Date;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import javax.security.auth.x500.X500Principal;
import org.bouncycastle.asn1.ASN1ObjectIdentifier;
import org.bouncycastle.asn1.x500.X500Name;
import org.bouncycastle.asn1.x509.Extension;
import org.bouncycastle.cert.CertIOException;
import org.bouncycastle.cert.X509CertificateHolder;
import org.bouncycastle.cert.X509v3CertificateBuilder;

/**
 * RFC 5280 path validation, by BouncyCastle. Thread-safe.
 *
 * <p>That algorithm takes only a name and a key from an anchor, and ignores its path length and name constraints. So the
 * anchor is certified again under a throwaway key and validated as the first link.
 */
final class Pkix {
    private static final X500Principal LOCAL = new X500Principal("CN=tightbeam trust store");
    private static final ParsedPrivateKey LOCAL_KEY = ParsedPrivateKey.generate(KeyAlgorithm.ED25519);

    /** Holds stored certificates only, which bounds it. */
    private final Map<X509Certificate, X509Certificate> recertified = new ConcurrentHashMap<>();

    /** Throws {@link TrustException} unless {@code path}, from a leaf to a stored CA, is valid. */
    @SuppressWarnings("JavaUtilDate")
    void validate(List<X509Certificate> path, Instant at) {
        Validity.of(path, at);
        try {
            List<X509Certificate> links = new ArrayList<>();
            for (X509Certificate certificate : path.subList(0, path.size() - 1)) {
                Strength.checkSignature(
                        Bouncy.holder(certificate).getSignatureAlgorithm(), Certificates.describe(certificate));
                links.add(Bouncy.copy(certificate));
            }
            links.add(recertified.computeIfAbsent(path.get(path.size() - 1), Pkix::recertify));

            PublicKey local = KeyFactory.getInstance("Ed25519", Bouncy.provider())
                    .generatePublic(new X509EncodedKeySpec(LOCAL_KEY.publicKey().spki()));
            PKIXParameters parameters = new PKIXParameters(Set.of(new TrustAnchor(LOCAL, local, null)));
            parameters.setDate(Date.from(at));
            parameters.setRevocationEnabled(false);
            parameters.addCertPathChecker(new ExtendedKeyUsageIsUnderstood());
            // The JDK's factory keeps the order given; BouncyCastle's would sort, and might choose another leaf.
            CertPathValidator.getInstance("PKIX", Bouncy.provider())
                    .validate(CertificateFactory.getInstance("X.509").generateCertPath(links), parameters);
            path.subList(1, path.size()).forEach(issuer -> HostNames.checkWildcards(path.get(0), issuer));
        } catch (CertPathValidatorException e) {
            int index = e.getIndex() >= 0 && e.getIndex() < path.size() ? e.getIndex() : 0;
            throw new TrustException("The chain of " + Certificates.describe(path.get(0)) + " is invalid"
                    + (index == 0 ? "" : " at " + Certificates.describe(path.get(index))) + ": " + e.getMessage());
        } catch (TrustException e) {
            throw e;
        } catch (GeneralSecurityException | RuntimeException e) {
            throw new TrustException(
                    "The chain of " + Certificates.describe(path.get(0)) + " is malformed: " + e.getMessage());
        }
    }

    private static X509Certificate recertify(X509Certificate anchor) {
        X509CertificateHolder original = Bouncy.holder(anchor);
        X509v3CertificateBuilder builder = new X509v3CertificateBuilder(
                X500Name.getInstance(LOCAL.getEncoded()),
                BigInteger.ONE,
                original.getNotBefore(),
                original.getNotAfter(),
                original.getSubject(),
                original.getSubjectPublicKeyInfo());
        try {
            for (ASN1ObjectIdentifier oid : original.getExtensions().getExtensionOIDs()) {
                if (!oid.equals(Extension.authorityKeyIdentifier)) {
                    builder.addExtension(original.getExtension(oid));
                }
            }
            return Bouncy.parse(Bouncy.der(
                    builder.build(new CertificateSigner(LOCAL_KEY, KeyAlgorithm.ED25519, DigestAlgorithm.SHA_512))
                            .toASN1Structure()));
        } catch (CertIOException | CertificateException e) {
            throw new TrustException("The stored " + Certificates.describe(anchor) + " is malformed");
        }
    }

    /** {@link Usages} enforces the extension on every link, so it may be critical on any. */
    private static final class ExtendedKeyUsageIsUnderstood extends PKIXCertPathChecker {
        @Override
        public void init(boolean forward) {}

        @Override
        public boolean isForwardCheckingSupported() {
            return true;
        }

        @Override
        public Set<String> getSupportedExtensions() {
            return Set.of(Extension.extendedKeyUsage.getId());
        }

        @Override
        public void check(Certificate certificate, Collection<String> unresolved) {
            unresolved.removeAll(getSupportedExtensions());
        }
    }
}
