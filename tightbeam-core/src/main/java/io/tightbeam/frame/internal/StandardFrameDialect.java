package io.tightbeam.frame.internal;

import static java.nio.charset.StandardCharsets.US_ASCII;

import io.tightbeam.crypto.DigestAlgorithm;
import io.tightbeam.der.Oid;
import io.tightbeam.der.internal.Slice;
import io.tightbeam.frame.Compression;
import io.tightbeam.frame.Priority;
import java.nio.ByteBuffer;
import java.security.MessageDigest;
import org.jspecify.annotations.Nullable;

/** Frames as the specification has them. */
final class StandardFrameDialect implements FrameDialect {
    private static final Priority[] PRIORITIES = Priority.values();
    private static final FrameCipher CIPHER = new StandardCipher();
    private static final byte[] SALTED = "tightbeam/salted-integrity/v1".getBytes(US_ASCII);

    @Override
    public String name() {
        return "standard";
    }

    @Override
    public int priorityCode(Priority priority) {
        return priority.ordinal();
    }

    @Override
    public @Nullable Priority priority(int code) {
        return code >= 0 && code < PRIORITIES.length ? PRIORITIES[code] : null;
    }

    @Override
    public Oid compressionOid(Compression compression) {
        return compression == Compression.ZSTD ? Oids.ZSTD : Oids.ZLIB;
    }

    @Override
    public byte[] messageDigest(DigestAlgorithm algorithm, byte @Nullable [] salt, Slice message) {
        MessageDigest digest = algorithm.newDigest();
        if (salt != null) {
            digest.update(SALTED);
            digest.update(ByteBuffer.allocate(Long.BYTES).putLong(salt.length).array());
            digest.update(salt);
        }
        message.update(digest);
        return digest.digest();
    }

    @Override
    public FrameCipher cipher() {
        return CIPHER;
    }

    @Override
    public boolean bindsPurpose() {
        return true;
    }

    @Override
    public void checkSignature(SignerInfo info) {}
}
