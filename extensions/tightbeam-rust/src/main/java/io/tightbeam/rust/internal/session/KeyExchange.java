package io.tightbeam.rust.internal.session;

import static io.tightbeam.rust.internal.cms.Primitives.ascii;
import static io.tightbeam.rust.internal.cms.Primitives.der;
import static io.tightbeam.rust.internal.cms.Primitives.join;

import io.tightbeam.crypto.AeadAlgorithm;
import io.tightbeam.crypto.KeyAlgorithm;
import io.tightbeam.crypto.internal.AlgorithmId;
import io.tightbeam.crypto.internal.SignatureIds;
import io.tightbeam.crypto.internal.keys.ParsedPrivateKey;
import io.tightbeam.crypto.internal.keys.ParsedPublicKey;
import io.tightbeam.der.DerReader;
import io.tightbeam.der.Oid;
import io.tightbeam.der.Tags;
import io.tightbeam.rust.internal.cms.Fresh;
import io.tightbeam.rust.internal.cms.Ids;
import io.tightbeam.rust.internal.cms.Primitives;
import io.tightbeam.transport.HandshakeException;
import java.security.GeneralSecurityException;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The ephemeral key exchange. Each end is configured with one, and a handshake only confirms that they agree. */
enum KeyExchange {
    CURVE,
    /** ML-KEM-768 and the curve together. Each share is the KEM's part, then a compressed point. */
    HYBRID;

    private static final int COMPRESSED = 33;
    private static final int KEM_KEY = 1184;
    private static final int KEM_CIPHERTEXT = 1088;
    private static final int MAX_PROFILES = 32;

    /** The client's keys, and the share that offers them. */
    record Offer(
            byte[] share,
            ParsedPrivateKey curveKey,
            @Nullable ParsedPrivateKey kemKey) {
        byte[] secret(byte[] reply) throws GeneralSecurityException {
            if (kemKey == null) {
                return agree(curveKey, reply);
            }
            byte[] agreed = agree(curveKey, pointAfter(reply, KEM_CIPHERTEXT));
            return combine(kemKey.sharedSecret(Arrays.copyOf(reply, KEM_CIPHERTEXT)), agreed, share, reply);
        }
    }

    /** The server's share, and the secret that it agrees. */
    record Answer(byte[] share, byte[] secret) {}

    Offer offer(Fresh fresh, boolean compressed) {
        ParsedPrivateKey curveKey = fresh.key(KeyAlgorithm.SECP256K1);
        if (this == CURVE) {
            return new Offer(point(curveKey, compressed), curveKey, null);
        }
        ParsedPrivateKey kemKey = fresh.key(KeyAlgorithm.ML_KEM_768);
        return new Offer(join(kemKey.publicKey().raw(), point(curveKey, true)), curveKey, kemKey);
    }

    Answer answer(byte[] offer, Fresh fresh, boolean compressed) throws GeneralSecurityException {
        ParsedPrivateKey curveKey = fresh.key(KeyAlgorithm.SECP256K1);
        if (this == CURVE) {
            return new Answer(point(curveKey, compressed), agree(curveKey, offer));
        }
        byte[] agreed = agree(curveKey, pointAfter(offer, KEM_KEY));
        ParsedPublicKey.Encapsulation kem = ParsedPublicKey.of(KeyAlgorithm.ML_KEM_768, Arrays.copyOf(offer, KEM_KEY))
                .encapsulate();
        byte[] reply = join(kem.share(), point(curveKey, true));
        return new Answer(reply, combine(kem.secret(), agreed, offer, reply));
    }

    /** Returns the length of a client's share when its point is compressed. */
    int offerLength() {
        return this == CURVE ? COMPRESSED : KEM_KEY + COMPRESSED;
    }

    AlgorithmId algorithm() {
        return this == CURVE ? ParsedPublicKey.algorithmId(KeyAlgorithm.SECP256K1) : AlgorithmId.of(Ids.HYBRID);
    }

    /** Returns a SecurityOffer of this end's one profile. */
    byte[] securityOffer() {
        return der(Tags.SEQUENCE, out -> out.writeEncoded(securityAccept()));
    }

    byte[] securityAccept() {
        return der(Tags.SEQUENCE, out -> out.writeEncoded(profile()));
    }

    /** Throws unless the client's SecurityOffer, if it made one, lists this end's profile. */
    void checkOffer(byte @Nullable [] offer) {
        if (offer == null) {
            return;
        }
        DerReader in = new DerReader(offer);
        in.enter(Tags.SEQUENCE);
        in.enter(Tags.SEQUENCE);
        for (int seen = 0; seen < MAX_PROFILES && in.hasNext(); seen++) {
            if (Arrays.equals(in.readEncoded(), profile())) {
                return;
            }
        }
        throw mismatch();
    }

    void checkAccept(byte @Nullable [] accept) {
        if (!Arrays.equals(accept, securityAccept())) {
            throw mismatch();
        }
    }

    HandshakeException mismatch() {
        return new HandshakeException(
                HandshakeException.Failure.UNSUPPORTED_PROFILE,
                "This end uses the " + (this == CURVE ? "ordinary" : "hybrid")
                        + " key exchange and the peer something else; give both the same profile");
    }

    private byte[] profile() {
        List<Oid> algorithms = List.of(
                Primitives.DIGEST.oid(),
                AeadAlgorithm.AES_256_GCM.oid(),
                SignatureIds.of(KeyAlgorithm.SECP256K1, Primitives.DIGEST),
                Ids.HKDF_SHA3_256,
                this == CURVE ? KeyAlgorithm.SECP256K1.oid() : Ids.HYBRID,
                Ids.AES_256_WRAP);
        return der(Tags.SEQUENCE, out -> {
            for (int i = 0; i < algorithms.size(); i++) {
                int field = out.begin(Tags.explicit(i));
                out.writeOid(algorithms.get(i)).end(field);
            }
        });
    }

    private static byte[] agree(ParsedPrivateKey own, byte[] point) throws GeneralSecurityException {
        return own.sharedSecret(
                ParsedPublicKey.of(KeyAlgorithm.SECP256K1, point).raw());
    }

    private static byte[] combine(byte[] kem, byte[] curve, byte[] offer, byte[] reply) {
        byte[] counter = {0, 0, 0, 1};
        return Primitives.hash(
                counter,
                kem,
                curve,
                ascii("tb/exchange/hybrid/v1"),
                der(out -> out.writeOid(Ids.HYBRID)),
                offer,
                reply);
    }

    private static byte[] pointAfter(byte[] share, int kemLength) throws GeneralSecurityException {
        if (share.length != kemLength + COMPRESSED) {
            throw new GeneralSecurityException("A hybrid share has the wrong length");
        }
        return Arrays.copyOfRange(share, kemLength, share.length);
    }

    private static byte[] point(ParsedPrivateKey key, boolean compressed) {
        byte[] whole = key.publicKey().raw();
        if (!compressed) {
            return whole;
        }
        byte[] point = Arrays.copyOf(whole, COMPRESSED);
        point[0] = (byte) (2 | (whole[whole.length - 1] & 1));
        return point;
    }
}
