package io.tightbeam.crypto;

import java.security.GeneralSecurityException;

/**
 * Signs with a private key that may live elsewhere, such as in a hardware module.
 *
 * <p>Called concurrently. The runtime keeps it off its event loops, so it may block for a bounded time.
 * If it throws, the call ends as {@code unavailable}. A key across a network is better an {@link AsyncSigner}.
 */
@FunctionalInterface
public interface Signer {
    /**
     * Signs {@code message}. ECDSA hashes it with {@code digest} and returns DER {@code SEQUENCE { r, s }}; Ed25519 and
     * ML-DSA sign the message itself, with no context.
     */
    byte[] sign(byte[] message, DigestAlgorithm digest) throws GeneralSecurityException;
}
