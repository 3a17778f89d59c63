package io.tightbeam.frame;

import io.tightbeam.crypto.DigestAlgorithm;
import io.tightbeam.crypto.internal.Certificates;
import io.tightbeam.crypto.internal.OwnOids;
import io.tightbeam.der.DerWriter;
import io.tightbeam.der.Oid;
import io.tightbeam.der.Tags;
import io.tightbeam.frame.internal.Attribute;
import io.tightbeam.frame.internal.CmsSignature;
import io.tightbeam.frame.internal.SignerInfo;
import java.security.cert.X509Certificate;
import java.util.Arrays;
import java.util.List;

/**
 * Pins the parts of a frame that its signature does not cover: the form of the signature itself, and the certificates
 * beside it. Replies and chains name a frame by the digest of all its bytes, so a relay must not be able to change any.
 */
final class CanonicalSignature {
    /** id-aa-signingCertificateV2 (RFC 5035). */
    private static final Oid SIGNING_CERTIFICATE = Oid.of("1.2.840.113549.1.9.16.2.47");

    private static final Attribute MARK = new Attribute(OwnOids.CANONICAL, List.of(new byte[] {Tags.NULL, 0}));

    private CanonicalSignature() {}

    /** Returns the signed attributes that make a frame canonical, given the chain that it carries. */
    static List<Attribute> attributes(List<X509Certificate> chain) {
        return List.of(MARK, new Attribute(SIGNING_CERTIFICATE, List.of(signingCertificates(chain))));
    }

    static boolean isClaimedBy(SignerInfo info) {
        return Attribute.find(info.signedAttributes(), OwnOids.CANONICAL) != null;
    }

    /** Throws unless {@code info} is the very one that its signer made. {@code beside} is what carries {@code chain}. */
    static void check(SignerInfo info, List<X509Certificate> chain, Attribute beside) {
        List<Attribute> signed = info.signedAttributes();
        if (!Arrays.equals(Attribute.find(signed, SIGNING_CERTIFICATE), signingCertificates(chain))) {
            throw altered("its certificates are not those that were signed");
        }
        if (!Arrays.equals(Attribute.encodeSet(info.unsignedAttributes()), Attribute.encodeSet(List.of(beside)))) {
            throw altered("its unsigned attributes are not just its chain");
        }
        if (!Arrays.equals(info.signerId(), Certificates.identifier(chain.get(0)))
                || Attribute.find(signed, CmsSignature.ALGORITHM_PROTECTION) == null) {
            throw altered("its signer or algorithms are named in another form");
        }
        if (!Arrays.equals(info.signature(), CmsSignature.keyOf(chain.get(0)).canonical(info.signature()))) {
            throw altered("its signature has the higher value of s");
        }
    }

    static FrameException altered(String how) {
        return new FrameException(
                FrameException.Fault.BAD_SIGNATURE, "The frame was altered after it was signed: " + how);
    }

    /** Each ESSCertIDv2 is a hash alone, under the default algorithm of SHA-256. */
    private static byte[] signingCertificates(List<X509Certificate> chain) {
        DerWriter out = new DerWriter(40 * chain.size() + 8);
        int attribute = out.begin(Tags.SEQUENCE);
        int list = out.begin(Tags.SEQUENCE);
        for (X509Certificate certificate : chain) {
            int id = out.begin(Tags.SEQUENCE);
            out.writeOctets(DigestAlgorithm.SHA_256.digest(Certificates.encode(certificate)))
                    .end(id);
        }
        return out.end(list).end(attribute).toByteArray();
    }
}
