package io.tightbeam.rust.internal.cms;

import static io.tightbeam.rust.internal.cms.Primitives.KEY_LENGTH;
import static io.tightbeam.rust.internal.cms.Primitives.ascii;
import static io.tightbeam.rust.internal.cms.Primitives.der;
import static io.tightbeam.rust.internal.cms.Primitives.expect;
import static io.tightbeam.rust.internal.cms.Primitives.join;

import io.tightbeam.crypto.Decrypter;
import io.tightbeam.crypto.DigestAlgorithm;
import io.tightbeam.crypto.KeyAlgorithm;
import io.tightbeam.crypto.internal.AlgorithmId;
import io.tightbeam.crypto.internal.Certificates;
import io.tightbeam.crypto.internal.Hkdf;
import io.tightbeam.crypto.internal.KeyWrap;
import io.tightbeam.crypto.internal.keys.ParsedPrivateKey;
import io.tightbeam.crypto.internal.keys.ParsedPublicKey;
import io.tightbeam.crypto.internal.requests.SecretRequest;
import io.tightbeam.der.DerReader;
import io.tightbeam.der.Tags;
import io.tightbeam.frame.internal.CmsSignature;
import java.security.GeneralSecurityException;
import java.security.cert.X509Certificate;
import java.util.Arrays;

/**
 * The holder of a secp256k1 key, reached by a KEMRecipientInfo (RFC 9629) over the DHKEM of RFC 9180.
 *
 * @param label what the key is being used for, so that a frame cannot pass for a handshake's opening
 */
public record KemRecipient(X509Certificate certificate, String label) implements Recipient {
    public static final int TAG = Tags.explicit(4);
    private static final int UKM = Tags.explicit(0);
    private static final int BARE_KEY_ID_LENGTH = 20;
    private static final byte[] SUITE = join(ascii("HPKE-v1KEM"), new byte[] {0, 0x16});
    private static final byte[] KEM = der(AlgorithmId.of(Ids.DHKEM_SECP256K1)::write);
    private static final byte[] KDF = der(AlgorithmId.of(Ids.HKDF_SHA3_256)::write);

    @Override
    public byte[] wrap(byte[] key, Fresh fresh) throws GeneralSecurityException {
        byte[] point = point();
        ParsedPrivateKey ephemeral = fresh.key(KeyAlgorithm.SECP256K1);
        byte[] share = ephemeral.publicKey().raw();
        byte[] ukm = join(ascii(label), fresh.bytes(KEY_LENGTH));
        byte[] wrapped = KeyWrap.wrap(kek(ephemeral.sharedSecret(point), share, ukm), key);
        byte[] info = der(
                Tags.SEQUENCE,
                out -> out.writeLong(0)
                        .writeEncoded(Certificates.identifier(certificate))
                        .writeEncoded(KEM)
                        .writeOctets(share)
                        .writeEncoded(KDF)
                        .writeLong(KEY_LENGTH)
                        .writeEncoded(der(UKM, field -> field.writeOctets(ukm)))
                        .writeEncoded(KekRecipient.WRAP)
                        .writeOctets(wrapped));
        return der(TAG, out -> out.writeOid(Ids.ORI_KEM).writeEncoded(info));
    }

    /** Returns whether the RecipientInfo names this certificate, or its key alone. */
    public boolean isNamedBy(byte[] info) throws GeneralSecurityException {
        DerReader in = new DerReader(info);
        enter(in);
        byte[] named = in.readEncoded();
        if (CmsSignature.keyOf(certificate).algorithm() != KeyAlgorithm.SECP256K1) {
            return false;
        }
        byte[] bare = Arrays.copyOf(DigestAlgorithm.SHA_256.digest(point()), BARE_KEY_ID_LENGTH);
        return Certificates.isNamedBy(certificate, named)
                || Arrays.equals(named, der(out -> out.writeContent(Tags.implicit(0), bare)));
    }

    /** Reads a RecipientInfo that names this certificate, whose key is {@code decrypter}. */
    WrappedKey read(byte[] info, Decrypter decrypter) throws GeneralSecurityException {
        DerReader in = new DerReader(info);
        int outer = enter(in);
        in.skip();
        expect(in, KEM, "DHKEM on secp256k1");
        byte[] share = in.readOctets();
        expect(in, KDF, "HKDF with SHA3-256");
        in.readLong(KEY_LENGTH, KEY_LENGTH);
        int field = in.enter(UKM);
        byte[] ukm = AuthEnveloped.readOctets(in, label.length() + KEY_LENGTH);
        in.exit(field);
        expect(in, KekRecipient.WRAP, "AES-256 key wrap");
        byte[] wrapped = in.readOctets();
        in.exit(outer);
        in.expectEnd();
        if (!Arrays.equals(Arrays.copyOf(ukm, label.length()), ascii(label))) {
            throw new GeneralSecurityException("The key was agreed for another use");
        }
        return new WrappedKey(this, new SecretRequest(certificate, decrypter, share), ukm, wrapped);
    }

    private static int enter(DerReader in) {
        in.enter(TAG);
        if (!in.readOid().equals(Ids.ORI_KEM)) {
            throw in.error("The recipient is not a KEMRecipientInfo");
        }
        int outer = in.enter(Tags.SEQUENCE);
        in.readLong(0, 0);
        return outer;
    }

    private byte[] point() throws GeneralSecurityException {
        ParsedPublicKey key = ParsedPublicKey.of(certificate);
        if (key.algorithm() != KeyAlgorithm.SECP256K1) {
            throw new GeneralSecurityException("This dialect encrypts only to secp256k1, not to " + key.algorithm());
        }
        return key.raw();
    }

    /** The KEM keeps the SHA-256 of its RFC; only the step to the wrapping key uses SHA3. */
    byte[] kek(byte[] agreed, byte[] share, byte[] ukm) throws GeneralSecurityException {
        byte[] secret = Hkdf.extract(DigestAlgorithm.SHA_256, new byte[0], join(SUITE, ascii("eae_prk"), agreed))
                .expand(join(new byte[] {0, KEY_LENGTH}, SUITE, ascii("shared_secret"), share, point()), KEY_LENGTH);
        byte[] context = der(
                Tags.SEQUENCE,
                out -> out.writeEncoded(KekRecipient.WRAP)
                        .writeLong(KEY_LENGTH)
                        .writeEncoded(der(UKM, field -> field.writeOctets(ukm))));
        return Primitives.hkdf(secret, new byte[0], context);
    }
}
