package io.tightbeam.rust.internal.session;

import io.tightbeam.crypto.CredentialException;
import io.tightbeam.crypto.Identity;
import io.tightbeam.crypto.KeyAlgorithm;
import io.tightbeam.crypto.TrustException;
import io.tightbeam.crypto.TrustStore;
import io.tightbeam.crypto.internal.Certificates;
import io.tightbeam.crypto.internal.SignatureIds;
import io.tightbeam.crypto.internal.trust.Usages;
import io.tightbeam.frame.internal.CmsSignature;
import io.tightbeam.rust.internal.cms.Primitives;
import java.security.cert.X509Certificate;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** What tightbeam-rs asks of this end's certificates. It refuses without a word, so we say it beforehand. */
final class CertificateRules {
    private static final Logger LOG = LoggerFactory.getLogger(CertificateRules.class);
    private static final String FIX = "issue certificates with 'tightbeam keys --dialect rs-0.17'";
    private static final String NAME_CONSTRAINTS = "2.5.29.30";
    private static final String CHAIN_SIGNATURE =
            SignatureIds.of(KeyAlgorithm.SECP256K1, Primitives.DIGEST).toString();

    private CertificateRules() {}

    /** Returns why every peer would refuse {@code identity} in this role, or null. */
    static @Nullable String objection(Identity identity, boolean server) {
        X509Certificate leaf = identity.certificate();
        if (identity.algorithm() != KeyAlgorithm.SECP256K1) {
            return Certificates.describe(leaf) + " has a key of " + identity.algorithm() + " rather than secp256k1";
        }
        if (leaf.getKeyUsage() == null) {
            return Certificates.describe(leaf) + " has no keyUsage, which must allow digitalSignature";
        }
        for (X509Certificate certificate : identity.chain()) {
            if (certificate.getExtensionValue(NAME_CONSTRAINTS) != null) {
                return Certificates.describe(certificate) + " has nameConstraints";
            }
        }
        try {
            Usages.check(List.of(leaf), server ? TrustStore.Purpose.SERVER : TrustStore.Purpose.CLIENT);
            return null;
        } catch (TrustException e) {
            return e.getMessage();
        }
    }

    static void checkServer(Identity identity, boolean needsPair) {
        String objection = objection(identity, true);
        if (objection != null) {
            throw new CredentialException("Rust clients would refuse this server: " + objection, FIX);
        }
        List<X509Certificate> agreement = identity.keyAgreementChain();
        if (needsPair
                && (agreement.isEmpty()
                        || agreement
                                .get(0)
                                .getPublicKey()
                                .equals(identity.certificate().getPublicKey())
                        || !agreement
                                .get(0)
                                .getSubjectX500Principal()
                                .equals(identity.certificate().getSubjectX500Principal()))) {
            throw new CredentialException(
                    "Handshake 'cms' needs a second certificate of " + Certificates.describe(identity.certificate())
                            + ", with the same subject and another key",
                    "give the identity a key-agreement pair, or use handshake 'hpke'");
        }
        if (needsPair) {
            checkAgreement(agreement.get(0));
        }
    }

    static void checkAgreement(X509Certificate certificate) {
        Certificates.checkRecipient(certificate);
        if (CmsSignature.keyOf(certificate).algorithm() != KeyAlgorithm.SECP256K1) {
            throw new CredentialException(
                    "The key-agreement certificate of " + Certificates.describe(certificate) + " is not for secp256k1",
                    FIX);
        }
    }

    /** Only a warning, because a peer that stores the certificate itself never looks at its signature. */
    static void warnOfSignature(Identity identity) {
        X509Certificate leaf = identity.certificate();
        if (!leaf.getSigAlgOID().equals(CHAIN_SIGNATURE)
                && !leaf.getIssuerX500Principal().equals(leaf.getSubjectX500Principal())) {
            LOG.warn(
                    "{} is not signed with ECDSA over SHA3-256, so Rust peers that trust its CA will refuse it; {}",
                    Certificates.describe(leaf),
                    FIX);
        }
    }
}
