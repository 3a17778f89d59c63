package io.tightbeam.frame;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import io.tightbeam.crypto.DigestAlgorithm;
import io.tightbeam.crypto.Identity;
import io.tightbeam.crypto.KeyAlgorithm;
import io.tightbeam.crypto.Party;
import io.tightbeam.crypto.Security;
import io.tightbeam.crypto.TrustException;
import io.tightbeam.crypto.TrustStore;
import io.tightbeam.crypto.internal.Certificates;
import io.tightbeam.crypto.internal.OwnOids;
import io.tightbeam.crypto.internal.keys.ParsedPublicKey;
import io.tightbeam.der.DerException;
import io.tightbeam.der.DerReader;
import io.tightbeam.der.Oid;
import io.tightbeam.der.Tags;
import io.tightbeam.frame.FrameException.Fault;
import io.tightbeam.frame.internal.Allowed;
import io.tightbeam.frame.internal.Attribute;
import io.tightbeam.frame.internal.CmsSignature;
import io.tightbeam.frame.internal.Forms;
import io.tightbeam.frame.internal.Oids;
import io.tightbeam.frame.internal.Purpose;
import io.tightbeam.frame.internal.SignerInfo;
import java.nio.ByteBuffer;
import java.security.GeneralSecurityException;
import java.security.cert.X509Certificate;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Signs frames, and finds out who signed one. */
final class FrameSignatures {
    /** id-aa-ets-certValues (RFC 5126): the signer's chain, so that a CA alone verifies the frame. */
    private static final Oid CERTIFICATES = Oid.of("1.2.840.113549.1.9.16.2.23");

    private static final Cache<ByteBuffer, List<X509Certificate>> CHAINS = Caffeine.newBuilder()
            .maximumWeight(2 << 20)
            .<ByteBuffer, List<X509Certificate>>weigher((encoded, chain) -> encoded.capacity())
            .executor(Runnable::run)
            .build();

    private FrameSignatures() {}

    /** Prepares the signature of {@code unsigned}; {@code invitesSecrets} adds where to encrypt a reply to. */
    static CmsSignature.Draft draft(
            Frame unsigned,
            Identity identity,
            DigestAlgorithm digest,
            Purpose purpose,
            boolean invitesSecrets,
            List<Attribute> further) {
        List<Attribute> signed = new ArrayList<>(6);
        List<Attribute> beside = List.of();
        if (unsigned.dialect.bindsPurpose()) {
            String servlet = purpose.servlet();
            if (servlet != null) {
                signed.add(Attribute.of(OwnOids.SERVLET, out -> out.writeString(servlet)));
            }
            if (purpose.request() != null) {
                signed.add(new Attribute(OwnOids.REQUEST_DIGEST, List.of(purpose.request())));
            }
            List<X509Certificate> agreement = identity.keyAgreementChain();
            if (invitesSecrets && !agreement.isEmpty() && !agreement.get(0).equals(identity.certificate())) {
                signed.add(new Attribute(OwnOids.REPLY_CERTIFICATE, List.of(Certificates.encode(agreement.get(0)))));
            }
            List<X509Certificate> chain = Certificates.withoutRoot(identity.chain());
            signed.addAll(further);
            signed.addAll(CanonicalSignature.attributes(chain));
            beside = List.of(carrying(chain));
        }
        CmsSignature.Content content = new CmsSignature.Content(Oids.DATA, digest, digest.digest(unsigned.der()));
        return CmsSignature.draft(identity, content, signed, beside);
    }

    private static Attribute carrying(List<X509Certificate> chain) {
        return new Attribute(CERTIFICATES, List.of(Certificates.encodeChain(chain)));
    }

    /** Checks the frame's signature. Without a trust store it must still hold, but proves nobody's word. */
    static Provenance verify(Frame frame, SignerInfo info, Security security, Instant at) {
        frame.dialect.checkSignature(info);
        TrustStore trust = security.signerTrustStore().orElse(null);
        try {
            List<X509Certificate> chain = chainOf(info, trust);
            boolean canonical = CanonicalSignature.isClaimedBy(info);
            if (chain.isEmpty()) {
                if (canonical) {
                    throw CanonicalSignature.altered("it lacks its signer's certificate");
                }
                if (trust != null) {
                    throw new FrameException(
                            Fault.UNTRUSTED_SIGNER, "The signer is unknown and the frame holds no certificate");
                }
                return Provenance.NONE;
            }
            DigestAlgorithm digest = Allowed.require(CmsSignature.digestOf(info), security);
            KeyAlgorithm key = Allowed.require(CmsSignature.keyOf(chain.get(0)).algorithm(), security);
            byte[] hash = FrameFormat.prefixDigest(digest, frame.der(), frame.signedEnd());
            CmsSignature.verify(info, chain.get(0), new CmsSignature.Content(Oids.DATA, digest, hash));
            if (canonical) {
                CanonicalSignature.check(info, chain, carrying(chain));
            }
            Party party = trust == null ? null : trust.identify(chain, TrustStore.Purpose.SIGNER, at);
            boolean wantsSignedAnswer = Attribute.find(info.signedAttributes(), OwnOids.SIGN_ANSWER) != null;
            return new Provenance(
                    frame,
                    chain,
                    party,
                    purposeOf(info),
                    List.of(digest, key),
                    new Forms(canonical, wantsSignedAnswer));
        } catch (TrustException e) {
            throw new FrameException(Fault.UNTRUSTED_SIGNER, "The signer is not trusted: " + e.getMessage());
        } catch (DerException e) {
            throw new FrameException(
                    Fault.BAD_SIGNATURE, "An attribute of the signature is malformed: " + e.getMessage());
        }
    }

    /** Returns the certificate that a reply to this signature's frame may be encrypted to, if there is one. */
    static @Nullable X509Certificate replyCertificate(SignerInfo info, X509Certificate signer, Security security) {
        byte[] named = Attribute.find(info.signedAttributes(), OwnOids.REPLY_CERTIFICATE);
        try {
            X509Certificate certificate = named == null ? signer : Certificates.read(new DerReader(named));
            boolean usable = Certificates.isRecipient(certificate)
                    && security.allows(ParsedPublicKey.of(certificate).algorithm());
            return usable ? certificate : null;
        } catch (DerException | GeneralSecurityException e) {
            return null;
        }
    }

    private static List<X509Certificate> chainOf(SignerInfo info, @Nullable TrustStore trust) {
        if (!Attribute.areDistinct(info.unsignedAttributes())) {
            throw new FrameException(Fault.BAD_SIGNATURE, "The signature has a repeated attribute");
        }
        byte[] carried = Attribute.find(info.unsignedAttributes(), CERTIFICATES);
        if (carried != null) {
            List<X509Certificate> chain = CmsSignature.signerFirst(
                    info,
                    CHAINS.get(
                            ByteBuffer.wrap(carried),
                            key -> Certificates.readAll(new DerReader(carried), Tags.SEQUENCE)));
            if (!chain.isEmpty()) {
                return chain;
            }
        }
        return trust == null
                ? List.of()
                : CmsSignature.signerFirst(info, trust.certificates()).stream()
                        .limit(1)
                        .toList();
    }

    private static Purpose purposeOf(SignerInfo info) {
        byte[] servlet = Attribute.find(info.signedAttributes(), OwnOids.SERVLET);
        return new Purpose(
                servlet == null ? null : new DerReader(servlet).readString(),
                Attribute.find(info.signedAttributes(), OwnOids.REQUEST_DIGEST));
    }
}
