package io.tightbeam.colony.internal;

import io.tightbeam.der.Codec;
import io.tightbeam.der.DerReader;
import io.tightbeam.der.DerWriter;
import io.tightbeam.der.EncodedWith;
import io.tightbeam.der.Extensible;
import io.tightbeam.der.Tag;
import io.tightbeam.der.Tags;
import java.util.Optional;
import java.util.Set;

/**
 * A servlet, or one instance of it, and where it is served.
 *
 * @param id its instance URN
 * @param signer the CMS identifier of the certificate that it presents
 */
@Extensible
public record ServletInfo(
        String id,
        byte[] address,
        @EncodedWith(SignerIdentifier.class) byte[] signer,
        @Tag(0) Optional<Boolean> idempotent) {

    /** Keeps either form of identifier as it is encoded. */
    public static final class SignerIdentifier implements Codec<byte[]> {
        @Override
        public Set<Integer> tags() {
            return Set.of(Tags.SEQUENCE, Tags.implicit(0));
        }

        @Override
        public void write(byte[] value, DerWriter out) {
            out.writeEncoded(value);
        }

        @Override
        public byte[] read(DerReader in) {
            return in.readEncoded();
        }
    }
}
