package io.tightbeam.rust.internal.cms;

import io.tightbeam.crypto.AeadAlgorithm;
import io.tightbeam.crypto.internal.Aead;
import io.tightbeam.der.DerReader;
import io.tightbeam.der.DerWriter;
import io.tightbeam.der.Oid;
import io.tightbeam.der.Tags;
import io.tightbeam.der.internal.Slice;
import io.tightbeam.frame.internal.Attribute;
import io.tightbeam.frame.internal.CmsSignature;
import java.security.GeneralSecurityException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * An AuthEnvelopedData (RFC 5083) with one recipient and AES-256-GCM.
 *
 * @param recipient the encoded RecipientInfo
 * @param ciphertext empty in a frame, whose message it is
 * @param attributes the authenticated attributes as the SET that the tag covers
 */
public record AuthEnveloped(byte[] recipient, Oid type, byte[] nonce, Slice ciphertext, byte[] attributes, byte[] tag) {
    private static final int ORIGINATOR = Tags.explicit(0);
    private static final int CIPHERTEXT = Tags.implicit(0);
    private static final int AUTHENTICATED = Tags.explicit(1);
    private static final int UNAUTHENTICATED = Tags.explicit(2);

    /** Encrypts under a fresh content key, which only {@code recipient} can recover. */
    public static AuthEnveloped seal(Recipient recipient, Oid type, List<Attribute> extra, Slice plaintext, Fresh fresh)
            throws GeneralSecurityException {
        byte[] key = fresh.bytes(Primitives.KEY_LENGTH);
        byte[] nonce = fresh.bytes(Aead.NONCE_LENGTH);
        List<Attribute> all = new ArrayList<>(extra);
        all.add(CmsSignature.contentType(type));
        return new ContentCipher()
                .seal(recipient.wrap(key, fresh), key, nonce, type, Attribute.encodeSet(all), plaintext);
    }

    /** Passes any AuthEnvelopedData, so that a relay can forward one that it could not open. */
    public static void skip(DerReader in) {
        int outer = in.enter(Tags.SEQUENCE);
        in.readLong(0, 5);
        if (in.nextIs(ORIGINATOR)) {
            in.skip();
        }
        for (int tag : new int[] {Tags.SET, Tags.SEQUENCE}) {
            if (!in.nextIs(tag)) {
                throw in.error("Expected the " + Tags.name(tag) + " of an AuthEnvelopedData");
            }
            in.skip();
        }
        Attribute.readSet(in, AUTHENTICATED);
        in.skipContent(Tags.OCTET_STRING);
        Attribute.readSet(in, UNAUTHENTICATED);
        in.exit(outer);
    }

    /** Reads the next value of {@code in}, which reads {@code bytes}. */
    public static AuthEnveloped read(DerReader in, byte[] bytes) {
        int outer = in.enter(Tags.SEQUENCE);
        in.readLong(0, 0);
        int recipients = in.enter(Tags.SET);
        int from = in.position();
        in.skipContent(in.peekTag());
        byte[] recipient = Arrays.copyOfRange(bytes, from, in.position());
        in.exit(recipients);

        int content = in.enter(Tags.SEQUENCE);
        Oid type = in.readOid();
        byte[] nonce = readNonce(in);
        Slice ciphertext = in.nextIs(CIPHERTEXT) ? Slice.content(in, CIPHERTEXT, bytes) : Slice.EMPTY;
        in.exit(content);

        from = in.position();
        List<Attribute> attributes = Attribute.readSet(in, AUTHENTICATED);
        byte[] stated = Attribute.find(attributes, CmsSignature.CONTENT_TYPE);
        if (stated == null || !new DerReader(stated).readOid().equals(type) || !Attribute.areDistinct(attributes)) {
            throw in.errorAt(from, "The authenticated attributes must be distinct and state the content's type");
        }
        byte[] covered = Arrays.copyOfRange(bytes, from, in.position());
        covered[0] = Tags.SET;
        byte[] tag = readOctets(in, Aead.TAG_LENGTH);
        in.exit(outer);
        return new AuthEnveloped(recipient, type, nonce, ciphertext, covered, tag);
    }

    /** Reads an OCTET STRING of exactly this length. */
    public static byte[] readOctets(DerReader in, int length) {
        int at = in.position();
        byte[] octets = in.readOctets();
        if (octets.length != length) {
            throw in.errorAt(at, "Expected " + length + " bytes but found " + octets.length);
        }
        return octets;
    }

    private static byte[] readNonce(DerReader in) {
        int algorithm = in.enter(Tags.SEQUENCE);
        if (!in.readOid().equals(AeadAlgorithm.AES_256_GCM.oid())) {
            throw in.error("The cipher is not AES-256-GCM");
        }
        int parameters = in.enter(Tags.SEQUENCE);
        byte[] nonce = readOctets(in, Aead.NONCE_LENGTH);
        in.readLong(Aead.TAG_LENGTH, Aead.TAG_LENGTH);
        in.exit(parameters);
        in.exit(algorithm);
        return nonce;
    }

    /** Returns the value of an authenticated attribute, which means nothing until the content has decrypted. */
    public byte @Nullable [] attribute(Oid attribute) {
        return Attribute.find(Attribute.readSet(new DerReader(attributes), Tags.SET), attribute);
    }

    public byte[] open(byte[] key) throws GeneralSecurityException {
        return new ContentCipher().open(this, key, ciphertext);
    }

    public void write(DerWriter out, boolean withCiphertext) {
        int sequence = out.begin(Tags.SEQUENCE);
        out.writeLong(0).writeContent(Tags.SET, recipient);
        int content = out.begin(Tags.SEQUENCE);
        int algorithm = out.writeOid(type).begin(Tags.SEQUENCE);
        int parameters = out.writeOid(AeadAlgorithm.AES_256_GCM.oid()).begin(Tags.SEQUENCE);
        out.writeOctets(nonce).writeLong(Aead.TAG_LENGTH).end(parameters).end(algorithm);
        if (withCiphertext) {
            ciphertext.writeTo(out.writeHeader(CIPHERTEXT, ciphertext.length()));
        }
        int at = out.end(content).size();
        out.writeEncoded(attributes).retag(at, AUTHENTICATED).writeOctets(tag).end(sequence);
    }
}
