package io.tightbeam.testing;

import io.tightbeam.crypto.Identity;
import io.tightbeam.crypto.internal.OwnOids;
import io.tightbeam.der.DerReader;
import io.tightbeam.der.DerWriter;
import io.tightbeam.der.Oid;
import io.tightbeam.der.Tags;
import io.tightbeam.frame.Frame;
import io.tightbeam.frame.internal.Attribute;
import io.tightbeam.frame.internal.CmsSignature;
import io.tightbeam.frame.internal.Oids;
import io.tightbeam.frame.internal.SignerInfo;
import java.math.BigInteger;
import java.util.List;
import java.util.Set;
import java.util.function.UnaryOperator;
import org.bouncycastle.cms.CMSSignedData;

/** Changes the signature of a finished frame. */
public final class Resigning {
    private Resigning() {}

    /** Rebuilds a frame around another SignerInfo. */
    public static Frame resigned(Frame frame, UnaryOperator<SignerInfo> change) {
        DerReader in = new DerReader(frame.encode());
        in.enter(Tags.SEQUENCE);
        DerWriter out = new DerWriter();
        int whole = out.begin(Tags.SEQUENCE);
        while (!in.nextIs(Tags.explicit(1))) {
            out.writeEncoded(in.readEncoded());
        }
        int field = out.begin(Tags.explicit(1));
        in.enter(Tags.explicit(1));
        change.apply(SignerInfo.read(in)).write(out);
        return Frame.decode(out.end(field).end(whole).toByteArray());
    }

    /** Returns an unsigned frame with the signature and certificate of a detached CMS SignedData over it. */
    public static Frame signedAs(Frame unsigned, byte[] signedData) throws Exception {
        CMSSignedData cms = new CMSSignedData(signedData);
        SignerInfo s = SignerInfo.read(new DerReader(
                cms.getSignerInfos().iterator().next().toASN1Structure().getEncoded("DER")));
        byte[] certificate =
                cms.getCertificates().getMatches(null).iterator().next().getEncoded();
        Attribute chain = Attribute.of(Oid.of("1.2.840.113549.1.9.16.2.23"), out -> {
            int list = out.begin(Tags.SEQUENCE);
            out.writeEncoded(certificate).end(list);
        });
        DerReader in = new DerReader(unsigned.encode());
        in.enter(Tags.SEQUENCE);
        DerWriter out = new DerWriter();
        int whole = out.begin(Tags.SEQUENCE);
        while (in.hasNext()) {
            out.writeEncoded(in.readEncoded());
        }
        int field = out.begin(Tags.explicit(1));
        new SignerInfo(
                        s.version(),
                        s.signerId(),
                        s.digestAlgorithm(),
                        s.signedAttributes(),
                        s.signatureAlgorithm(),
                        s.signature(),
                        List.of(chain))
                .write(out);
        return Frame.decode(out.end(field).end(whole).toByteArray());
    }

    /** Returns the frame as a peer of the first release signs it: without the attributes that make it canonical. */
    public static Frame released(Frame frame, Identity signer) {
        return resigned(frame, s -> {
            Set<Oid> kept = Set.of(OwnOids.SERVLET, OwnOids.REQUEST_DIGEST, OwnOids.REPLY_CERTIFICATE);
            byte[] hash = new DerReader(Attribute.find(s.signedAttributes(), CmsSignature.MESSAGE_DIGEST)).readOctets();
            return CmsSignature.sign(
                    signer,
                    new CmsSignature.Content(Oids.DATA, CmsSignature.digestOf(s), hash),
                    s.signedAttributes().stream()
                            .filter(each -> kept.contains(each.type()))
                            .toList(),
                    s.unsignedAttributes());
        });
    }

    /** Returns the frame with {@code s} negated and one more unsigned attribute. A {@link #released} frame stays valid. */
    public static Frame disguised(Frame frame) {
        return resigned(frame, s -> {
            var unsigned = List.of(s.unsignedAttributes().get(0), Attribute.of(Oids.ZLIB, DerWriter::writeNull));
            return new SignerInfo(
                    s.version(),
                    s.signerId(),
                    s.digestAlgorithm(),
                    s.signedAttributes(),
                    s.signatureAlgorithm(),
                    negated(s.signature()),
                    unsigned);
        });
    }

    /** Returns the other valid form of a secp256k1 signature. */
    public static byte[] negated(byte[] signature) {
        DerReader in = new DerReader(signature);
        in.enter(Tags.SEQUENCE);
        BigInteger order = org.bouncycastle.crypto.ec.CustomNamedCurves.getByName("secp256k1")
                .getN();
        DerWriter out = new DerWriter();
        int pair = out.begin(Tags.SEQUENCE);
        out.writeBigInteger(in.readBigInteger())
                .writeBigInteger(order.subtract(in.readBigInteger()))
                .end(pair);
        return out.toByteArray();
    }
}
