package io.tightbeam.frame.internal;

import io.tightbeam.crypto.Algorithm;
import io.tightbeam.crypto.Profile;
import io.tightbeam.crypto.Security;
import io.tightbeam.crypto.SharedKey;
import io.tightbeam.crypto.internal.requests.SecretRequest;
import io.tightbeam.der.DerReader;
import io.tightbeam.der.internal.Slice;
import io.tightbeam.frame.FrameException;
import java.security.GeneralSecurityException;
import java.security.cert.X509Certificate;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** A dialect's way of encrypting messages. */
public interface FrameCipher {
    /** The parts of a frame that its ciphertext is always tied to, where the dialect ties it to any. */
    record Context(
            byte[] id,
            long order,
            boolean compressed,
            @Nullable X509Certificate signer) {}

    /**
     * A message whose key has been derived.
     *
     * @param ciphertext encrypts it, given the frame's finished metadata, which depends on the other two
     * @param integritySalt derived from the content key, where the dialect does that
     */
    record Encrypted(
            byte[] confidentiality, Function<Supplier<byte[]>, byte[]> ciphertext, byte @Nullable [] integritySalt) {}

    /** The result of decrypting; {@code sharedKey} is null if the frame was encrypted to a certificate. */
    record Decrypted(
            byte[] plaintext,
            byte @Nullable [] integritySalt,
            List<Algorithm> algorithms,
            @Nullable SharedKey sharedKey,
            Purpose purpose,
            boolean coversMetadata) {}

    /** Decrypts a message, given the secret from its private or shared key. */
    @FunctionalInterface
    interface Opening {
        Decrypted open(byte[] secret) throws GeneralSecurityException;
    }

    /** A message whose key has been found. Asking for the secret is a step of its own, since a private key may be slow. */
    record Decryption(
            Supplier<CompletableFuture<SecretRequest.Answer>> askLater, SecretRequest.Answer askNow, Opening opening) {
        public static Decryption by(SecretRequest request, Opening opening) {
            return new Decryption(request::getAsync, request::get, opening);
        }

        public static Decryption by(SharedKey key, Opening opening) {
            SecretRequest.Answer secret = key::insecureBytes;
            return new Decryption(() -> CompletableFuture.completedFuture(secret), secret, opening);
        }
    }

    /** Passes a {@code confidentiality} value, checking its shape. */
    void skip(DerReader in);

    Encrypted encrypt(
            Slice plaintext,
            EncryptionKey key,
            Profile profile,
            Context context,
            Purpose purpose,
            boolean coverMetadata)
            throws GeneralSecurityException;

    /** Finds the key for a message, or throws {@link FrameException} if none fits or an algorithm is not allowed. */
    Decryption prepare(
            byte[] confidentiality, Slice ciphertext, Security keys, Context context, Supplier<byte[]> metadata)
            throws GeneralSecurityException;
}
