package io.tightbeam.semp.tempus;

import io.tightbeam.crypto.Signer;
import io.tightbeam.semp.internal.etf.EtfReader;
import io.tightbeam.semp.internal.etf.EtfWriter;
import io.tightbeam.semp.internal.net.Fields;
import java.time.Duration;
import java.time.Instant;
import java.util.Arrays;

/** A producer's statement that a key may be a member for a while. Nothing in it is secret. Reading one proves nothing. */
record Token(byte[] bytes, byte[] keyId, byte[] subject, PeerType type, Instant from, Instant until) {
    static final int KEY_LENGTH = 32;
    static final int SIGNATURE_LENGTH = 64;
    static final int MAX_LENGTH = 1024;
    static final int MAX_KEY_ID = 64;

    static Token read(byte[] bytes) {
        if (bytes.length <= SIGNATURE_LENGTH || bytes.length > MAX_LENGTH) {
            throw Fields.invalid("token");
        }
        Fields claims;
        try {
            claims = Fields.of(EtfReader.read(signedPart(bytes), size -> {})).exactly(5);
        } catch (IllegalArgumentException e) {
            throw Fields.invalid("token");
        }
        long from = claims.integer("nbf", 0, Instant.MAX.getEpochSecond() / 2);
        return new Token(
                bytes,
                claims.bytes("kid", 1, MAX_KEY_ID),
                claims.bytes("sub", KEY_LENGTH, KEY_LENGTH),
                PeerType.read(claims, "typ"),
                Instant.ofEpochSecond(from),
                Instant.ofEpochSecond(claims.integer("exp", from + 1, Instant.MAX.getEpochSecond() / 2)));
    }

    static byte[] sign(Signer producer, byte[] keyId, byte[] subject, PeerType type, Instant from, Duration lifetime) {
        byte[] claims = EtfWriter.write(Fields.empty()
                .with("kid", keyId)
                .with("sub", subject)
                .withAtom("typ", type.atom())
                .with("nbf", from.getEpochSecond())
                .with("exp", from.getEpochSecond() + lifetime.toSeconds())
                .term());
        return Ed25519.join(Ed25519.sign(producer, claims), claims);
    }

    boolean isSignedBy(byte[] producerKey) {
        return Ed25519.verify(producerKey, signedPart(bytes), Arrays.copyOf(bytes, SIGNATURE_LENGTH));
    }

    Instant halfLife() {
        return from.plus(Duration.between(from, until).dividedBy(2));
    }

    private static byte[] signedPart(byte[] token) {
        return Arrays.copyOfRange(token, SIGNATURE_LENGTH, token.length);
    }
}
