package io.tightbeam.speed.internal.format;

import static java.nio.charset.StandardCharsets.US_ASCII;

import io.tightbeam.crypto.internal.Entropy;
import io.tightbeam.speed.SetAsideReason;
import java.nio.ByteBuffer;
import java.security.GeneralSecurityException;
import java.security.InvalidKeyException;
import java.util.HexFormat;
import java.util.UUID;
import javax.crypto.AEADBadTagException;
import javax.crypto.Cipher;
import javax.crypto.Mac;
import javax.crypto.spec.IvParameterSpec;
import javax.crypto.spec.SecretKeySpec;

/**
 * Turns envelopes into files and back. Thread-safe.
 *
 * <pre>
 *  0 version   1 type   2 flags   4 header length   8 sequence   16 timestamp   24 payload size
 * 32 source   48 target   64 nonce   76 ciphertext, then a tag of 16 bytes
 * </pre>
 */
public final class Sealer {
    private static final byte VERSION = 1;
    private static final int HEADER = 64;
    private static final int NONCE = 12;
    private static final int BODY = HEADER + NONCE;
    private static final int TAG = 16;

    /** How much longer a file is than its payload. */
    public static final int OVERHEAD = BODY + TAG;

    private static final ThreadLocal<Cipher> CIPHERS = ThreadLocal.withInitial(Sealer::newCipher);

    private final SecretKeySpec key;

    public Sealer(byte[] key) {
        this.key = new SecretKeySpec(key, "ChaCha20");
    }

    /** Returns a short public name for the key. */
    String keyId() {
        try {
            Mac mac = Mac.getInstance("HmacSHA256");
            mac.init(new SecretKeySpec(key.getEncoded(), "HmacSHA256"));
            return HexFormat.of().formatHex(mac.doFinal("SPEED key id".getBytes(US_ASCII)), 0, 8);
        } catch (GeneralSecurityException e) {
            throw new IllegalStateException("This JDK lacks HMAC-SHA-256", e);
        }
    }

    /** Each nonce is random, so no restart or restored state can bring one back. */
    public byte[] seal(Envelope envelope) {
        byte[] payload = envelope.payload();
        byte[] file = ByteBuffer.allocate(OVERHEAD + payload.length)
                .put(VERSION)
                .put((byte) envelope.type().number())
                .putShort((short) 0)
                .putInt(HEADER)
                .putLong(envelope.sequence())
                .putLong(envelope.timestamp())
                .putLong(payload.length)
                .putLong(envelope.source().getMostSignificantBits())
                .putLong(envelope.source().getLeastSignificantBits())
                .putLong(envelope.target().getMostSignificantBits())
                .putLong(envelope.target().getLeastSignificantBits())
                .put(Entropy.bytes(NONCE))
                .array();
        try {
            begin(Cipher.ENCRYPT_MODE, file).doFinal(payload, 0, payload.length, file, BODY);
            return file;
        } catch (GeneralSecurityException e) {
            throw new IllegalStateException("Encryption failed", e);
        }
    }

    public Envelope open(byte[] file) throws Unfit {
        if (file.length < OVERHEAD) {
            throw new Unfit(SetAsideReason.TRUNCATED, "it has only " + file.length + " bytes");
        }
        ByteBuffer in = ByteBuffer.wrap(file);
        byte version = in.get();
        EnvelopeType type = EnvelopeType.numbered(in.get());
        if (version != VERSION || type == null || in.getShort() != 0 || in.getInt() != HEADER) {
            throw new Unfit(SetAsideReason.FOREIGN, "its header is not one of version " + VERSION);
        }
        long sequence = in.getLong();
        long timestamp = in.getLong();
        if (Long.compareUnsigned(in.getLong(), file.length - OVERHEAD) > 0) {
            throw new Unfit(SetAsideReason.TRUNCATED, "it is shorter than its header says");
        }
        UUID source = new UUID(in.getLong(), in.getLong());
        UUID target = new UUID(in.getLong(), in.getLong());
        byte[] payload;
        try {
            payload = begin(Cipher.DECRYPT_MODE, file).doFinal(file, BODY, file.length - BODY);
        } catch (AEADBadTagException e) {
            throw new Unfit(SetAsideReason.FORGED, "its tag is wrong");
        } catch (GeneralSecurityException e) {
            throw new IllegalStateException("Decryption failed", e);
        } finally {
            // The JDK's cipher keeps a buffer as large as the largest input that it has decrypted.
            if (file.length > 1 << 16) {
                CIPHERS.remove();
            }
        }
        if (in.getLong(24) != payload.length) {
            throw new Unfit(SetAsideReason.MALFORMED, "it is longer than its header says");
        }
        return new Envelope(type, sequence, timestamp, source, target, payload);
    }

    private Cipher begin(int mode, byte[] file) throws GeneralSecurityException {
        IvParameterSpec nonce = new IvParameterSpec(file, HEADER, NONCE);
        Cipher cipher = CIPHERS.get();
        try {
            cipher.init(mode, key, nonce);
        } catch (InvalidKeyException e) {
            // JDK 17 refuses the nonce it had last even to decrypt, as when a file is read again.
            cipher = newCipher();
            cipher.init(mode, key, nonce);
        }
        cipher.updateAAD(file, 0, HEADER);
        return cipher;
    }

    private static Cipher newCipher() {
        try {
            return Cipher.getInstance("ChaCha20-Poly1305");
        } catch (GeneralSecurityException e) {
            throw new IllegalStateException("This JDK lacks ChaCha20-Poly1305", e);
        }
    }
}
