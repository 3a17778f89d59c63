package io.tightbeam.transport.internal.call;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.tightbeam.crypto.DigestAlgorithm;
import io.tightbeam.transport.Peer;
import java.nio.ByteBuffer;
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

    /**
     * Returns a positive tag for the peer's key or, if it has none, for its address and port. Its upper half is its {@linkplain
     * #originOf origin}.
     */
    public static long tagOf(Peer peer) {
        if (peer.certificate().isPresent()) {
            return hash(peer.certificate().get().getPublicKey().getEncoded());
        }
        String address = peer.address();
        String host = address.substring(0, Math.max(0, address.lastIndexOf(':')));
        return within(hash((host.isEmpty() ? address : host).getBytes(UTF_8)), hash(address.getBytes(UTF_8)));
    }

    /** Returns what a caller cannot change by reconnecting: a number for its key, or for its host. It is not negative. */
    public static int originOf(long tag) {
        return (int) (tag >>> Integer.SIZE);
    }

    /** Returns a tag for {@code caller} that has the origin of {@code peer}. */
    public static long within(long peer, long caller) {
        return (long) originOf(peer) << Integer.SIZE | Integer.toUnsignedLong((int) caller) | 1;
    }

    private static long hash(byte[] identity) {
        MessageDigest digest = DigestAlgorithm.SHA_256.newDigest();
        digest.update(SALT);
        return ByteBuffer.wrap(digest.digest(identity)).getLong() >>> 1 | 1;
    }
}
