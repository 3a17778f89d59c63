package io.tightbeam.frame.internal;

import io.tightbeam.crypto.Algorithm;
import io.tightbeam.crypto.Profile;
import io.tightbeam.crypto.Security;
import io.tightbeam.crypto.SharedKey;
import io.tightbeam.der.DerReader;
import io.tightbeam.frame.FrameException;
import java.security.GeneralSecurityException;
import java.security.cert.X509Certificate;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** A dialect's way of encrypting messages. */
public interface FrameCipher {
    /** The parts of a frame that its ciphertext may be tied to. */
    record Context(
            byte[] id,
            long order,
            boolean compressed,
            @Nullable X509Certificate signer) {}

    /** The result of encrypting; {@code integritySalt} is derived from the content key, where the dialect does that. */
    record Encrypted(byte[] confidentiality, byte[] ciphertext, byte @Nullable [] integritySalt) {}

    /** The result of decrypting; {@code sharedKey} is null if the frame was encrypted to a certificate. */
    record Decrypted(
            byte[] plaintext,
            byte @Nullable [] integritySalt,
            List<Algorithm> algorithms,
            @Nullable SharedKey sharedKey,
            Purpose purpose) {}

    /** Passes a {@code confidentiality} value, checking its shape. */
    void skip(DerReader in);

    Encrypted encrypt(Slice plaintext, EncryptionKey key, Profile profile, Context context, Purpose purpose)
            throws GeneralSecurityException;

    /** Decrypts, or throws {@link FrameException} if no key fits or an algorithm is not allowed. */
    Decrypted decrypt(byte[] confidentiality, Slice ciphertext, Security keys, Context context)
            throws GeneralSecurityException;
}
