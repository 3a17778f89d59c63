package io.tightbeam.frame.internal;

import io.tightbeam.crypto.internal.AlgorithmId;
import io.tightbeam.der.DerReader;
import io.tightbeam.der.DerWriter;
import io.tightbeam.der.Tags;
import java.util.List;

/**
 * A CMS SignerInfo (RFC 5652, 5.3), read for its shape and not yet verified.
 *
 * @param signerId the encoded SignerIdentifier
 */
public record SignerInfo(
        long version,
        byte[] signerId,
        AlgorithmId digestAlgorithm,
        List<Attribute> signedAttributes,
        AlgorithmId signatureAlgorithm,
        byte[] signature,
        List<Attribute> unsignedAttributes) {

    private static final int KEY_IDENTIFIER = Tags.implicit(0);
    private static final int SIGNED = Tags.explicit(0);
    private static final int UNSIGNED = Tags.explicit(1);

    public static SignerInfo read(DerReader in) {
        int outer = in.enter(Tags.SEQUENCE);
        long version = in.readLong(0, 5);
        if (!in.nextIs(KEY_IDENTIFIER) && !in.nextIs(Tags.SEQUENCE)) {
            throw in.error("Expected a key identifier, or an issuer and serial number");
        }
        SignerInfo info = new SignerInfo(
                version,
                in.readEncoded(),
                AlgorithmId.read(in),
                Attribute.readSet(in, SIGNED),
                AlgorithmId.read(in),
                in.readOctets(),
                Attribute.readSet(in, UNSIGNED));
        in.exit(outer);
        return info;
    }

    public void write(DerWriter out) {
        int sequence = out.begin(Tags.SEQUENCE);
        out.writeLong(version).writeEncoded(signerId);
        digestAlgorithm.write(out);
        Attribute.writeSet(out, SIGNED, signedAttributes);
        signatureAlgorithm.write(out);
        out.writeOctets(signature);
        Attribute.writeSet(out, UNSIGNED, unsignedAttributes);
        out.end(sequence);
    }
}
