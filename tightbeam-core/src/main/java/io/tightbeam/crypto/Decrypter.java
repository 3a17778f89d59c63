package io.tightbeam.crypto;

import java.security.GeneralSecurityException;

/**
 * Recovers the secret that a sender agreed with a private key, which may live elsewhere.
 *
 * <p>Called concurrently. The runtime keeps it off its event loops, so it may block for a bounded time.
 * If it throws on a valid share, the call ends as {@code unavailable}. A key across a network is better an {@link
 * AsyncDecrypter}.
 */
@FunctionalInterface
public interface Decrypter {
    /**
     * Returns the shared secret. For a curve, {@code share} is the sender's public key, as an uncompressed SEC 1 point
     * or 32 bytes of X25519, and the result is the x coordinate. For ML-KEM, {@code share} is the ciphertext.
     *
     * @throws GeneralSecurityException if {@code share} is not valid for the key, or the key cannot be reached
     */
    byte[] sharedSecret(byte[] share) throws GeneralSecurityException;
}
