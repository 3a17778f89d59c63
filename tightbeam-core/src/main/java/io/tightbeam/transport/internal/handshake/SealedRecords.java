package io.tightbeam.transport.internal.handshake;

import io.tightbeam.crypto.internal.Aead;
import io.tightbeam.der.DerReader;
import io.tightbeam.der.DerWriter;
import io.tightbeam.der.Tags;
import io.tightbeam.der.internal.Slice;
import io.tightbeam.transport.Limits;
import io.tightbeam.transport.internal.wire.RecordLayer;
import io.tightbeam.transport.internal.wire.RecordSplitter;
import io.tightbeam.transport.internal.wire.Violation;
import java.security.GeneralSecurityException;

/**
 * Records under one AEAD key for each direction: {@code [1] { OCTET STRING ciphertext || tag }}.
 *
 * <p>The nonce is the record's number, which is never sent, so one that is dropped, repeated, reordered or reflected
 * fails to open. A record holds any number of envelopes, which spreads the cipher's set-up over a whole batch.
 */
final class SealedRecords implements RecordLayer {
    /** Within the bounds of RFC 8446, 5.5 for AES-GCM, counting each record as a further kilobyte. */
    private static final long MAX_BYTES = 1L << 38;

    private static final int RECORD_COST = 1024;
    private static final int MAX_HEADERS = 2 * RecordSplitter.MAX_HEADER;
    private static final int SCRATCH_SIZE = 128 * 1024;
    private static final byte[] NOTHING = new byte[0];
    private static final ThreadLocal<byte[]> SEALED = ThreadLocal.withInitial(() -> new byte[SCRATCH_SIZE]);
    private static final ThreadLocal<byte[]> OPENED = ThreadLocal.withInitial(() -> new byte[SCRATCH_SIZE]);

    private final Aead sending;
    private final Aead receiving;
    private final int limit;
    private final long maxBytes;
    private final DerWriter header = new DerWriter(MAX_HEADERS);
    private long sent;
    private long received;

    SealedRecords(Aead sending, Aead receiving, Limits limits) {
        this(sending, receiving, limits.maxEncryptedEnvelope(), MAX_BYTES);
    }

    SealedRecords(Aead sending, Aead receiving, int limit, long maxBytes) {
        this.sending = sending;
        this.receiving = receiving;
        this.limit = limit;
        this.maxBytes = maxBytes;
    }

    /** Returns the same keys with a lower limit on their use. */
    SealedRecords limitedTo(long bytes) {
        return new SealedRecords(sending, receiving, limit, bytes);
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
        return MAX_HEADERS + Aead.TAG_LENGTH;
    }

    @Override
    public Slice open(byte[] record, int offset, int length) {
        DerReader in = new DerReader(record, offset, length);
        int outer = in.enter(ENCRYPTED);
        Slice sealed = Slice.content(in, Tags.OCTET_STRING, record);
        in.exit(outer);
        int size = sealed.length() - Aead.TAG_LENGTH;
        received += size + RECORD_COST;
        if (received > maxBytes) {
            throw new Violation("The peer has used its key past the limit");
        }
        byte[] plain = size <= 0 ? NOTHING : size <= SCRATCH_SIZE ? OPENED.get() : new byte[size];
        try {
            receiving.open(NOTHING, record, sealed.offset(), sealed.length(), plain);
        } catch (GeneralSecurityException e) {
            throw new Violation("A record does not decrypt: it was changed, or is not the next one");
        }
        return new Slice(plain, 0, size);
    }

    @Override
    public void seal(byte[] envelopes, int offset, int length, DerWriter.Sink out) {
        sent += length + RECORD_COST;
        if (sent > maxBytes) {
            throw new Violation("This end's key has reached its limit");
        }
        int size = length + Aead.TAG_LENGTH;
        byte[] sealed = length == 0 || size > SCRATCH_SIZE ? new byte[size] : SEALED.get();
        sending.seal(NOTHING, envelopes, offset, length, sealed, 0);
        header.reset();
        header.writeHeader(ENCRYPTED, DerWriter.sizeOf(size))
                .writeHeader(Tags.OCTET_STRING, size)
                .writeTo(out);
        out.accept(sealed, 0, size);
    }

    /** The last quarter is left for the calls under way to finish. */
    @Override
    public boolean isWornOut() {
        return Math.max(sent, received) > maxBytes - maxBytes / 4;
    }
}
