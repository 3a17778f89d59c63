package io.tightbeam.transport.internal.handshake;

import io.tightbeam.crypto.DigestAlgorithm;
import io.tightbeam.crypto.Identity;
import io.tightbeam.crypto.Profile;
import io.tightbeam.crypto.internal.Hkdf;
import io.tightbeam.crypto.internal.keys.ParsedPublicKey;
import io.tightbeam.der.DerWriter;
import io.tightbeam.der.Tags;
import java.security.GeneralSecurityException;
import java.security.cert.X509Certificate;
import java.util.List;

/** How the three messages are laid out. The state machines are the same for every encoding. */
interface Encoding {
    /** A body with its sender's chain, leaf first, and a proof that is yet to be checked. */
    record Signed(byte[] body, List<X509Certificate> chain, Proof proof) {}

    @FunctionalInterface
    interface Proof {
        /** Returns whether the chain's key signed {@code statement}. */
        boolean holds(byte[] statement, DigestAlgorithm digest);
    }

    /** The public part of message 3: the client's ephemeral key, its encrypted secret, and the ML-KEM ciphertext. */
    record Shares(byte[] curveKey, byte[] secret, byte[] kemCiphertext) {
        byte[] encode() {
            DerWriter out = new DerWriter(2048);
            int sequence = out.begin(Tags.SEQUENCE);
            return out.writeOctets(curveKey)
                    .writeOctets(secret)
                    .writeOctets(kemCiphertext)
                    .end(sequence)
                    .toByteArray();
        }
    }

    record KeyExchange(Shares shares, byte[] sealed) {}

    /** Returns the envelope tag of message 1, 2 or 3. */
    int tag(int message);

    byte[] writeHello(byte[] body);

    byte[] readHello(byte[] encoded);

    byte[] sign(byte[] body, List<X509Certificate> chain, byte[] statement, Identity identity, DigestAlgorithm digest);

    Signed readSigned(byte[] encoded);

    /** Encrypts the client's secret under keys derived from the curve's shared secret. */
    byte[] wrap(byte[] secret, Hkdf keys, Profile profile) throws GeneralSecurityException;

    byte[] unwrap(byte[] wrapped, Hkdf keys, Profile profile) throws GeneralSecurityException;

    byte[] writeKeyExchange(KeyExchange exchange, Profile profile, ParsedPublicKey serverKey);

    KeyExchange readKeyExchange(byte[] encoded, Profile profile, ParsedPublicKey serverKey);
}
