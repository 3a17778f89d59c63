package io.tightbeam.transport.internal.call;

import io.tightbeam.crypto.DigestAlgorithm;
import io.tightbeam.transport.Peer;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.security.MessageDigest;
import java.security.SecureRandom;

/** Gives each caller a number, by which its failures and its log lines are counted apart from those of others. */
public final class Callers {
    /** Secret, so that a tag neither names its caller nor can be guessed by another. */
    private static final byte[] SALT = new byte[16];

    static {
        new SecureRandom().nextBytes(SALT);
    }

    private Callers() {}

    /** Returns a positive tag for the peer's key or, if it has none, for its address. */
    public static long tagOf(Peer peer) {
        MessageDigest digest = DigestAlgorithm.SHA_256.newDigest();
        digest.update(SALT);
        byte[] identity = peer.certificate()
                .map(certificate -> certificate.getPublicKey().getEncoded())
                .orElseGet(() -> peer.address().getBytes(StandardCharsets.UTF_8));
        return ByteBuffer.wrap(digest.digest(identity)).getLong() >>> 1 | 1;
    }
}
