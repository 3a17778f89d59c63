package io.tightbeam.crypto;

import io.tightbeam.crypto.internal.requests.KeyCalls;
import java.security.GeneralSecurityException;
import java.util.concurrent.CompletionStage;

/**
 * A {@link Decrypter} whose key answers later, such as one in a key service. No thread of a call waits for it.
 *
 * <p>If it throws, fails its stage or takes more than 10 seconds, the call ends as {@code unavailable} and the cause is
 * logged. A share that is invalid for every key of its kind is refused as {@code invalid} instead.
 */
@FunctionalInterface
public interface AsyncDecrypter extends Decrypter {
    /**
     * Starts recovering the secret, with the input and the result of {@link Decrypter#sharedSecret}. It is called
     * concurrently, never on an event loop, and the stage may complete on any thread.
     */
    CompletionStage<byte[]> sharedSecretAsync(byte[] share);

    /** Waits for {@link #sharedSecretAsync}. Handshakes and the methods that return an opened frame use this. */
    @Override
    @SuppressWarnings("FunctionalInterfaceMethodChanged") // The return types differ, so no lambda fits both.
    default byte[] sharedSecret(byte[] share) throws GeneralSecurityException {
        return KeyCalls.await(() -> sharedSecretAsync(share));
    }
}
