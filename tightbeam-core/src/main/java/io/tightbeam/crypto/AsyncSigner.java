package io.tightbeam.crypto;

import io.tightbeam.crypto.internal.requests.KeyCalls;
import java.security.GeneralSecurityException;
import java.util.concurrent.CompletionStage;

/**
 * A {@link Signer} whose key answers later, such as one in a key service. No thread of a call waits for it.
 *
 * <p>If it throws, fails its stage or takes more than 10 seconds, the call ends as {@code unavailable} and the cause is
 * logged.
 */
@FunctionalInterface
public interface AsyncSigner extends Signer {
    /**
     * Starts signing, with the inputs and the result of {@link Signer#sign}. It is called concurrently, never on an event
     * loop, and the stage may complete on any thread.
     */
    CompletionStage<byte[]> signAsync(byte[] message, DigestAlgorithm digest);

    /** Waits for {@link #signAsync}. Handshakes and the methods that return a finished frame use this. */
    @Override
    @SuppressWarnings("FunctionalInterfaceMethodChanged") // The return types differ, so no lambda fits both.
    default byte[] sign(byte[] message, DigestAlgorithm digest) throws GeneralSecurityException {
        return KeyCalls.await(() -> signAsync(message, digest));
    }
}
