package io.tightbeam.rust.internal.session;

import io.tightbeam.crypto.internal.Aead;
import io.tightbeam.der.DerReader;
import io.tightbeam.der.DerWriter;
import io.tightbeam.der.Tags;
import io.tightbeam.der.internal.Slice;
import io.tightbeam.frame.internal.Attribute;
import io.tightbeam.frame.internal.CmsSignature;
import io.tightbeam.frame.internal.Oids;
import io.tightbeam.rust.internal.cms.AuthEnveloped;
import io.tightbeam.rust.internal.cms.ContentCipher;
import io.tightbeam.rust.internal.cms.Fresh;
import io.tightbeam.rust.internal.cms.Ids;
import io.tightbeam.rust.internal.cms.KekRecipient;
import io.tightbeam.rust.internal.cms.Primitives;
import io.tightbeam.transport.internal.wire.RecordLayer;
import io.tightbeam.transport.internal.wire.RecordSplitter;
import io.tightbeam.transport.internal.wire.Violation;
import java.nio.ByteBuffer;
import java.security.GeneralSecurityException;
import java.util.Arrays;
import java.util.List;

/**
 * Records that are each a whole AuthEnvelopedData around one envelope, under a key-encryption key for each direction.
 *
 * <p>The peer wraps a new content key for every record. We wrap one for the connection and count its nonces, which
 * reads the same and saves both ends' work when both are ours.
 */
final class Records implements RecordLayer {
    static final int MAX_RECORDS = 1 << 20;
    private static final long MAX_BYTES = 1L << 38;

    /** With the longest lengths and sequence number there can be. */
    private static final int OVERHEAD = 240;

    private static final byte[] CONTENT_TYPE = contentType();
    private static final int KEPT_BUFFER = 128 * 1024;
    private static final ThreadLocal<DerWriter> SCRATCH = ThreadLocal.withInitial(DerWriter::new);

    private final ContentCipher sealer = new ContentCipher();
    private final ContentCipher opener = new ContentCipher();
    private final KekRecipient receiving;
    private final byte[] ownKey;
    private final byte[] ownRecipient;
    private final ByteBuffer seed;
    private final int limit;
    private final Use sent;
    private final Use received;
    private byte[] peerRecipient = {};
    private byte[] peerKey = {};

    /** How much one direction's key has protected. */
    private static final class Use {
        private final int maxRecords;
        private int records;
        private long bytes;

        Use(int maxRecords) {
            this.maxRecords = maxRecords;
        }

        int next(int length) {
            bytes += length;
            if (records == maxRecords || bytes > MAX_BYTES) {
                throw new Violation("A key of this connection has reached its limit of records");
            }
            return records++;
        }

        /** The last quarter is left for the calls under way to finish. */
        boolean isHigh() {
            return records > maxRecords - maxRecords / 4 || bytes > MAX_BYTES - MAX_BYTES / 4;
        }
    }

    Records(KekRecipient sending, KekRecipient receiving, int limit, int maxRecords, Fresh fresh)
            throws GeneralSecurityException {
        this.receiving = receiving;
        this.limit = limit;
        this.sent = new Use(maxRecords);
        this.received = new Use(maxRecords);
        this.ownKey = fresh.bytes(Primitives.KEY_LENGTH);
        this.seed = ByteBuffer.wrap(fresh.bytes(Aead.NONCE_LENGTH));
        this.ownRecipient = sending.wrap(ownKey, fresh);
    }

    /** Names a direction's key. The epoch that follows is always 0, since only a metered session can rekey. */
    static KekRecipient direction(boolean fromServer, byte[] kek) {
        byte[] directionAndEpoch = {(byte) (fromServer ? 1 : 0), 0, 0, 0, 0};
        return new KekRecipient(
                Primitives.join(Primitives.ascii("tb/session/record/kekid/v1"), directionAndEpoch), kek);
    }

    @Override
    public int tag() {
        return ENCRYPTED;
    }

    @Override
    public int limit() {
        return limit;
    }

    @Override
    public int overhead() {
        return OVERHEAD;
    }

    @Override
    public Slice open(byte[] record, int offset, int length) {
        DerReader in = new DerReader(record, offset, length);
        int outer = in.enter(ENCRYPTED);
        AuthEnveloped envelope = AuthEnveloped.read(in, record);
        in.exit(outer);
        byte[] due = number(received.next(envelope.ciphertext().length()));
        if (!envelope.type().equals(Oids.DATA) || !Arrays.equals(envelope.attribute(Ids.RECORD_NUMBER), due)) {
            throw new Violation("A record is not the next one");
        }
        byte[] plain;
        try {
            if (!Arrays.equals(envelope.recipient(), peerRecipient)) {
                peerKey = receiving.unwrap(envelope.recipient());
                peerRecipient = envelope.recipient();
            }
            plain = opener.open(envelope, peerKey, envelope.ciphertext());
        } catch (GeneralSecurityException e) {
            throw new Violation("A record does not decrypt: it was changed, or is of another connection");
        }
        if (plain.length == 0 || RecordSplitter.declaredSize(plain, 0, plain.length) != plain.length) {
            throw new Violation("A record must hold exactly one envelope");
        }
        return Slice.of(plain);
    }

    @Override
    public void seal(byte[] envelopes, int offset, int length, DerWriter.Sink out) {
        DerWriter record = SCRATCH.get();
        int at = offset;
        while (at < offset + length) {
            int size = (int) RecordSplitter.declaredSize(envelopes, at, offset + length - at);
            int sequence = sent.next(size);
            byte[] nonce = ByteBuffer.allocate(Aead.NONCE_LENGTH)
                    .putLong(seed.getLong(0))
                    .putInt(seed.getInt(Long.BYTES) ^ sequence)
                    .array();
            AuthEnveloped sealed = sealer.seal(
                    ownRecipient, ownKey, nonce, Oids.DATA, attributes(sequence), new Slice(envelopes, at, size));
            record.reset();
            int outer = record.begin(ENCRYPTED);
            sealed.write(record, true);
            record.end(outer).writeTo(out);
            if (size > KEPT_BUFFER) {
                SCRATCH.remove();
            }
            at += size;
        }
    }

    @Override
    public boolean isWornOut() {
        return sent.isHigh() || received.isHigh();
    }

    /** Sorted afresh each time: the two change places once the sequence number takes three bytes. */
    private static byte[] attributes(int sequence) {
        DerWriter out = new DerWriter(64);
        int set = out.begin(Tags.SET);
        int attribute = out.writeEncoded(CONTENT_TYPE).begin(Tags.SEQUENCE);
        out.writeOid(Ids.RECORD_NUMBER).writeContent(Tags.SET, number(sequence));
        return out.end(attribute).endSet(set).toByteArray();
    }

    private static byte[] number(int sequence) {
        DerWriter out = new DerWriter(16);
        int fields = out.begin(Tags.SEQUENCE);
        return out.writeLong(0).writeLong(sequence).end(fields).toByteArray();
    }

    private static byte[] contentType() {
        return new DerReader(Attribute.encodeSet(List.of(CmsSignature.contentType(Oids.DATA)))).readContent(Tags.SET);
    }
}
