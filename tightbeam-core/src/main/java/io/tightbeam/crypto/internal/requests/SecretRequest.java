package io.tightbeam.crypto.internal.requests;

import static java.util.Objects.requireNonNull;

import io.tightbeam.crypto.AsyncDecrypter;
import io.tightbeam.crypto.Decrypter;
import io.tightbeam.crypto.internal.keys.ParsedPrivateKey;
import io.tightbeam.crypto.internal.keys.ParsedPublicKey;
import java.security.GeneralSecurityException;
import java.security.cert.X509Certificate;
import java.util.concurrent.CompletableFuture;

/** One secret that the key of {@code certificate} is asked to recover from a sender's share. */
public record SecretRequest(X509Certificate certificate, Decrypter decrypter, byte[] share) {
    /** The key's answer. */
    @FunctionalInterface
    public interface Answer {
        /**
         * Returns the secret.
         *
         * @throws GeneralSecurityException if the share is invalid, which is the sender's fault
         * @throws KeyUnavailableException if the key failed on a valid share
         */
        byte[] get() throws GeneralSecurityException;
    }

    /** Asks the key on this thread, waiting for it if need be. Throws as {@link Answer#get} does. */
    public byte[] get() throws GeneralSecurityException {
        if (decrypter instanceof ParsedPrivateKey inMemory) {
            return inMemory.sharedSecret(share);
        }
        try {
            return requireNonNull(decrypter.sharedSecret(share), "The key answered with null");
        } catch (GeneralSecurityException | RuntimeException e) {
            throw unavailable(e);
        }
    }

    /** Starts asking an {@link AsyncDecrypter}. Any other key is asked by {@link Answer#get}. The future never fails. */
    public CompletableFuture<Answer> getAsync() {
        if (!(decrypter instanceof AsyncDecrypter remote)) {
            return CompletableFuture.completedFuture(this::get);
        }
        return KeyCalls.start(() -> remote.sharedSecretAsync(share)).handle((secret, failure) -> () -> {
            if (failure != null) {
                throw unavailable(failure);
            }
            return secret;
        });
    }

    /**
     * An application's key throws alike for an invalid share and for an outage. A throwaway key of the same kind tells
     * them apart: it throws here for an invalid share, so that no sender can feign an outage.
     */
    private KeyUnavailableException unavailable(Throwable cause) throws GeneralSecurityException {
        ParsedPrivateKey.generate(ParsedPublicKey.of(certificate).algorithm()).sharedSecret(share);
        return KeyUnavailableException.logged(certificate, "decrypt", cause);
    }
}
