package io.tightbeam.rust.internal.session;

import static io.tightbeam.rust.internal.cms.Primitives.ascii;
import static io.tightbeam.rust.internal.cms.Primitives.join;

import io.tightbeam.crypto.Identity;
import io.tightbeam.crypto.internal.Certificates;
import io.tightbeam.der.DerException;
import io.tightbeam.der.DerReader;
import io.tightbeam.der.Tags;
import io.tightbeam.der.internal.Slice;
import io.tightbeam.frame.internal.Attribute;
import io.tightbeam.frame.internal.Oids;
import io.tightbeam.rust.internal.cms.AuthEnveloped;
import io.tightbeam.rust.internal.cms.Fresh;
import io.tightbeam.rust.internal.cms.Ids;
import io.tightbeam.rust.internal.cms.Primitives;
import io.tightbeam.transport.HandshakeException;
import java.nio.ByteBuffer;
import java.security.GeneralSecurityException;
import java.security.cert.X509Certificate;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Message 3 of both handshakes: the client's confirmation and any certificate, padded so that its length hides who. */
final class Closing {
    private static final int BLOCK = 512;
    private static final int MIN_LENGTH = 1024;

    private Closing() {}

    static byte[] write(Schedule keys, @Nullable Identity identity, Fresh fresh) throws GeneralSecurityException {
        Attribute confirmation = Schedule.confirmation(keys.clientConfirmation());
        byte[] body = identity == null
                ? Attribute.encodeSet(List.of(confirmation))
                : Signed.by(identity, Oids.DATA, finished(keys, identity.certificate()), List.of())
                        .with(confirmation)
                        .encode();
        AuthEnveloped sealed = AuthEnveloped.seal(
                keys.closing(),
                identity == null ? Oids.DATA : Ids.SIGNED_DATA,
                List.of(transcriptHash(keys.transcript)),
                Slice.of(pad(body)),
                fresh);
        return Primitives.der(out -> sealed.write(out, true));
    }

    /** Returns the chain whose key the client proved it holds, not yet judged; empty if it is anonymous. */
    static List<X509Certificate> read(Schedule keys, byte[] message) throws GeneralSecurityException {
        AuthEnveloped sealed = AuthEnveloped.read(new DerReader(message), message);
        byte[] body = unpad(sealed.open(keys.closing().unwrap(sealed.recipient())));
        if (!Arrays.equals(
                sealed.attribute(Ids.TRANSCRIPT_HASH),
                transcriptHash(keys.transcript).values().get(0))) {
            throw new HandshakeException(
                    HandshakeException.Failure.TRANSCRIPT_MISMATCH,
                    "The client's last message is of another handshake");
        }
        if (sealed.type().equals(Oids.DATA)) {
            DerReader in = new DerReader(body);
            Schedule.checkConfirmation(Attribute.readSet(in, Tags.SET), keys.clientConfirmation());
            in.expectEnd();
            return List.of();
        }
        if (!sealed.type().equals(Ids.SIGNED_DATA)) {
            throw new DerException(0, "The client's last message has an unknown type of content");
        }
        Signed signed = Signed.decode(body);
        Schedule.checkConfirmation(signed.info().unsignedAttributes(), keys.clientConfirmation());
        signed.verify(Oids.DATA, finished(keys, signed.chain().get(0)), List.of());
        return signed.chain();
    }

    static Attribute transcriptHash(byte[] hash) {
        return Attribute.of(Ids.TRANSCRIPT_HASH, out -> out.writeOctets(hash));
    }

    private static byte[] finished(Schedule keys, X509Certificate client) {
        return join(
                ascii("tb/handshake/finished/client/v1"),
                keys.transcript,
                Primitives.hash(Certificates.encode(client)));
    }

    static byte[] pad(byte[] body) {
        int blocks = (Short.BYTES + body.length + BLOCK - 1) / BLOCK;
        return ByteBuffer.allocate(Math.max(MIN_LENGTH, blocks * BLOCK))
                .putShort((short) body.length)
                .put(body)
                .array();
    }

    static byte[] unpad(byte[] padded) {
        if (padded.length >= MIN_LENGTH) {
            int length = Short.toUnsignedInt(ByteBuffer.wrap(padded).getShort());
            byte[] body = Arrays.copyOfRange(padded, Short.BYTES, Short.BYTES + length);
            if (Arrays.equals(pad(body), padded)) {
                return body;
            }
        }
        throw new DerException(0, "The client's last message is wrongly padded");
    }
}
