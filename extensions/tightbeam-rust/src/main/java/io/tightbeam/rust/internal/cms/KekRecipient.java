package io.tightbeam.rust.internal.cms;

import io.tightbeam.crypto.internal.AlgorithmId;
import io.tightbeam.crypto.internal.KeyWrap;
import io.tightbeam.der.DerReader;
import io.tightbeam.der.Tags;
import java.security.GeneralSecurityException;
import java.util.Arrays;

/** The holders of a named key-encryption key (RFC 5652, 6.2.3). */
public record KekRecipient(byte[] name, byte[] kek) implements Recipient {
    public static final int TAG = Tags.explicit(2);
    private static final int VERSION = 4;
    static final byte[] WRAP = Primitives.der(AlgorithmId.of(Ids.AES_256_WRAP)::write);

    @Override
    public byte[] wrap(byte[] key, Fresh fresh) throws GeneralSecurityException {
        byte[] wrapped = KeyWrap.wrap(kek, key);
        return Primitives.der(
                TAG,
                out -> out.writeLong(VERSION)
                        .writeEncoded(Primitives.der(Tags.SEQUENCE, id -> id.writeOctets(name)))
                        .writeEncoded(WRAP)
                        .writeOctets(wrapped));
    }

    /** Returns whether the RecipientInfo is for this key. */
    public boolean isNamedBy(byte[] info) {
        return Arrays.equals(readName(new DerReader(info)), name);
    }

    public byte[] unwrap(byte[] info) throws GeneralSecurityException {
        DerReader in = new DerReader(info);
        if (!Arrays.equals(readName(in), name)) {
            throw new GeneralSecurityException("The content key is wrapped under another key");
        }
        Primitives.expect(in, WRAP, "AES-256 key wrap");
        byte[] wrapped = in.readOctets();
        in.expectEnd();
        return KeyWrap.unwrap(kek, wrapped);
    }

    private static byte[] readName(DerReader in) {
        in.enter(TAG);
        in.readLong(VERSION, VERSION);
        int identifier = in.enter(Tags.SEQUENCE);
        byte[] name = in.readOctets();
        in.exit(identifier);
        return name;
    }
}
