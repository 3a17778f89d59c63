package io.tightbeam.crypto.internal.trust;

import io.tightbeam.crypto.TrustException;
import io.tightbeam.crypto.internal.Bouncy;
import io.tightbeam.crypto.internal.Certificates;
import io.tightbeam.crypto.internal.Entropy;
import io.tightbeam.crypto.internal.trust.Answers.Answer;
import java.io.IOException;
import java.net.URI;
import java.net.http.HttpRequest;
import java.security.cert.CertificateException;
import java.security.cert.X509Certificate;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.bouncycastle.asn1.DEROctetString;
import org.bouncycastle.asn1.ocsp.OCSPObjectIdentifiers;
import org.bouncycastle.asn1.x509.AccessDescription;
import org.bouncycastle.asn1.x509.AuthorityInformationAccess;
import org.bouncycastle.asn1.x509.Extension;
import org.bouncycastle.asn1.x509.Extensions;
import org.bouncycastle.asn1.x509.GeneralName;
import org.bouncycastle.asn1.x509.KeyPurposeId;
import org.bouncycastle.cert.X509CertificateHolder;
import org.bouncycastle.cert.ocsp.BasicOCSPResp;
import org.bouncycastle.cert.ocsp.CertificateID;
import org.bouncycastle.cert.ocsp.OCSPException;
import org.bouncycastle.cert.ocsp.OCSPReqBuilder;
import org.bouncycastle.cert.ocsp.OCSPResp;
import org.bouncycastle.cert.ocsp.RevokedStatus;
import org.bouncycastle.cert.ocsp.SingleResp;
import org.bouncycastle.operator.DigestCalculatorProvider;
import org.bouncycastle.operator.OperatorCreationException;
import org.bouncycastle.operator.RuntimeOperatorException;
import org.bouncycastle.operator.bc.BcDigestCalculatorProvider;

/** One question to an OCSP responder (RFC 6960). */
record Ocsp(URI responder, X509Certificate certificate, X509Certificate issuer) {
    private static final int MAX_RESPONSE = 64 << 10;
    private static final int NONCE_LENGTH = 16;
    private static final DigestCalculatorProvider DIGESTS = new BcDigestCalculatorProvider();

    /** How long an answer lasts that gives no time for the next. */
    private static final Duration UNDATED_LIFETIME = Duration.ofMinutes(5);

    static List<GeneralName> responders(X509Certificate certificate) {
        AuthorityInformationAccess access = AuthorityInformationAccess.fromExtensions(
                Bouncy.holder(certificate).getExtensions());
        return access == null
                ? List.of()
                : Stream.of(access.getAccessDescriptions())
                        .filter(each -> each.getAccessMethod().equals(AccessDescription.id_ad_ocsp))
                        .map(AccessDescription::getAccessLocation)
                        .toList();
    }

    /** Returns when the certificate was revoked, or nothing if it is good; throws on any other outcome. */
    Answer<Optional<Instant>> ask(Instant at, Fetcher fetcher) {
        try {
            // SHA-1 only names the issuer here, and is the one hash that every responder knows.
            CertificateID id = new CertificateID(
                    DIGESTS.get(CertificateID.HASH_SHA1), Bouncy.holder(issuer), certificate.getSerialNumber());
            Extension nonce = new Extension(
                    OCSPObjectIdentifiers.id_pkix_ocsp_nonce,
                    false,
                    Bouncy.der(new DEROctetString(Entropy.bytes(NONCE_LENGTH))));
            byte[] request = new OCSPReqBuilder()
                    .addRequest(id)
                    .setRequestExtensions(new Extensions(nonce))
                    .build()
                    .getEncoded();
            OCSPResp response = new OCSPResp(fetcher.fetch(
                    HttpRequest.newBuilder(responder)
                            .header("Content-Type", "application/ocsp-request")
                            .POST(HttpRequest.BodyPublishers.ofByteArray(request)),
                    MAX_RESPONSE));
            if (response.getStatus() != OCSPResp.SUCCESSFUL
                    || !(response.getResponseObject() instanceof BasicOCSPResp basic)) {
                throw new TrustException("it answered with OCSP status " + response.getStatus());
            }
            // Responders that sign ahead of time send no nonce, and are held to their dates alone.
            Extension echoed = basic.getExtension(nonce.getExtnId());
            if (echoed != null && !echoed.getExtnValue().equals(nonce.getExtnValue())) {
                throw new TrustException("its answer was made for another request");
            }
            return read(basic, signer(basic).getNotAfter().toInstant(), at);
        } catch (IOException | OCSPException | OperatorCreationException | CertificateException e) {
            throw new TrustException("its answer is malformed");
        }
    }

    private Answer<Optional<Instant>> read(BasicOCSPResp response, Instant signerExpiry, Instant at)
            throws OCSPException {
        for (SingleResp single : response.getResponses()) {
            if (!single.getCertID().getSerialNumber().equals(certificate.getSerialNumber())
                    || !single.getCertID().matchesIssuer(Bouncy.holder(issuer), DIGESTS)) {
                continue;
            }
            if (single.getCertStatus() instanceof RevokedStatus revoked) {
                return new Answer<>(Optional.of(revoked.getRevocationTime().toInstant()), Instant.MAX);
            }
            if (single.getCertStatus() != null) {
                throw new TrustException("it does not know the certificate");
            }
            Instant until = Validity.earlier(
                    signerExpiry,
                    single.getNextUpdate() == null
                            ? single.getThisUpdate().toInstant().plus(UNDATED_LIFETIME)
                            : single.getNextUpdate().toInstant());
            if (at.isAfter(until)) {
                throw new TrustException("its answer went stale at " + until);
            }
            return new Answer<>(Optional.empty(), until);
        }
        throw new TrustException("its answer is about another certificate");
    }

    private X509Certificate signer(BasicOCSPResp response) throws CertificateException, IOException {
        Strength.checkSignature(response.getSignatureAlgorithmID(), "its answer");
        if (signed(issuer, response)) {
            return issuer;
        }
        X509CertificateHolder[] offered = response.getCerts();
        for (int i = 0; i < Math.min(offered.length, Certificates.MAX_CHAIN); i++) {
            X509Certificate delegate = Bouncy.parse(offered[i].getEncoded());
            if (Usages.extended(delegate).contains(KeyPurposeId.id_kp_OCSPSigning.getId())
                    && Validity.of(delegate).contains(response.getProducedAt().toInstant())
                    && Bouncy.issued(issuer, delegate)
                    && signed(delegate, response)) {
                Strength.checkSignature(offered[i].getSignatureAlgorithm(), Certificates.describe(delegate));
                Strength.checkKeys(List.of(delegate));
                return delegate;
            }
        }
        throw new TrustException("its answer is signed neither by the CA nor by a responder that the CA named");
    }

    private static boolean signed(X509Certificate signer, BasicOCSPResp response) {
        try {
            return response.isSignatureValid(Bouncy.verifier(signer));
        } catch (OCSPException | OperatorCreationException | RuntimeOperatorException e) {
            return false;
        }
    }
}
