package io.tightbeam.transport.internal.handshake;

import static java.nio.charset.StandardCharsets.US_ASCII;

import io.tightbeam.crypto.DigestAlgorithm;
import io.tightbeam.crypto.Identity;
import io.tightbeam.crypto.Profile;
import io.tightbeam.crypto.internal.Aead;
import io.tightbeam.crypto.internal.Certificates;
import io.tightbeam.crypto.internal.Hkdf;
import io.tightbeam.der.DerReader;
import io.tightbeam.der.DerWriter;
import io.tightbeam.der.Tags;
import io.tightbeam.frame.FrameException;
import io.tightbeam.transport.HandshakeException;
import io.tightbeam.transport.HandshakeException.Failure;
import io.tightbeam.transport.Limits;
import io.tightbeam.transport.internal.wire.RecordLayer;
import java.security.MessageDigest;
import java.security.cert.X509Certificate;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.stream.Stream;

/** The messages of one handshake so far, and everything that is signed over them or derived from them. */
final class Transcript {
    static final String LABEL = "tightbeam/handshake/v1/";
    static final int SECRET_LENGTH = 32;

    /** The client has nothing to say beside its signature, but a later release may. */
    static final byte[] EMPTY_BODY = {Tags.SEQUENCE, 0};

    private static final int ALERT = Tags.explicit(12);
    private static final Failure[] FAILURES = Failure.values();

    enum Role {
        CLIENT,
        SERVER;

        String label() {
            return LABEL + name().toLowerCase(Locale.ROOT);
        }
    }

    private final Encoding encoding;
    private final List<byte[]> records = new ArrayList<>(3);

    Transcript(Encoding encoding) {
        this.encoding = encoding;
    }

    /** Wraps the next message in its envelopes, and records it. */
    byte[] send(byte[] message) {
        byte[] record = envelop(encoding.tag(records.size() + 1), message);
        if (DerWriter.sizeOf(message.length) > Handshaker.MAX_MESSAGE) {
            throw new HandshakeException(
                    Failure.INTERNAL, "This end's certificate chain makes a handshake message larger than 16 KiB");
        }
        records.add(record);
        return record;
    }

    /** Returns the message in {@code record}, which must be the next one. It is not yet recorded. */
    byte[] unwrap(byte[] record) {
        checkAlert(record);
        DerReader in = new DerReader(record);
        int tag = encoding.tag(records.size() + 1);
        int wire = in.nextIs(RecordLayer.CLEARTEXT) ? in.enter(RecordLayer.CLEARTEXT) : -1;
        if (wire < 0 || !in.nextIs(tag)) {
            throw new HandshakeException(
                    Failure.INVALID_STATE,
                    "Expected handshake message " + (records.size() + 1)
                            + "; check that both ends use the same handshake");
        }
        int envelope = in.enter(tag);
        byte[] message = in.readEncoded();
        in.exit(envelope);
        in.exit(wire);
        return message;
    }

    void add(byte[] record) {
        records.add(record);
    }

    /** Signs a role's label and the hash of the records so far, {@code extra}, the body and the signer's chain. */
    byte[] sign(Role role, byte[] extra, byte[] body, Identity identity, DigestAlgorithm digest) {
        List<X509Certificate> own = Certificates.withoutRoot(identity.chain());
        // In the order that a CMS SET gives them back, so that both encodings sign the same list.
        List<X509Certificate> chain = Stream.concat(
                        Stream.of(own.get(0)),
                        own.stream()
                                .skip(1)
                                .sorted(Comparator.comparing(Certificates::encode, Arrays::compareUnsigned)))
                .toList();
        return encoding.sign(body, chain, statement(role, extra, body, chain, digest), identity, digest);
    }

    void verify(Role role, byte[] extra, Encoding.Signed signed, DigestAlgorithm digest) {
        boolean holds;
        try {
            holds = signed.proof().holds(statement(role, extra, signed.body(), signed.chain(), digest), digest);
        } catch (FrameException e) {
            holds = false;
        }
        if (!holds) {
            throw new HandshakeException(
                    Failure.TRANSCRIPT_MISMATCH, "The peer's signature is not over this handshake");
        }
    }

    private byte[] statement(
            Role role, byte[] extra, byte[] body, List<X509Certificate> chain, DigestAlgorithm digest) {
        byte[] hash = hash(digest, extra, body, Certificates.encodeChain(chain));
        return new DerWriter(96)
                .writeEncoded(role.label().getBytes(US_ASCII))
                .writeEncoded(hash)
                .toByteArray();
    }

    /** Extracts keys from {@code secrets}, salted with the hash of the records so far. */
    Hkdf keys(Profile profile, byte[]... secrets) {
        DerWriter joined = new DerWriter(96);
        Stream.of(secrets).forEach(joined::writeEncoded);
        return Hkdf.extract(profile.digest(), hash(profile.digest()), joined.toByteArray());
    }

    /** Returns the cipher for the sealed part of message 3; call it before that message is recorded. */
    Aead sealing(Profile profile, byte[] secret, byte[] kemSecret) {
        return cipher(keys(profile, secret, kemSecret), LABEL + "sealed", profile);
    }

    /** Returns the records for {@code own} role; call it once all three messages are recorded. */
    SealedRecords traffic(Role own, Profile profile, byte[] secret, byte[] kemSecret, Limits limits) {
        Hkdf keys = keys(profile, secret, kemSecret);
        Aead client = cipher(keys, Role.CLIENT.label() + "/records", profile);
        Aead server = cipher(keys, Role.SERVER.label() + "/records", profile);
        return own == Role.CLIENT
                ? new SealedRecords(client, server, limits)
                : new SealedRecords(server, client, limits);
    }

    private static Aead cipher(Hkdf keys, String label, Profile profile) {
        return new Aead(profile.aead(), keys.expand(label, Aead.materialLength(profile.aead())));
    }

    /** Every part is a whole DER value, so no two lists of them hash alike. */
    private byte[] hash(DigestAlgorithm algorithm, byte[]... more) {
        MessageDigest digest = algorithm.newDigest();
        records.forEach(digest::update);
        Stream.of(more).forEach(digest::update);
        return digest.digest();
    }

    static byte[] alert(Failure failure) {
        DerWriter out = new DerWriter(8);
        int sequence = out.begin(Tags.SEQUENCE);
        return envelop(
                ALERT, out.writeEnumerated(failure.ordinal()).end(sequence).toByteArray());
    }

    /** Throws the failure that {@code record} reports, if it is an alert. */
    static void checkAlert(byte[] record) {
        DerReader in = new DerReader(record);
        if (in.nextIs(RecordLayer.CLEARTEXT)) {
            in.enter(RecordLayer.CLEARTEXT);
            if (in.nextIs(ALERT)) {
                in.enter(ALERT);
                in.enter(Tags.SEQUENCE);
                int kind = in.readEnumerated();
                Failure failure = kind >= 0 && kind < FAILURES.length ? FAILURES[kind] : Failure.INTERNAL;
                throw new HandshakeException(failure, "The peer refused the handshake; its log has the detail", true);
            }
        }
    }

    private static byte[] envelop(int tag, byte[] message) {
        return new DerWriter(message.length + 12)
                .writeHeader(RecordLayer.CLEARTEXT, DerWriter.sizeOf(message.length))
                .writeContent(tag, message)
                .toByteArray();
    }
}
