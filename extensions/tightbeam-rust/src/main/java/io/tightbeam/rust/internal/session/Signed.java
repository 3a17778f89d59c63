package io.tightbeam.rust.internal.session;

import io.tightbeam.crypto.Identity;
import io.tightbeam.crypto.KeyAlgorithm;
import io.tightbeam.crypto.internal.Certificates;
import io.tightbeam.der.DerReader;
import io.tightbeam.der.Oid;
import io.tightbeam.der.Tags;
import io.tightbeam.frame.FrameException;
import io.tightbeam.frame.internal.Attribute;
import io.tightbeam.frame.internal.CmsSignature;
import io.tightbeam.frame.internal.SignerInfo;
import io.tightbeam.rust.internal.cms.Primitives;
import io.tightbeam.transport.HandshakeException;
import java.security.cert.X509Certificate;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A handshake's SignedData, with one signer.
 *
 * @param chain the signer's certificate, then the others sent
 */
record Signed(Oid type, byte[] content, List<X509Certificate> chain, SignerInfo info) {
    private static final int ZERO = Tags.explicit(0);

    static Signed by(Identity identity, Oid type, byte[] content, List<Attribute> signed) {
        SignerInfo info = CmsSignature.sign(identity, contentOf(type, content), signed, List.of());
        return new Signed(type, content, Certificates.withoutRoot(identity.chain()), info);
    }

    static Signed decode(byte[] encoded) {
        DerReader in = new DerReader(encoded);
        in.enter(Tags.SEQUENCE);
        in.skip();
        in.skip();
        int encapsulated = in.enter(Tags.SEQUENCE);
        Oid type = in.readOid();
        int wrapper = in.enter(ZERO);
        byte[] content = in.readOctets();
        in.exit(wrapper);
        in.exit(encapsulated);
        List<X509Certificate> sent = Certificates.readAll(in, ZERO);
        in.enter(Tags.SET);
        SignerInfo info = SignerInfo.read(in);
        Signed signed = new Signed(type, content, CmsSignature.signerFirst(info, sent), info);
        // Writing it again checks every version and order, and that the signer's certificate was among those sent.
        if (!Arrays.equals(signed.encode(), encoded) || !Attribute.areDistinct(info.unsignedAttributes())) {
            throw in.errorAt(0, "The SignedData is not of the form that handshakes use");
        }
        return signed;
    }

    /** Returns the {@code certificates} field for a chain, which the transcript covers. */
    static byte[] certificates(List<X509Certificate> chain) {
        return Primitives.der(out ->
                out.writeSet(ZERO, chain.stream().map(Certificates::encode).toList()));
    }

    /** Returns a copy with one more unsigned attribute. */
    Signed with(Attribute unsigned) {
        List<Attribute> all = new ArrayList<>(info.unsignedAttributes());
        all.add(unsigned);
        SignerInfo longer = new SignerInfo(
                info.version(),
                info.signerId(),
                info.digestAlgorithm(),
                info.signedAttributes(),
                info.signatureAlgorithm(),
                info.signature(),
                all);
        return new Signed(type, content, chain, longer);
    }

    byte @Nullable [] unsigned(Oid attribute) {
        return Attribute.find(info.unsignedAttributes(), attribute);
    }

    byte[] encode() {
        return CmsSignature.signedData(info, type, content, chain);
    }

    /** Throws unless the chain's key signed this very content, and {@code extra} beside the usual attributes. */
    void verify(Oid expectedType, byte[] expected, List<Attribute> extra) {
        try {
            if (CmsSignature.keyOf(chain.get(0)).algorithm() != KeyAlgorithm.SECP256K1) {
                throw new HandshakeException(
                        HandshakeException.Failure.UNSUPPORTED_PROFILE, "The peer's key is not of secp256k1");
            }
            CmsSignature.verify(info, chain.get(0), contentOf(expectedType, expected));
        } catch (FrameException e) {
            throw mismatch();
        }
        boolean stated = extra.stream()
                .allMatch(each -> Arrays.equals(
                        Attribute.find(info.signedAttributes(), each.type()),
                        each.values().get(0)));
        if (!stated || !type.equals(expectedType) || !Arrays.equals(content, expected)) {
            throw mismatch();
        }
    }

    private static HandshakeException mismatch() {
        return new HandshakeException(
                HandshakeException.Failure.TRANSCRIPT_MISMATCH, "The peer signed something other than this handshake");
    }

    private static CmsSignature.Content contentOf(Oid type, byte[] content) {
        return new CmsSignature.Content(type, Primitives.DIGEST, Primitives.hash(content));
    }
}
