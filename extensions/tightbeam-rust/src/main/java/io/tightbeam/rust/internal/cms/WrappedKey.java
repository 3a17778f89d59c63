package io.tightbeam.rust.internal.cms;

import io.tightbeam.crypto.Decrypter;
import io.tightbeam.crypto.Identity;
import io.tightbeam.crypto.Security;
import io.tightbeam.crypto.internal.Certificates;
import io.tightbeam.crypto.internal.KeyWrap;
import io.tightbeam.crypto.internal.requests.SecretRequest;
import java.security.GeneralSecurityException;
import org.jspecify.annotations.Nullable;

/** A content key that was wrapped for one of this end's private keys. */
public record WrappedKey(KemRecipient recipient, SecretRequest request, byte[] ukm, byte[] wrapped) {
    /** Returns the content key, given the answer to {@link #request}. */
    public byte[] unwrap(byte[] secret) throws GeneralSecurityException {
        return KeyWrap.unwrap(recipient.kek(secret, request.share(), ukm), wrapped);
    }

    /** Reads a KEMRecipientInfo, or returns null if it is for a key that {@code keys} lacks. */
    public static @Nullable WrappedKey find(byte[] info, String label, Security keys) throws GeneralSecurityException {
        for (Identity identity : keys.decryptingIdentities()) {
            KemRecipient agreement =
                    new KemRecipient(identity.keyAgreementChain().get(0), label);
            if (agreement.isNamedBy(info)) {
                return agreement.read(info, identity.decrypter().orElseThrow());
            }
            // This dialect's signatures cannot name a key-agreement certificate, so replies are encrypted to the
            // signing key.
            KemRecipient signing = new KemRecipient(identity.certificate(), label);
            if (identity.signer() instanceof Decrypter decrypter
                    && Certificates.isRecipient(identity.certificate())
                    && signing.isNamedBy(info)) {
                return signing.read(info, decrypter);
            }
        }
        return null;
    }
}
