package io.tightbeam.testing;

import io.tightbeam.der.DerReader;
import io.tightbeam.der.DerWriter;
import io.tightbeam.der.Tags;
import io.tightbeam.frame.Frame;
import io.tightbeam.frame.internal.Attribute;
import io.tightbeam.frame.internal.Oids;
import io.tightbeam.frame.internal.SignerInfo;
import java.math.BigInteger;
import java.util.List;
import java.util.function.UnaryOperator;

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

    /** Returns the frame with {@code s} negated and one more unsigned attribute, which leaves it valid. */
    public static Frame disguised(Frame frame) {
        return resigned(frame, s -> {
            DerReader in = new DerReader(s.signature());
            in.enter(Tags.SEQUENCE);
            BigInteger order = org.bouncycastle.crypto.ec.CustomNamedCurves.getByName("secp256k1")
                    .getN();
            DerWriter out = new DerWriter();
            int pair = out.begin(Tags.SEQUENCE);
            out.writeBigInteger(in.readBigInteger())
                    .writeBigInteger(order.subtract(in.readBigInteger()))
                    .end(pair);
            var unsigned = List.of(s.unsignedAttributes().get(0), Attribute.of(Oids.ZLIB, DerWriter::writeNull));
            return new SignerInfo(
                    s.version(),
                    s.signerId(),
                    s.digestAlgorithm(),
                    s.signedAttributes(),
                    s.signatureAlgorithm(),
                    out.toByteArray(),
                    unsigned);
        });
    }
}
