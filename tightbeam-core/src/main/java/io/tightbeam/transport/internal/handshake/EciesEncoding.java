package io.tightbeam.transport.internal.handshake;

import io.tightbeam.crypto.DigestAlgorithm;
import io.tightbeam.crypto.Identity;
import io.tightbeam.crypto.Profile;
import io.tightbeam.crypto.internal.Aead;
import io.tightbeam.crypto.internal.Certificates;
import io.tightbeam.crypto.internal.Hkdf;
import io.tightbeam.crypto.internal.keys.ParsedPublicKey;
import io.tightbeam.crypto.internal.requests.SignatureRequest;
import io.tightbeam.der.DerReader;
import io.tightbeam.der.DerWriter;
import io.tightbeam.der.Tags;
import io.tightbeam.frame.internal.CmsSignature;
import java.security.GeneralSecurityException;
import java.security.cert.X509Certificate;
import java.util.List;

/** The flat encoding: plain sequences, a bare signature, and the secret under ECIES. */
final class EciesEncoding implements Encoding {
    private static final String SECRET_LABEL = Transcript.LABEL + "ecies";

    @Override
    public int tag(int message) {
        return Tags.explicit(8 + message);
    }

    @Override
    public byte[] writeHello(byte[] body) {
        return body;
    }

    @Override
    public byte[] readHello(byte[] encoded) {
        return encoded;
    }

    @Override
    public byte[] sign(
            byte[] body, List<X509Certificate> chain, byte[] statement, Identity identity, DigestAlgorithm digest) {
        DerWriter out = new DerWriter(4096);
        int sequence = out.begin(Tags.SEQUENCE);
        out.writeEncoded(body).writeEncoded(Certificates.encodeChain(chain));
        return out.writeOctets(new SignatureRequest(identity, statement, digest).get())
                .end(sequence)
                .toByteArray();
    }

    @Override
    public Signed readSigned(byte[] encoded) {
        DerReader in = new DerReader(encoded);
        int outer = in.enter(Tags.SEQUENCE);
        byte[] body = in.readEncoded();
        List<X509Certificate> chain = Certificates.readAll(in, Tags.SEQUENCE);
        byte[] signature = in.readOctets();
        in.exit(outer);
        in.expectEnd();
        return new Signed(
                body,
                chain,
                (statement, digest) -> CmsSignature.keyOf(chain.get(0)).verify(statement, digest, signature));
    }

    @Override
    public byte[] wrap(byte[] secret, Hkdf keys, Profile profile) {
        return cipher(keys, profile).seal(new byte[0], secret, 0, secret.length);
    }

    @Override
    public byte[] unwrap(byte[] wrapped, Hkdf keys, Profile profile) throws GeneralSecurityException {
        return cipher(keys, profile).open(new byte[0], wrapped, 0, wrapped.length);
    }

    private static Aead cipher(Hkdf keys, Profile profile) {
        return new Aead(profile.aead(), keys.expand(SECRET_LABEL, Aead.materialLength(profile.aead())));
    }

    @Override
    public byte[] writeKeyExchange(KeyExchange exchange, Profile profile, ParsedPublicKey serverKey) {
        DerWriter out = new DerWriter(4096);
        int sequence = out.begin(Tags.SEQUENCE);
        return out.writeEncoded(exchange.shares().encode())
                .writeOctets(exchange.sealed())
                .end(sequence)
                .toByteArray();
    }

    @Override
    public KeyExchange readKeyExchange(byte[] encoded, Profile profile, ParsedPublicKey serverKey) {
        DerReader in = new DerReader(encoded);
        int outer = in.enter(Tags.SEQUENCE);
        int inner = in.enter(Tags.SEQUENCE);
        Shares shares = new Shares(in.readOctets(), in.readOctets(), in.readOctets());
        in.exit(inner);
        KeyExchange exchange = new KeyExchange(shares, in.readOctets());
        in.exit(outer);
        return exchange;
    }
}
