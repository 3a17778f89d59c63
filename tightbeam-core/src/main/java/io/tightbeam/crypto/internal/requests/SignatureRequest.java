package io.tightbeam.crypto.internal.requests;

import static java.util.Objects.requireNonNull;

import io.tightbeam.crypto.AsyncSigner;
import io.tightbeam.crypto.DigestAlgorithm;
import io.tightbeam.crypto.Identity;
import java.security.GeneralSecurityException;
import java.util.concurrent.CompletableFuture;

/** One signature that an identity's key is asked for. Any failure of the key is a {@link KeyUnavailableException}. */
public record SignatureRequest(Identity identity, byte[] message, DigestAlgorithm digest) {
    /** Signs on this thread, waiting for the key if need be. */
    public byte[] get() {
        try {
            return requireNonNull(identity.signer().sign(message, digest), "The key answered with null");
        } catch (GeneralSecurityException | RuntimeException e) {
            throw unavailable(e);
        }
    }

    /** Starts signing with an {@link AsyncSigner}. Any other key signs on this thread, and throws if it fails. */
    public CompletableFuture<byte[]> getAsync() {
        if (!(identity.signer() instanceof AsyncSigner signer)) {
            return CompletableFuture.completedFuture(get());
        }
        return KeyCalls.start(() -> signer.signAsync(message, digest)).exceptionally(failure -> {
            throw unavailable(failure);
        });
    }

    private KeyUnavailableException unavailable(Throwable cause) {
        return KeyUnavailableException.logged(identity.certificate(), "sign", cause);
    }
}
