package io.tightbeam.transport.internal.handshake;

import io.tightbeam.crypto.DigestAlgorithm;
import io.tightbeam.crypto.Identity;
import io.tightbeam.crypto.Profile;
import io.tightbeam.crypto.internal.AlgorithmId;
import io.tightbeam.crypto.internal.Certificates;
import io.tightbeam.crypto.internal.Hkdf;
import io.tightbeam.crypto.internal.KeyWrap;
import io.tightbeam.crypto.internal.OwnOids;
import io.tightbeam.crypto.internal.keys.ParsedPublicKey;
import io.tightbeam.der.DerException;
import io.tightbeam.der.DerReader;
import io.tightbeam.der.DerWriter;
import io.tightbeam.der.Tags;
import io.tightbeam.frame.internal.Attribute;
import io.tightbeam.frame.internal.CmsSignature;
import io.tightbeam.frame.internal.Oids;
import io.tightbeam.frame.internal.SignerInfo;
import java.security.GeneralSecurityException;
import java.security.cert.X509Certificate;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;

/**
 * The CMS encoding: a ContentInfo, a SignedData, and an EnvelopedData with a KeyAgreeRecipientInfo.
 *
 * <p>Reading takes out the parts that vary, writes the message again from them, and demands the same bytes. Every
 * version and identifier is thereby checked, and nothing can ride along unseen.
 */
final class CmsEncoding implements Encoding {
    private static final String WRAP_LABEL = Transcript.LABEL + "key-wrap";
    private static final int[] TAGS = {Tags.explicit(8), Tags.explicit(3), Tags.explicit(2)};
    private static final int ZERO = Tags.explicit(0);
    private static final int ONE = Tags.explicit(1);

    @Override
    public int tag(int message) {
        return TAGS[message - 1];
    }

    @Override
    public byte[] writeHello(byte[] body) {
        DerWriter out = new DerWriter(body.length + 32);
        int info = out.begin(Tags.SEQUENCE);
        int content = out.writeOid(Oids.DATA).begin(ZERO);
        return out.writeOctets(body).end(content).end(info).toByteArray();
    }

    @Override
    public byte[] readHello(byte[] encoded) {
        DerReader in = new DerReader(encoded);
        in.enter(Tags.SEQUENCE);
        in.skip();
        in.enter(ZERO);
        byte[] body = in.readOctets();
        requireSame(encoded, writeHello(body));
        return body;
    }

    @Override
    public byte[] sign(
            byte[] body, List<X509Certificate> chain, byte[] statement, Identity identity, DigestAlgorithm digest) {
        List<Attribute> transcript = List.of(Attribute.of(OwnOids.TRANSCRIPT, out -> out.writeOctets(statement)));
        SignerInfo info = CmsSignature.sign(identity, contentOf(body, digest), transcript, List.of());
        return CmsSignature.signedData(info, OwnOids.HANDSHAKE, body, chain);
    }

    @Override
    public Signed readSigned(byte[] encoded) {
        DerReader in = new DerReader(encoded);
        in.enter(Tags.SEQUENCE);
        in.skip();
        in.skip();
        int encapsulated = in.enter(Tags.SEQUENCE);
        in.skip();
        int content = in.enter(ZERO);
        byte[] body = in.readOctets();
        in.exit(content);
        in.exit(encapsulated);
        List<X509Certificate> certificates = Certificates.readAll(in, ZERO);
        in.enter(Tags.SET);
        SignerInfo info = SignerInfo.read(in);
        List<X509Certificate> chain = CmsSignature.signerFirst(info, certificates);
        requireSame(encoded, CmsSignature.signedData(info, OwnOids.HANDSHAKE, body, chain));
        if (!info.unsignedAttributes().isEmpty()) {
            throw in.error("A handshake's signature has no unsigned attributes");
        }
        return new Signed(body, chain, (statement, digest) -> {
            CmsSignature.verify(info, chain.get(0), contentOf(body, digest));
            byte[] stated = Attribute.find(info.signedAttributes(), OwnOids.TRANSCRIPT);
            return CmsSignature.digestOf(info) == digest
                    && Arrays.equals(
                            stated, new DerWriter().writeOctets(statement).toByteArray());
        });
    }

    private static CmsSignature.Content contentOf(byte[] body, DigestAlgorithm digest) {
        return new CmsSignature.Content(OwnOids.HANDSHAKE, digest, digest.digest(body));
    }

    @Override
    public byte[] wrap(byte[] secret, Hkdf keys, Profile profile) throws GeneralSecurityException {
        return KeyWrap.wrap(keys.expand(WRAP_LABEL, profile.aead().keyLength()), secret);
    }

    @Override
    public byte[] unwrap(byte[] wrapped, Hkdf keys, Profile profile) throws GeneralSecurityException {
        return KeyWrap.unwrap(keys.expand(WRAP_LABEL, profile.aead().keyLength()), wrapped);
    }

    @Override
    public byte[] writeKeyExchange(KeyExchange exchange, Profile profile, ParsedPublicKey serverKey) {
        Shares shares = exchange.shares();
        DerWriter out = new DerWriter(4096);
        int enveloped = out.begin(Tags.SEQUENCE);
        int recipients = out.writeLong(2).begin(Tags.SET);
        int agreement = out.begin(ONE);
        int originator = out.writeLong(3).begin(ZERO);
        int originatorKey = out.begin(ONE);
        serverKey.algorithmId().write(out);
        out.writeHeader(Tags.BIT_STRING, shares.curveKey().length + 1)
                .writeEncoded(new byte[1])
                .writeEncoded(shares.curveKey());
        int scheme = out.end(originatorKey).end(originator).begin(Tags.SEQUENCE);
        AlgorithmId.of(KeyWrap.oid(profile.aead().keyLength())).write(out.writeOid(OwnOids.ECDH_HKDF));
        int keys = out.end(scheme).begin(Tags.SEQUENCE);
        int key = out.begin(Tags.SEQUENCE);
        int keyId = out.begin(ZERO);
        out.writeOctets(serverKey.fingerprint()).end(keyId).writeOctets(shares.secret());
        out.end(key).end(keys).end(agreement).end(recipients);

        int info = out.begin(Tags.SEQUENCE);
        int algorithm = out.writeOid(OwnOids.HANDSHAKE).begin(Tags.SEQUENCE);
        int parameters = out.writeOid(OwnOids.HYBRID_ENCRYPTION).begin(Tags.SEQUENCE);
        out.writeOid(profile.aead().oid()).writeOid(profile.kem().oid()).writeOctets(shares.kemCiphertext());
        out.end(parameters).end(algorithm).writeContent(Tags.implicit(0), exchange.sealed());
        return out.end(info).end(enveloped).toByteArray();
    }

    @Override
    public KeyExchange readKeyExchange(byte[] encoded, Profile profile, ParsedPublicKey serverKey) {
        DerReader in = new DerReader(encoded);
        in.enter(Tags.SEQUENCE);
        in.skip();
        int recipients = in.enter(Tags.SET);
        int agreement = in.enter(ONE);
        in.skip();
        int originator = in.enter(ZERO);
        int originatorKey = in.enter(ONE);
        in.skip();
        byte[] bits = in.readContent(Tags.BIT_STRING);
        in.exit(originatorKey);
        in.exit(originator);
        in.skip();
        int keys = in.enter(Tags.SEQUENCE);
        int key = in.enter(Tags.SEQUENCE);
        in.skip();
        byte[] secret = in.readOctets();
        IntStream.of(key, keys, agreement, recipients).forEachOrdered(in::exit);

        in.enter(Tags.SEQUENCE);
        in.skip();
        int algorithm = in.enter(Tags.SEQUENCE);
        in.skip();
        int parameters = in.enter(Tags.SEQUENCE);
        in.skip();
        in.skip();
        byte[] kemCiphertext = in.readOctets();
        in.exit(parameters);
        in.exit(algorithm);
        byte[] curveKey = Arrays.copyOfRange(bits, Math.min(1, bits.length), bits.length);
        KeyExchange exchange =
                new KeyExchange(new Shares(curveKey, secret, kemCiphertext), in.readContent(Tags.implicit(0)));
        requireSame(encoded, writeKeyExchange(exchange, profile, serverKey));
        return exchange;
    }

    private static void requireSame(byte[] received, byte[] expected) {
        int at = Arrays.mismatch(received, expected);
        if (at >= 0) {
            throw new DerException(at, "The CMS structure is not the one this handshake uses");
        }
    }
}
