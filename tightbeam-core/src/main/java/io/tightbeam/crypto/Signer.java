package io.tightbeam.crypto;

import java.security.GeneralSecurityException;

/**
 * Signs with a private key that may live elsewhere, such as in a hardware module.
 *
 * <p>Called concurrently. The runtime keeps it off its event loops, so it may block for a bounded time.
 */
@FunctionalInterface
public interface Signer {
    /**
     * Signs {@code message}. ECDSA hashes it with {@code digest} and returns DER {@code SEQUENCE { r, s }}; Ed25519 and
     * ML-DSA sign the message itself, with no context.
     */
    byte[] sign(byte[] message, DigestAlgorithm digest) throws GeneralSecurityException;
}
